import type { MiddlewareEntry } from '../definitions/middleware.js'
import { printPattern } from '../patterns/tokens.js'
import { problem, type Problem } from '../problems.js'
import { inheritedEntries, layersOf, type ClassMiddleware, type Layer } from './chains.js'
import { twinsOf } from './controllers.js'
import { actionOf, describeTarget, type Route } from './route.js'

/**
 * The routes whose guards a route must not lack. Where nobody chose a route's own URL, these are the routes that
 * routes.ts gave to its twins, if it is not a GET, and to its very action.
 */
export function movedTwins(route: Route): Route[] {
  const action = actionOf(route)
  if (!action || (route.kind === 'explicit' && !route.ofWholeController)) return []
  const ofTwins = route.verb === 'GET' ? [] : twinsOf(action).flatMap(({ routes }) => routes)
  return [...ofTwins, ...action.routes].filter((other) => {
    if (other.kind !== 'explicit' || other.ofWholeController) return false
    // A route that borrows an action's template has not moved the action.
    return actionOf(other) !== undefined || other.homes[0]!.asTwin === true
  })
}

export function checkTwins(route: Route, layers: Layer[], classMiddleware: ClassMiddleware): Problem[] {
  return movedTwins(route).flatMap((moved) => {
    const inherited = inheritedEntries(route, classMiddleware)
    const isExempt = (entry: MiddlewareEntry): boolean => entry.except !== undefined && inherited.includes(entry)
    const lacking = layersOf(moved, classMiddleware)
      .map(({ entry }) => entry)
      .filter((entry) => !isExempt(entry) && !layers.some((layer) => standsFor(layer.entry, entry)))
    return lacking.length > 0 ? [unguardedTwin(route, moved, lacking)] : []
  })
}

/** Whether an entry runs the same guard as another, and at least as often. */
function standsFor(entry: MiddlewareEntry, wanted: MiddlewareEntry): boolean {
  if (entry === wanted) return true
  if (entry.when) return false
  return wanted.name ? entry.label === wanted.label : wanted.value !== undefined && entry.value === wanted.value
}

function unguardedTwin(route: Route, moved: Route, lacking: MiddlewareEntry[]): Problem {
  const guards = lacking.map(({ label }) => label).join(', ')
  const [movedTarget, target] = [describeTarget(moved), describeTarget(route)]
  const isSame = movedTarget === target
  const moves = `'${printPattern(moved.patterns[0]!)}' moves ${movedTarget} behind ${guards}`
  const stays = `${isSame ? 'it' : `its twin ${target}`} stays at ${route.verb} ${printPattern(route.patterns[0]!)}`
  const fix = route.ofWholeController
    ? `Put the guard in the class: static middleware = [{ use: ..., only: ['${actionOf(route)!.method.name}'] }].`
    : `Move both: use: { ${moved.verb}: '${movedTarget}', ${route.verb}: '${target}' }.`
  return problem('unguarded-twin', moved.place, `${moves}, but ${stays} without that.`, fix)
}
