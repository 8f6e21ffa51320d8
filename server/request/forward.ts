import { findDestination, routesNamed, UrlError } from '../../conventions/urls/build.js'
import type { Refusal } from '../../conventions/urls/fill.js'
import { HttpError } from '../http-error.js'
import { holds } from '../rules/conditions.js'
import { clearAnswer } from './output.js'
import type { RequestContext } from './context.js'
import { runChain } from './pipeline.js'
import type { ForwardResult } from './results.js'

const MOST_FORWARDS = 20

/** Runs a named route in this request. */
export async function forward(ctx: RequestContext, { name, params }: ForwardResult): Promise<void> {
  const { table, linker } = ctx.site
  const here = { ...ctx.host, params: ctx.params }
  const named = routesNamed(table, name, params, here)
  const withGet = named.filter(({ verb }) => verb === 'GET')
  const stop = (): string =>
    `${ctx.route.name}${Object.keys(ctx.params).length > 0 ? ` ${JSON.stringify(ctx.params)}` : ''}`
  const passed = (ctx.extras.forwards ??= ctx.route.name ? [stop()] : [])
  const refusals: Refusal[] = []

  for (const route of withGet.length > 0 ? withGet : named) {
    const found = findDestination(table, route, params, here, false)
    if ('reason' in found) {
      refusals.push(found)
      continue
    }
    const handler = await linker.route(route)
    Object.assign(ctx, {
      match: found.filled,
      host: found,
      knownParams: undefined,
      block: route.block,
      route: handler.info,
    })
    if (route.when && !(await holds(route.when, ctx))) continue
    const isCycle = passed.includes(stop()) || passed.length > MOST_FORWARDS
    passed.push(stop())
    if (isCycle) throw new Error(`These routes forward in a cycle: ${passed.join(' -> ')}.`)
    // A global guard that has not run yet, because it is narrowed to this route or comes later, must not be skipped.
    const layers = handler.layers.filter(
      ({ entry, isGlobal }) => !isGlobal || !ctx.entered?.some(({ layer }) => layer.entry === entry),
    )
    clearAnswer(ctx)
    return runChain(ctx, { layers, core: handler.core })
  }
  // A value that the route does not take, or a condition that fails, is what a request for it would have met.
  if (refusals.length > 0 && refusals.every(({ missing }) => missing)) throw new UrlError(name, refusals[0]!)
  throw new HttpError(404)
}
