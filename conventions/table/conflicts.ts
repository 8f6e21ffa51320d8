import { getOrMake, groupBy } from '../../support/values.js'
import { problem, warning, type Problem } from '../problems.js'
import { hostKeyOf, labelChecks, type Hosts } from '../router/hosts.js'
import { shapeOf, type Path } from '../router/patterns/paths.js'
import { printPattern } from '../router/patterns/tokens.js'
import { leavesOf, type TreeEntry } from '../router/tree.js'
import { describeSource, describeTarget, type Route } from './route.js'

/** Finds routes that can never match, because another one gets all of their requests. */
export function checkConflicts(root: string, hosts: Hosts): Problem[] {
  const problems: Problem[] = []
  const winners = new Map<Route, Map<Path, Route>>()
  for (const competing of competingEntries(hosts)) {
    const unconditional = competing.map(({ route }) => route).filter(({ when }) => !when)
    const [winner] = unconditional
    if (!winner) continue
    for (const { route, path } of competing.slice(competing.findIndex((entry) => entry.route === winner))) {
      const firstOfKind = unconditional.find(({ kind }) => kind === route.kind)
      if (!route.when && firstOfKind !== route) problems.push(duplicate(root, firstOfKind!, route))
      else if (route !== winner) getOrMake(winners, route, () => new Map()).set(path, winner)
    }
  }
  for (const [route, byPath] of winners) {
    if (byPath.size === route.paths.length) problems.push(shadowed(root, [...byPath.values()][0]!, route))
  }
  return problems
}

/** Each group of entries that match the same requests, in the order in which they are tried. */
function* competingEntries(hosts: Hosts): Generator<TreeEntry[]> {
  for (const { tree } of hosts.byKey.values()) {
    for (const leaf of leavesOf(tree)) {
      if (!repeatsVerb(leaf)) continue
      const readable = leaf.filter(({ route }) => route.target.kind !== 'broken')
      yield* groupBy(readable, requestsKey).values()
    }
  }
}

function repeatsVerb(leaf: TreeEntry[]): boolean {
  return leaf.some((entry, index) => leaf.findIndex(({ verb }) => verb === entry.verb) < index)
}

function requestsKey({ route, verb, path }: TreeEntry): string {
  const labelKeys = labelChecks(route).map(({ key }) => key)
  return JSON.stringify([hostKeyOf(route), labelKeys, verb, path.map(shapeOf)])
}

function duplicate(root: string, first: Route, second: Route): Problem {
  const message = `${describeSource(root, first)} and ${describeSource(root, second)} both answer ${second.verb} ${printPattern(second.patterns[0]!)}. Their patterns are ${asWritten(first)} and ${asWritten(second)}.`
  const fix = 'Rename or remove one, or give them different constraints.'
  const found = problem('duplicate-route', second.location, message, fix)
  first.problems.push(found)
  second.problems.push(found)
  return found
}

function asWritten({ writtenPattern, patterns }: Route): string {
  return `'${writtenPattern ?? printPattern(patterns[0]!)}'`
}

function shadowed(root: string, winner: Route, route: Route): Problem {
  const message = `${describeTarget(route)} never answers ${route.verb} ${printPattern(route.patterns[0]!)}: ${describeSource(root, winner)} comes first.`
  return warning('shadowed-route', route.location, message, 'Remove one, or give it another URL.')
}
