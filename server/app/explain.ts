import { traceMiss, type Trace } from '../../conventions/router/explain/trace.js'
import { findAll } from '../../conventions/router/tree.js'
import type { Route } from '../../conventions/table/route.js'
import { failingPart } from '../request/conditions.js'
import type { RequestState } from '../request/state.js'

/** The rules that matched a request's path, but were passed over, each with the part of its `when` that failed. */
export async function failedConditions(state: RequestState): Promise<Map<Route, string>> {
  const failed = new Map<Route, string>()
  const { match: chosen, cachedParams } = state
  for (const match of findAll(state.host.host.tree, state.verb, state.url.segments)) {
    const { route } = match.entry
    if (!route.when || route === chosen?.entry.route) break
    state.setMatch(match)
    const part = await failingPart(route.when, state)
    if (part) failed.set(route, part.text)
  }
  state.setMatch(chosen, cachedParams)
  return failed
}

/** Given the `failed` conditions, it leaves the request alone, so the response need not wait for it. */
export async function explainMiss(state: RequestState, failed?: Map<Route, string>): Promise<Trace> {
  const { snapshot, host, verb, url } = state
  const { templateExtensions } = snapshot.settings
  const trace = await traceMiss({
    table: snapshot.table,
    host,
    verb,
    segments: url.segments,
    templateExtensions,
    failedConditions: failed ?? (await failedConditions(state)),
  })
  return { ...trace, nearMisses: trace.nearMisses.map((path) => snapshot.address.mount + path) }
}
