import { trimmed } from '../../support/values.js'
import type { Route } from '../table/route.js'
import { Literals } from './literals.js'
import { readValues, type Value } from './patterns/match.js'
import { isPlain, isRest, slotsOf, type Path, type Slot } from './patterns/paths.js'
import { byPrecedence } from './precedence.js'

/** One path of one route. */
export interface TreeEntry {
  route: Route
  verb: string
  path: Path
  slots: Slot[]
  /** The indexes of its parameters, if none has a check. Matching then need not read the path. */
  plainAt?: number[]
}

export interface Match {
  entry: TreeEntry
  /** One for each of the entry's slots. */
  values: Value[]
}

/**
 * A node has one child for each rank of segment, not one for each constraint. Checks run at the leaf, so the most
 * specific path wins whatever the order in which routes were added.
 */
export interface TreeNode {
  literals: Literals<TreeNode> | undefined
  checked: TreeNode | undefined
  plain: TreeNode | undefined
  ending: TreeEntry[] | undefined
  catchAll: TreeEntry[] | undefined
}

export function createNode(): TreeNode {
  return { literals: undefined, checked: undefined, plain: undefined, ending: undefined, catchAll: undefined }
}

function plainPositions(path: Path): number[] | undefined {
  const positions: number[] = []
  for (let index = 0; index < path.length; index++) {
    if (isPlain(path[index])) positions.push(index)
    else if (typeof path[index] !== 'string') return undefined
  }
  return trimmed(positions)
}

function withEntry(entries: TreeEntry[] | undefined, entry: TreeEntry): TreeEntry[] {
  if (!entries) return [entry]
  // Among equals, the first declared goes first.
  entries.splice(entries.findLastIndex((other) => byPrecedence(other, entry) <= 0) + 1, 0, entry)
  return entries
}

export function addRoute(root: TreeNode, route: Route): void {
  for (const path of route.paths) {
    let node = root
    for (const segment of path) {
      if (typeof segment === 'string') {
        const literals = (node.literals ??= new Literals())
        node = literals.get(segment) ?? literals.add(segment, createNode())
      } else if (isPlain(segment)) node = node.plain ??= createNode()
      else if (!isRest(segment)) node = node.checked ??= createNode()
    }
    const entry = { route, verb: route.verb, path, slots: slotsOf(path), plainAt: plainPositions(path) }
    if (isRest(path.at(-1))) node.catchAll = withEntry(node.catchAll, entry)
    else node.ending = withEntry(node.ending, entry)
  }
}

/** Each list of entries that share a shape. */
export function* leavesOf(node: TreeNode): Generator<TreeEntry[]> {
  const waiting = [node]
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    if (next.ending) yield next.ending
    if (next.catchAll) yield next.catchAll
    for (const child of [next.checked, next.plain]) if (child) waiting.push(child)
    for (const child of next.literals?.values ?? []) waiting.push(child)
  }
}

export function matchesVerb(routeVerb: string, verb: string): boolean {
  return routeVerb === verb || routeVerb === '*' || (verb === 'HEAD' && routeVerb === 'GET')
}

/** The best match for a verb. */
export function findBest(root: TreeNode, verb: string, segments: readonly string[]): Match | undefined {
  return search(root, 0, verb, segments, undefined)
}

/** Every match, best first, for one verb or for all. */
export function findAll(root: TreeNode, verb: string | undefined, segments: readonly string[]): Match[] {
  const matches: Match[] = []
  search(root, 0, verb, segments, matches)
  return matches
}

function search(
  node: TreeNode,
  index: number,
  verb: string | undefined,
  segments: readonly string[],
  all: Match[] | undefined,
): Match | undefined {
  let match: Match | undefined
  if (index === segments.length) match = node.ending && choose(node.ending, verb, segments, all)
  else {
    const segment = segments[index]!
    if (segment === '') return undefined
    const literal = node.literals?.get(segment)
    match =
      (literal && search(literal, index + 1, verb, segments, all)) ??
      (node.checked && search(node.checked, index + 1, verb, segments, all)) ??
      (node.plain && search(node.plain, index + 1, verb, segments, all))
  }
  if (match || !node.catchAll || segments.includes('', index)) return match
  return choose(node.catchAll, verb, segments, all)
}

function choose(
  entries: TreeEntry[],
  verb: string | undefined,
  segments: readonly string[],
  all: Match[] | undefined,
): Match | undefined {
  for (const entry of entries) {
    if (verb !== undefined && !matchesVerb(entry.verb, verb)) continue
    const values = entry.plainAt ? entry.plainAt.map((index) => segments[index]!) : readValues(entry.path, segments)
    if (!values) continue
    if (!all) return { entry, values }
    all.push({ entry, values })
  }
  return undefined
}

/** The strings of `ctx.params`. `label` is the request's subdomain. */
export function paramsOf({ entry, values }: Match, label: string | undefined): Record<string, string> {
  const { slots, route } = entry
  const params: Record<string, string> = {}
  for (const name in route.defaults) params[name] = route.defaults[name]!
  if (label !== undefined && route.subdomain?.kind === 'parameter') params[route.subdomain.name] = label
  for (let index = 0; index < slots.length; index++) {
    const value = values[index]!
    const { name } = slots[index]!
    if (typeof value === 'string') params[name] = value
    else if (value.length > 0 || !Object.hasOwn(params, name)) params[name] = value.join('/')
  }
  return params
}
