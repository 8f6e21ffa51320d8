import { areTwins, twinsOf } from '../catalog/controllers.js'
import { matchesName, readActionName } from '../names.js'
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
    return route.verb === 'GET' || route.verb === 'HEAD' || !twinRoutes(route).flatMap(namesOf).includes(name)
  }
  if (exempts(route.name)) return true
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
