import { paramsOf } from '../../conventions/router/tree.js'
import { routesNamed, UrlError } from '../../conventions/router/urls/build.js'
import { findDestination, type CurrentRequest } from '../../conventions/router/urls/destination.js'
import type { UrlFailure } from '../../conventions/router/urls/fill.js'
import type { Route } from '../../conventions/table/route.js'
import type { Handler } from '../app/link/linker.js'
import type { LinkedLayer } from '../app/link/middleware.js'
import { HttpError } from '../response/http-error.js'
import { clearResponse } from '../response/response.js'
import type { ForwardResult } from '../response/results.js'
import { holds } from './conditions.js'
import type { RequestContext } from './context.js'
import { runChain } from './middleware.js'

const MAX_FORWARDS = 20

/** Runs a named route in this request. */
export async function forward(ctx: RequestContext, result: ForwardResult): Promise<void> {
  const stops = (ctx.extras.forwards ??= ctx.route.name ? [describeStop(ctx)] : [])
  const { layers, core } = await moveTo(ctx, result)
  const stop = describeStop(ctx)
  const isCycle = stops.includes(stop) || stops.length > MAX_FORWARDS
  stops.push(stop)
  if (isCycle) throw new Error(`These routes forward in a cycle: ${stops.join(' -> ')}.`)
  clearResponse(ctx)
  return runChain(ctx, { layers: layers.filter((layer) => !hasRunGlobally(ctx, layer)), core })
}

/** Twins share a name, so the verb is what tells `postEdit` from the `edit` that it forwards to. */
function describeStop({ match, route, params }: RequestContext): string {
  const verb = match?.entry.route.verb ?? 'GET'
  const name = verb === 'GET' ? route.name : `${verb} ${route.name}`
  return Object.keys(params).length > 0 ? `${name} ${JSON.stringify(params)}` : name
}

/** A global guard that has not run yet, because it is narrowed to the new route or comes later, must not be skipped. */
function hasRunGlobally({ entered = [] }: RequestContext, { entry, isGlobal }: LinkedLayer): boolean {
  return isGlobal && entered.some(({ layer }) => layer.entry === entry)
}

/** The routes of a name: those for GET, or else those for this request's verb, or else all. */
function candidatesFor(
  { snapshot, verb }: RequestContext,
  { name, params }: ForwardResult,
  here: CurrentRequest,
): Route[] {
  const named = routesNamed(snapshot.table, name, params, here)
  const byVerb = ['GET', verb].map((wanted) => named.filter((route) => route.verb === wanted))
  return byVerb.find((routes) => routes.length > 0) ?? named
}

/** Makes the first route of that name which takes the parameters, and whose `when` holds, the context's own. */
async function moveTo(ctx: RequestContext, result: ForwardResult): Promise<Handler> {
  const { table, linker } = ctx.snapshot
  const start = { match: ctx.match, knownParams: ctx.params, block: ctx.block, route: ctx.route }
  const here = { ...ctx.host, params: ctx.params }
  const routes = candidatesFor(ctx, result, here)
  const failures: UrlFailure[] = []
  for (const route of routes) {
    const found = findDestination(table, route, result.params, here, false)
    if ('reason' in found) {
      failures.push(found)
      continue
    }
    const handler = await linker.route(route)
    ctx.match = found.filled
    ctx.knownParams = paramsOf(found.filled, found.label)
    ctx.block = route.block
    ctx.route = handler.info
    if (!route.when || (await holds(route.when, ctx))) return handler
  }
  Object.assign(ctx, start)
  const lacking = failures.filter(({ missing }) => missing)
  if (lacking.length === routes.length) throw new UrlError(result.name, lacking[0]!)
  // A value that the route does not take, or a condition that fails, is what a request for it would have met.
  throw new HttpError(404)
}
