import { warning, type Problem, type SourceLocation } from '../problems.js'
import { slotsOf, type Path, type Segment } from '../router/patterns/paths.js'
import { parameterNames } from '../router/patterns/tokens.js'
import type { MiddlewareEntry } from '../routes-file/middleware.js'
import { describeBlock, reachesUnder } from '../table/placement.js'
import { describeRoute, describeTarget, parametersOf, type Route } from '../table/route.js'
import { isEquivalent, movedTwins } from './chain-checks.js'
import { guardsOf, layersOf } from './chains.js'
import { addedLayers, isSpeltUnder, sharesHost, spellingScope, type GuardedPrefix } from './prefixes.js'

/** A route that the app added to Fastify itself. */
export interface FastifyRoute {
  verb: string
  /** In Fastify's syntax, without the prefix that the app is mounted under. */
  url: string
  location: SourceLocation
}

/** Finds routes under a prefix with parameters that its middleware does not guard, or guards with the wrong values. */
export function warnOfPrefixes(prefixes: GuardedPrefix[], routes: Route[]): Problem[] {
  return prefixes
    .filter(({ isLiteral }) => !isLiteral)
    .flatMap((prefix) => {
      const mayMatch = reachesUnder(prefix.block)
      return routes.flatMap((route) => {
        const layers = addedLayers(prefix, route)
        if (layers.length === 0 || route.target.kind === 'broken') return []
        if (spellingScope(prefix, route)) return warnOfParameters(prefix, route)
        if (layers.every(({ entry }) => hasOwn(route, entry))) return []
        const isUnder = sharesHost(prefix.block, route) && mayMatch(route.paths.filter((one) => hasText(prefix, one)))
        return isUnder ? [openRoute(prefix, route)] : warnOfTwin(prefix, route)
      })
    })
}

function hasOwn(route: Route, wanted: MiddlewareEntry): boolean {
  return layersOf(route, () => []).some(({ entry }) => isEquivalent(entry, wanted))
}

/** Whether a path shares literal text with the prefix. `/videos` has none of `/v:version`. */
function hasText(prefix: GuardedPrefix, route: Path): boolean {
  const sharesSegment = (start: Path): boolean => start.some((one, index) => one === route[index])
  return isSpeltUnder(prefix, route) || prefix.paths.some(sharesSegment)
}

function openRoute({ block }: GuardedPrefix, route: Route): Problem {
  const isSibling = !block.lineage.includes(route.block)
  const why = isSibling ? `belongs to the ${describeBlock(route.block)}` : 'has literal text in place of a parameter'
  const message = `${describeRoute(route)} is under the guarded ${describeBlock(block)}, but ${why}, so that middleware does not run.`
  return warning('unguarded-route', route.location, message, 'List the middleware on this route or its block too.')
}

function warnOfTwin(prefix: GuardedPrefix, route: Route): Problem[] {
  const moved = movedTwins(route).find((other) => spellingScope(prefix, other))
  if (!moved) return []
  const message = `${describeRoute(moved)} is under the guarded ${describeBlock(prefix.block)}, but ${describeTarget(route)} stays open at ${describeRoute(route)}.`
  return [warning('unguarded-route', moved.location, message, 'Move both, with a "use" for each verb.')]
}

/** The middleware reads the prefix's parameters from `ctx.params`, where the route's own come first. */
function warnOfParameters(prefix: GuardedPrefix, route: Route): Problem[] {
  const isMoved = spellingScope(prefix, route) === 'moved'
  const expected = slotsOf(prefix.paths[0]!).map(({ name }) => name)
  const isWrong = (name: string): boolean => {
    if (isMoved) return prefix.paths.length === 1 && !parametersOf(route).includes(name)
    const isInPrefix = (one: Path): boolean => prefix.paths.some((start) => indexOf(start, name) === indexOf(one, name))
    return route.paths.some((one) => indexOf(one, name) !== -1 && !isInPrefix(one))
  }
  return expected.filter(isWrong).map((name) => {
    const what = isMoved ? `has no parameter "${name}"` : `has another segment in ctx.params.${name}`
    const message = `The middleware of the ${describeBlock(prefix.block)} runs on ${describeRoute(route)}, which ${what}.`
    return warning('guard-parameter', route.location, message, "Name the route's parameters as the prefix does.")
  })
}

/** A block nested in `/posts/:slug` takes in the routes of `posts/[post]/` too, where `ctx.params.slug` is missing. */
export function warnOfRenamedParameters(route: Route): Problem[] {
  if (route.block.prefix.length === 0) return []
  const guard = guardsOf(route.block).at(-1)
  if (!guard || route.target.kind === 'broken') return []
  const missing = parameterNames(guard.prefix).filter((name) => !parametersOf(route).includes(name))
  return missing.map((name) => {
    const message = `The middleware of the ${describeBlock(guard)} runs on ${describeRoute(route)}, which has no parameter "${name}".`
    return warning('guard-parameter', route.location, message, "Name the route's parameters as the prefix does.")
  })
}

function indexOf(segments: Path, name: string): number {
  return segments.findIndex((segment) => slotsOf([segment]).some((slot) => slot.name === name))
}

export function warnOfFastifyRoutes(prefixes: GuardedPrefix[], routes: FastifyRoute[]): Problem[] {
  return routes.flatMap(({ verb, url, location }) => {
    const segments = url.split('/').filter(Boolean).map(fastifySegment)
    const prefix = prefixes.find((one) => isSpeltUnder(one, segments))
    if (!prefix) return []
    const message = `${verb} ${url} is under the guarded ${describeBlock(prefix.block)}, but Fastify routes from setup() skip middleware.`
    const fix = 'Declare it in routes.ts, or guard it with an onRequest hook and put a wayfold-ignore comment above it.'
    return [warning('unguarded-route', location, message, fix)]
  })
}

function fastifySegment(text: string): Segment {
  // In Fastify's syntax, a doubled colon is a literal one.
  const pieces = text.replaceAll('::', '\0').split(/:\w+(?:\(.*?\))?\??|\*/)
  const slot = { name: '', checks: [] }
  const literals = pieces.map((piece) => piece.replaceAll('\0', ':'))
  if (literals.length === 1) return literals[0]!
  return { kind: 'mixed', parts: literals.flatMap((piece) => [slot, piece]).slice(1) }
}
