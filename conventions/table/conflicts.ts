import { relativeName } from '../../support/paths.js'
import { suggest } from '../../support/suggest.js'
import { groupBy } from '../../support/values.js'
import { shapeOf } from '../patterns/paths.js'
import { printPattern } from '../patterns/tokens.js'
import { lineOf, problem, warning, within, type Problem } from '../problems.js'
import { areTwinRoutes } from './chains.js'
import { hostKeyOf, type Hosts } from './hosts.js'
import { describeTarget, type Route } from './route.js'
import { leavesOf, type Entry } from './tree.js'

function describe(root: string, route: Route): string {
  return `${describeTarget(route)} (${relativeName(root, route.place.file)}:${lineOf(route.place)})`
}

/** Finds routes that can never answer, because another one takes all of their requests. */
export function checkConflicts(root: string, hosts: Hosts): Problem[] {
  const problems: Problem[] = []
  const beaten = new Map<Route, Map<unknown, Route>>()
  for (const { tree } of hosts.byKey.values()) {
    for (const leaf of leavesOf(tree)) {
      if (leaf.length < 2) continue
      const keyOf = ({ route, verb, path }: Entry): string => [hostKeyOf(route), verb, ...path.map(shapeOf)].join('/')
      for (const same of groupBy(
        leaf.filter(({ route }) => route.target.kind !== 'broken'),
        keyOf,
      ).values()) {
        const first = same.findIndex(({ route }) => !route.when)
        const winner = same[first]?.route
        for (const { route, path } of winner ? same.slice(first + 1).filter((entry) => entry.route !== winner) : []) {
          if (route.kind === winner!.kind && !route.when) problems.push(duplicate(root, winner!, route))
          else beaten.set(route, (beaten.get(route) ?? new Map<unknown, Route>()).set(path, winner!))
        }
      }
    }
  }
  for (const [route, winners] of beaten) {
    if (winners.size < route.paths.length) continue
    const message = `${describeTarget(route)} never answers ${route.verb} ${printPattern(route.patterns[0]!)}: ${describe(root, [...winners.values()][0]!)} comes first.`
    problems.push(warning('shadowed-route', route.place, message, 'Remove one, or give it another URL.'))
  }
  return problems
}

function duplicate(root: string, first: Route, second: Route): Problem {
  const message = `${describe(root, first)} and ${describe(root, second)} both answer ${second.verb} ${printPattern(second.patterns[0]!)}.`
  const found = problem(
    'duplicate-route',
    second.place,
    message,
    'Rename or remove one, or give them different constraints.',
  )
  first.problems.push(found)
  second.problems.push(found)
  return found
}

export function checkNames(root: string, routes: Route[], names: Map<string, Route[]>): Problem[] {
  const problems: Problem[] = []
  const given = groupBy(
    routes.filter(({ named }) => named),
    (route) => `${hostKeyOf(route)} ${route.name}`,
  )
  for (const [first, ...others] of given.values()) {
    const pattern = printPattern(first!.patterns[0]!)
    const other = others.find(
      (route) =>
        route.place !== first!.place && printPattern(route.patterns[0]!) !== pattern && !areTwinRoutes(first!, route),
    )
    if (!other) continue
    const message = `'${printPattern(other.patterns[0]!)}' is named "${other.name}", and so is '${pattern}': ${describe(root, first!)}.`
    problems.push(problem('duplicate-name', within(other.place, 'name'), message, 'Give one of them another name.'))
  }
  for (const { target, place } of routes) {
    if (target.kind !== 'forward' || names.has(target.name) || routes.some((route) => route.target.kind === 'broken'))
      continue
    const message = `This route forwards to "${target.name}", but no route has that name.`
    problems.push(problem('unknown-route', within(place, 'forward'), message, suggest(target.name, names.keys())))
  }
  return problems
}
