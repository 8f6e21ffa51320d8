import { suggest } from '../../support/suggest.js'
import { getOrMake, groupBy } from '../../support/values.js'
import { areTwinRoutes } from '../guards/filters.js'
import { problem, within, type Problem } from '../problems.js'
import { hostKeyOf } from '../router/hosts.js'
import { literalWords, printPattern } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import { checkForwarded } from './parameter-checks.js'
import { describeSource, type Route } from './route.js'

/** Builds an automatic name from a route's words below its declaring block. A block's name replaces its prefix. */
export function automaticName(declaringBlock: Block, block: Block, words: string[]): string {
  const taken =
    block === declaringBlock ? [] : literalWords(block.prefix).slice(literalWords(declaringBlock.prefix).length)
  if (!taken.every((word, index) => words[index] === word)) return [...declaringBlock.automaticName, ...words].join('.')
  return [...block.automaticName, ...words.slice(taken.length)].join('.')
}

/** The routes of each name, and after them those that have it as an alias. Sets `sameName` on the `fresh` ones. */
export function indexNames(routes: Route[], fresh = routes): Map<string, Route[]> {
  const names = groupBy(routes, ({ name }) => name)
  const shared = new Map<Route[], Route[]>()
  for (const route of fresh) {
    const group = names.get(route.name)!
    if (group.length > 1) route.sameName = getOrMake(shared, group, () => [...group])
  }
  for (const route of routes) {
    if (route.alias) getOrMake(names, route.alias, () => []).push(route)
    const origin = route.origins[0]
    if (!origin?.bracketedNames || route.named || route.name !== origin.name) continue
    for (const name of origin.bracketedNames) getOrMake(names, name, () => []).push(route)
  }
  // "index" is `/`, where a page comes after everything else.
  names.get('index')?.sort((a, b) => Number(a.kind === 'page') - Number(b.kind === 'page'))
  return names
}

/** On one host, an explicit name may be shared only by twins, and by the verbs and rules of one path. */
export function checkExplicitNames(root: string, routes: Route[]): Problem[] {
  const named = routes.filter((route) => route.named)
  const groups = groupBy(named, (route) => `${hostKeyOf(route)} ${route.name}`)
  return [...groups.values()].flatMap(([first, ...others]) =>
    others.filter((other) => !mayShareName(first!, other)).map((other) => duplicateName(root, first!, other)),
  )
}

function mayShareName(one: Route, other: Route): boolean {
  return one.location === other.location || patternOf(one) === patternOf(other) || areTwinRoutes(one, other)
}

function patternOf({ patterns }: Route): string {
  return printPattern(patterns[0]!)
}

function duplicateName(root: string, first: Route, other: Route): Problem {
  const message = `'${patternOf(other)}' is named "${other.name}", and so is '${patternOf(first)}': ${describeSource(root, first)}.`
  return problem('duplicate-name', within(other.location, 'name'), message, 'Give one of them another name.')
}

export function checkForwards(routes: Route[], names: Map<string, Route[]>): Problem[] {
  const problems: Problem[] = []
  for (const route of routes) {
    const { target, location } = route
    // The names in a broken controller are unknown.
    if (target.kind === 'broken') return []
    if (target.kind !== 'forward') continue
    const destinations = names.get(target.name)
    if (destinations) {
      problems.push(...checkForwarded(route, target.name, destinations))
      continue
    }
    const message = `This route forwards to "${target.name}", but no route has that name.`
    problems.push(problem('unknown-route', within(location, 'forward'), message, suggest(target.name, names.keys())))
  }
  return problems
}
