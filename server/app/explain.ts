import { traceMiss, type Trace } from '../../conventions/router/explain/trace.js'
import { findAll } from '../../conventions/router/tree.js'
import type { Route } from '../../conventions/table/route.js'
import { failingPart } from '../request/conditions.js'
import type { RequestContext } from '../request/context.js'

/** The rules that matched a request's path, but were passed over, each with the part of its `when` that failed. */
export async function failedConditions(ctx: RequestContext): Promise<Map<Route, string>> {
  const failed = new Map<Route, string>()
  const { match: chosen, knownParams } = ctx
  for (const match of findAll(ctx.host.host.tree, ctx.verb, ctx.target.segments)) {
    const { route } = match.entry
    if (!route.when || route === chosen?.entry.route) break
    Object.assign(ctx, { match, knownParams: undefined })
    const part = await failingPart(route.when, ctx)
    if (part) failed.set(route, part.text)
  }
  Object.assign(ctx, { match: chosen, knownParams })
  return failed
}

export async function explainMiss(ctx: RequestContext): Promise<Trace> {
  const { snapshot, host, verb, target } = ctx
  const { templateExtensions } = snapshot.settings
  const trace = traceMiss({
    table: snapshot.table,
    host,
    verb,
    segments: target.segments,
    templateExtensions,
    failedConditions: await failedConditions(ctx),
  })
  return { ...trace, nearMisses: trace.nearMisses.map((url) => snapshot.address.mount + url) }
}
