import { groupBy, trimmed } from '../../support/values.js'
import type { Route } from '../table/route.js'
import { Literals } from './literals.js'
import { readValues, type Value } from './patterns/match.js'
import { isPlain, isRest, slotsOf, type Path, type Segment, type Slot } from './patterns/paths.js'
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

/** The child that a segment leads to: one of the literals, or that of its rank. A catch-all stays at its node. */
function rankOf(segment: Exclude<Segment, string>): 'plain' | 'checked' | undefined {
  if (isPlain(segment)) return 'plain'
  return isRest(segment) ? undefined : 'checked'
}

/** The node at which a path ends. It is made if need be. */
function nodeAt(root: TreeNode, path: Path): TreeNode {
  let node = root
  for (const segment of path) {
    if (typeof segment === 'string') {
      const literals = (node.literals ??= new Literals())
      node = literals.get(segment) ?? literals.add(segment, createNode())
    } else {
      const rank = rankOf(segment)
      if (rank) node = node[rank] ??= createNode()
    }
  }
  return node
}

function leafOf(path: Path): 'catchAll' | 'ending' {
  return isRest(path.at(-1)) ? 'catchAll' : 'ending'
}

export function addRoute(root: TreeNode, route: Route): void {
  for (const path of route.paths) {
    const node = nodeAt(root, path)
    const leaf = leafOf(path)
    const entry = { route, verb: route.verb, path, slots: slotsOf(path), plainAt: plainPositions(path) }
    node[leaf] = withEntry(node[leaf], entry)
  }
}

/**
 * A tree with `added` in place of `removed`, which shares all other branches with this one. Returns nothing if one of
 * them shares a leaf with a route that stays, since the two could clash, and their order would matter.
 */
export function replaceRoutes(root: TreeNode, removed: Route[], added: Route[]): TreeNode | undefined {
  const paths = [...removed, ...added].flatMap((route) => route.paths)
  const copy = copyAlong(root, paths, 0)
  const leaving = new Set(removed)
  for (const path of paths) {
    const node = nodeAt(copy, path)
    if (node[leafOf(path)]?.some(({ route }) => !leaving.has(route))) return undefined
    node[leafOf(path)] = undefined
  }
  for (const route of added) addRoute(copy, route)
  return copy
}

/** Copies each node that these paths pass through, from their segment at `index` on. */
function copyAlong(node: TreeNode, paths: Path[] | undefined, index: number): TreeNode {
  if (!paths) return node
  const byText = groupBy(paths, (path) => path[index])
  const byRank = groupBy(paths, (path) => typeof path[index] === 'object' && rankOf(path[index]))
  return {
    ...node,
    literals: node.literals?.map((child, text) => copyAlong(child, byText.get(text), index + 1)),
    checked: node.checked && copyAlong(node.checked, byRank.get('checked'), index + 1),
    plain: node.plain && copyAlong(node.plain, byRank.get('plain'), index + 1),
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
