// A block's own routes get its middleware through chains.ts. This file adds it to other routes under its prefix.
import path from 'node:path'
import type { Dictionary } from '../../support/values.js'
import { EVERY_HOST, hostKeyOf, serves, type Host } from '../router/hosts.js'
import { readValues, splitSegment } from '../router/patterns/match.js'
import { isRest, printPath, type Path, type Segment } from '../router/patterns/paths.js'
import type { Block } from '../routes-file/blocks.js'
import { drops } from '../routes-file/middleware.js'
import { hasLiteralPrefix, pathsOfPrefix } from '../table/placement.js'
import type { Route } from '../table/route.js'
import { blocksOf, guardsOf, type Layer } from './chains.js'
import { coversRoute } from './filters.js'

/** The prefix of a block that has middleware, or that is nested in one that has. */
export interface GuardedPrefix {
  block: Block
  /** The paths of the whole prefix that have literal text. */
  paths: Path[]
  /** A literal prefix covers URLs. One with parameters covers the routes that are spelt under it. */
  isLiteral: boolean
}

/** The middleware that a prefix adds to a route from outside its block, or to a miss. */
export interface PrefixGuard {
  prefix: GuardedPrefix
  layers: Layer[]
  /** `moved`: the route's action or page is under the prefix by convention, so every request is guarded. */
  scope: 'some-urls' | 'all-urls' | 'moved'
}

export interface GuardedRequest {
  host: Host
  segments: readonly string[]
  /** The path that matched. A miss and a matcher's route have none. */
  matched?: Path
}

export function findGuardedPrefixes(blocks: Block[]): GuardedPrefix[] {
  const hasText = (segment: Segment): boolean => /[^/\0]/.test(printPath([segment], () => '\0'))
  return blocks.flatMap((block) => {
    if (block.ownPrefix.length === 0 || guardsOf(block).length === 0) return []
    const paths = pathsOfPrefix(block).filter((one) => one.some(hasText))
    return paths.length > 0 ? [{ block, paths, isLiteral: hasLiteralPrefix(block) }] : []
  })
}

/** The prefixes that can add middleware to a route, outermost first. */
export function prefixGuardsOf(prefixes: GuardedPrefix[], route: Route): PrefixGuard[] {
  return prefixes.flatMap((prefix) => {
    const scope = prefix.isLiteral ? literalScope(prefix, route) : spellingScope(prefix, route)
    const layers = scope ? addedLayers(prefix, route) : []
    return scope && layers.length > 0 ? [{ prefix, layers, scope }] : []
  })
}

/** The same for a miss that belongs to `block`, since its URL may be under the prefix of another block too. */
export function prefixGuardsOfMiss(prefixes: GuardedPrefix[], block: Block): PrefixGuard[] {
  return prefixes.flatMap((prefix): PrefixGuard[] => {
    const layers = layersOutside(prefix, block.lineage).filter(({ entry }) => !entry.only)
    return prefix.isLiteral && layers.length > 0 ? [{ prefix, layers, scope: 'some-urls' }] : []
  })
}

/** The layers of a prefix that a route does not already get from its own blocks. */
export function addedLayers(prefix: GuardedPrefix, route: Route): Layer[] {
  return layersOutside(prefix, blocksOf(route)).filter(({ entry, block }) => {
    // A route that merely reaches a literal prefix answers other URLs too, so nothing about it can exempt these.
    if (prefix.isLiteral) return coversRoute({ ...entry, except: undefined }, route)
    return coversRoute(entry, route, block) && !route.without.some((without) => drops(without, entry))
  })
}

export function layersOutside({ block: { lineage } }: GuardedPrefix, ownBlocks: Block[]): Layer[] {
  return lineage.flatMap((block, index) => {
    if (ownBlocks.includes(block)) return []
    const dropped = lineage.slice(index + 1).flatMap(({ without }) => without)
    const entries = block.middleware.filter((entry) => !dropped.some((without) => drops(without, entry)))
    return entries.map((entry): Layer => ({ entry, level: 'block', block }))
  })
}

function literalScope(prefix: GuardedPrefix, route: Route): PrefixGuard['scope'] | undefined {
  if (!sharesHost(prefix.block, route)) return undefined
  const reaches = (one: Path): boolean => prefix.paths.some((start) => canReach(start, one))
  return route.isFromMatcher || route.paths.some(reaches) ? 'some-urls' : undefined
}

/** How a prefix with parameters guards a route of one of its enclosing blocks, if it does. */
export function spellingScope(prefix: GuardedPrefix, route: Route): PrefixGuard['scope'] | undefined {
  const { lineage } = prefix.block
  const isUnder = (one: Path): boolean => isSpeltUnder(prefix, one)
  const hasOwnHost = route.subdomain !== route.block.subdomain && !sharesHost(prefix.block, route)
  const under = lineage.includes(route.block) && !hasOwnHost ? route.paths.filter(isUnder) : []
  if (under.length === route.paths.length) return 'all-urls'
  const wasUnder = route.origins.some(({ block, paths }) => lineage.includes(block) && paths?.every(isUnder))
  if (wasUnder) return 'moved'
  return under.length > 0 ? 'some-urls' : undefined
}

export function sharesHost(block: Block, route: Route): boolean {
  const hosts = [hostKeyOf(block), hostKeyOf(route)]
  return hosts[0] === hosts[1] || hosts.includes(EVERY_HOST)
}

/** Whether a path has the prefix's literal text, and parameters of any name where the prefix has its own. */
export function isSpeltUnder({ paths }: GuardedPrefix, route: Path): boolean {
  return paths.some((start) => startsLike(start, route))
}

function startsLike(start: Path, route: Path): boolean {
  const textOf = (segment: Segment): string => printPath([segment], () => '\0')
  return start.every((segment, index) => {
    const other = route[index]
    if (typeof segment === 'string' || typeof other !== 'object') return segment === other
    return segment.kind !== 'mixed' || textOf(segment) === textOf(other)
  })
}

/** Whether a path can match a URL that starts with the prefix. */
function canReach(start: Path, route: Path): boolean {
  for (const [index, segment] of start.entries()) {
    const other = route[index]
    if (isRest(other)) return true
    if (typeof other === 'object' ? !mayAccept(other, segment) : other !== segment) return false
  }
  return true
}

function mayAccept(parameter: Segment, segment: Segment): boolean {
  try {
    return typeof segment !== 'string' || readValues([parameter], [segment]) !== undefined
  } catch {
    // One of the app's constraint functions threw. The request will show that.
    return true
  }
}

/** The values of the prefix's parameters, or `undefined` if the guard does not apply to this request. */
export function matchPrefixGuard(
  { prefix, scope }: PrefixGuard,
  { host, segments, matched }: GuardedRequest,
): Dictionary<string> | undefined {
  if (scope === 'moved') return {}
  if (!prefix.isLiteral) {
    const start = prefix.paths.find((one) => one.length <= segments.length && matched && startsLike(one, matched))
    return start && prefixParams(start, segments)
  }
  if (!serves(host, prefix.block)) return undefined
  for (const reading of matched ? readingsOf(segments) : [segments]) {
    const start = prefix.paths.find((one) => startsWith(reading, one) && (!matched || canReach(one, matched)))
    if (start) return prefixParams(start, reading)
  }
  return undefined
}

/** A catch-all joins its segments, so to its action `/files/private%2Fa` is the same as `/files/private/a`. */
function readingsOf(segments: readonly string[]): (readonly string[])[] {
  if (!segments.some((segment) => /[/\\\u0080-\uffff]/.test(segment))) return [segments]
  const joined = `/${segments.join('/')}`.replaceAll('\\', '/').normalize('NFC')
  return [segments, ...[joined, path.posix.normalize(joined)].map((one) => one.split('/').filter(Boolean))]
}

function startsWith(segments: readonly string[], start: Path): boolean {
  const fits = start.every((one, index) => (typeof one === 'string' ? one === segments[index] : segments[index]))
  return fits && readValues(start, segments) !== undefined
}

/** The prefix's constraints are not tested: a value that fails one must not skip the guard. */
function prefixParams(start: Path, segments: readonly string[]): Dictionary<string> {
  const params: Dictionary<string> = {}
  for (const [index, segment] of start.entries()) {
    if (typeof segment === 'string') continue
    const written = segment.kind === 'mixed' ? segment.parts : [segment.slot]
    const parts = written.map((part) => (typeof part === 'string' ? part : { name: part.name, checks: [] }))
    const slots = parts.filter((part) => typeof part !== 'string')
    splitSegment(parts, segments[index]!)?.forEach((value, position) => (params[slots[position]!.name] = value))
  }
  return params
}

/** Where a prefix's layers go among a route's own: after those of the blocks that enclose the prefix's block. */
export function insertionIndex(own: Layer[], { block: { lineage } }: GuardedPrefix): number {
  return own.findLastIndex(({ block }) => block && lineage.includes(block)) + 1
}

/** Nested prefixes bring some of the same layers, which are added once. */
export function insertLayers<T extends Pick<Layer, 'entry'>>(own: T[], added: { index: number; layers: T[] }[]): T[] {
  const all = [...own]
  for (const { index, layers } of added.toSorted((a, b) => a.index - b.index).reverse()) all.splice(index, 0, ...layers)
  return all.filter((layer, index) => all.findIndex(({ entry }) => entry === layer.entry) === index)
}
