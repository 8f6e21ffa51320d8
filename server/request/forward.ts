import { isDeepStrictEqual } from 'node:util'
import { paramsOf } from '../../conventions/router/tree.js'
import { routesNamed, UrlError } from '../../conventions/router/urls/build.js'
import { findDestination, type CurrentRequest } from '../../conventions/router/urls/destination.js'
import type { UrlFailure } from '../../conventions/router/urls/fill.js'
import type { Route } from '../../conventions/table/route.js'
import type { LinkedLayer } from '../app/link/middleware.js'
import { HttpError } from '../response/http-error.js'
import { clearResponse } from '../response/response.js'
import type { ForwardResult } from '../response/results.js'
import { holds } from './conditions.js'
import type { Chain } from './middleware.js'
import { layersFor } from './prefix-guards.js'
import type { RequestState } from './state.js'

const MAX_FORWARDS = 20

/** Moves the request to a named route, and returns the part of that route's chain that is still to run. */
export async function resolveForward(state: RequestState, result: ForwardResult): Promise<Chain> {
  if (!state.extras.forwards && state.route.name) state.extras.firstMatch = state.match
  const hops = (state.extras.forwards ??= state.route.name ? [describeHop(state)] : [])
  const forwarder = state.runningLayer
  const { layers, core } = await moveTo(state, result)
  const hop = describeHop(state)
  const isCycle = hops.includes(hop) || hops.length > MAX_FORWARDS
  hops.push(hop)
  if (isCycle) throw new Error(`These routes forward in a cycle: ${hops.join(' -> ')}.`)
  clearResponse(state)
  const isDone = (layer: LinkedLayer): boolean =>
    hasRunGlobally(state, layer) && !mustSeeNewMeta(state, layer, forwarder)
  return { layers: layers.filter((layer) => !isDone(layer)), core }
}

/** Twins share a name, so the verb is what tells `postEdit` from the `edit` that it forwards to. */
function describeHop({ match, route, params }: RequestState): string {
  const verb = match?.entry.route.verb ?? 'GET'
  const name = verb === 'GET' ? route.name : `${verb} ${route.name}`
  return Object.keys(params).length > 0 ? `${name} ${JSON.stringify(params)}` : name
}

/** A global guard that has not run yet, because it is narrowed to the new route or comes later, must not be skipped. */
function hasRunGlobally({ activeLayers = [] }: RequestState, { entry, isGlobal }: LinkedLayer): boolean {
  return isGlobal && activeLayers.some(({ layer }) => layer.entry === entry)
}

/** A global guard that decided by `ctx.route.meta` decides again if that has changed, unless it chose this route. */
function mustSeeNewMeta(state: RequestState, { entry }: LinkedLayer, forwarder: LinkedLayer | undefined): boolean {
  const seen = state.extras.metaSeen?.get(entry)
  if (!seen || entry === forwarder?.entry || isDeepStrictEqual(seen, state.route.meta)) return false
  return !state.activeLayers!.some(({ layer, isInBetween }) => layer.entry === entry && isInBetween)
}

/** The routes of a name: those for GET, or else those for this request's verb, or else all. */
function candidatesFor(
  { snapshot, verb }: RequestState,
  { name, params }: ForwardResult,
  current: CurrentRequest,
): Route[] {
  const named = routesNamed(snapshot.table, name, params, current)
  const byVerb = ['GET', verb].map((wanted) => named.filter((route) => route.verb === wanted))
  return byVerb.find((routes) => routes.length > 0) ?? named
}

/** Picks the first route of that name that accepts the parameters and whose `when` holds. */
async function moveTo(state: RequestState, result: ForwardResult): Promise<Chain> {
  const { table, linker } = state.snapshot
  const start = { match: state.match, cachedParams: state.params, block: state.block, route: state.route }
  const current = { ...state.host, params: state.params }
  const routes = candidatesFor(state, result, current)
  const failures: UrlFailure[] = []
  for (const route of routes) {
    const found = findDestination(table, route, result.params, current, false)
    if ('reason' in found) {
      failures.push(found)
      continue
    }
    const handler = await linker.route(route)
    state.setMatch(found.filled, paramsOf(found.filled, found.label))
    state.block = route.block
    state.route = handler.info
    if (route.when && !(await holds(route.when, state))) continue
    const { segments, entry } = found.filled
    return {
      layers: layersFor(state, handler, { host: found.host, segments, matched: entry.path }),
      core: handler.core,
    }
  }
  Object.assign(state, start)
  const lacking = failures.filter(({ missing }) => missing)
  if (lacking.length === routes.length) throw new UrlError(result.name, lacking[0]!)
  // A direct request with a value that the route rejects, or a condition that fails, gets a 404 too.
  throw new HttpError(404)
}
