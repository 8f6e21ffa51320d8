import { areTwins, twinsOf } from '../catalog/controllers.js'
import { matchesName, readActionName } from '../names.js'
import { printPath, slotsOf } from '../router/patterns/paths.js'
import type { Block } from '../routes-file/blocks.js'
import type { MiddlewareEntry } from '../routes-file/middleware.js'
import type { ConventionOrigin, Route } from '../table/route.js'

// `only` and `except` both err on the side of running the guard.

/** Routes of one class that differ only in their verb, a form's template among them. */
export function areTwinRoutes(one: Route, other: Route): boolean {
  const [mine, theirs] = [one.origins[0], other.origins[0]]
  if (!mine?.action || !theirs?.action) return false
  return areTwins(mine.action, theirs.action) || (mine.action === theirs.action && mine.asTwin !== theirs.asTwin)
}

function twinRoutes(route: Route): Route[] {
  const action = route.origins[0]?.action
  if (!action) return []
  return [action, ...twinsOf(action)].flatMap(({ routes }) => routes).filter((other) => areTwinRoutes(route, other))
}

/** A route's name, and those that it had by convention. */
function namesOf({ name, origins }: Route): string[] {
  return [name, ...origins.map((origin) => origin.name)]
}

export function onlyCovers(pattern: string, route: Route): boolean {
  return [route, ...twinRoutes(route)].flatMap(namesOf).some((name) => matchesName(pattern, name))
}

/** `block` declares the `except`. For a route that was moved out of it, the route's name in that block counts too. */
export function exceptExempts(pattern: string, route: Route, block?: Block): boolean {
  const exempts = (name: string): boolean => {
    if (!matchesName(pattern, name)) return false
    return isRead(route) || !twinRoutes(route).flatMap(namesOf).includes(name)
  }
  if (exempts(route.name) && !isCaughtByAccident(pattern, route, block)) return true
  if (!block || route.block.lineage.includes(block)) return false
  const left = route.origins.filter((origin) => origin.block.lineage.includes(block))
  return left.length > 0 && left.every(({ name }) => exempts(name))
}

/** Whether an entry of routes.ts runs on a route, or on a miss when there is no route. */
export function coversRoute({ only, except }: MiddlewareEntry, route: Route | undefined, block?: Block): boolean {
  if (!route) return !only
  if (only && !only.some((pattern) => onlyCovers(pattern, route))) return false
  return !except?.some((pattern) => exceptExempts(pattern, route, block))
}

/** Whether a name in a class's `only` or `except` refers to this origin's action, or to its form template. */
export function namesOrigin(name: string, { action, asTwin }: Pick<ConventionOrigin, 'action' | 'asTwin'>): boolean {
  if (!action) return false
  if (!asTwin) return action.method.name === name
  const { verb, stem } = readActionName(name)
  return verb === 'GET' && stem === action.stem
}

/** Whether an entry of a class runs on one of its actions, or on a page in its folder. */
export function coversOrigin({ only, except }: MiddlewareEntry, origin: ConventionOrigin): boolean {
  const namesTwin = (name: string): boolean => {
    const { stem, bare } = readActionName(name)
    return !bare && origin.action?.bare === false && origin.action.stem === stem
  }
  if (only && !only.some((name) => namesOrigin(name, origin) || namesTwin(name))) return false
  return !except?.some((name) => namesOrigin(name, origin))
}

/**
 * Automatic names leave out parameters, so `GET /products` and `DELETE /products/:id` share one. Returns the route that
 * a pattern most likely means when it lists `route`'s automatic name: a named one, or else the shortest GET.
 */
export function intendedRoute(pattern: string, route: Route, block?: Block): Route {
  // A wildcard is written to cover many routes.
  if (route.named || !route.sameName || /[*?]/.test(pattern)) return route
  const isInScope = (other: Route): boolean => {
    if (!block) return other.location === route.location
    return other === route || [other, ...other.origins].some((one) => one.block.lineage.includes(block))
  }
  const lengthOf = ({ paths }: Route): number => Math.min(...paths.map((path) => path.length + slotsOf(path).length))
  return route.sameName
    .filter(isInScope)
    .sort(
      (a, b) => Number(b.named) - Number(a.named) || Number(isRead(b)) - Number(isRead(a)) || lengthOf(a) - lengthOf(b),
    )[0]!
}

export function isRead({ verb }: Route): boolean {
  return verb === 'GET' || verb === 'HEAD'
}

/** Whether a route has a path that `intended` lacks. Another URL for the same target is only an alias. */
export function isOnAnotherPath(route: Route, intended: Route): boolean {
  const targetOf = ({ target, template }: Route): unknown =>
    target.kind === 'action' ? target.action : target.kind === 'template' && template
  if (targetOf(route) && targetOf(route) === targetOf(intended)) return false
  const shapes = ({ paths }: Route): string[] =>
    paths.map((path) => printPath(path, (_, rest) => (rest ? '\0*' : '\0')))
  return shapes(route).some((shape) => !shapes(intended).includes(shape))
}

function isCaughtByAccident(pattern: string, route: Route, block?: Block): boolean {
  return !isRead(route) && isOnAnotherPath(route, intendedRoute(pattern, route, block))
}

/** Whether a layer runs on a route although its `except` lists the route's automatic name. */
export function runsDespiteExcept({ except }: MiddlewareEntry, route: Route, block?: Block): boolean {
  return except?.some((one) => matchesName(one, route.name) && isCaughtByAccident(one, route, block)) ?? false
}
