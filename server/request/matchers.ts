import { isFatal, type Problem } from '../../conventions/problems.js'
import { matchesVerb } from '../../conventions/router/tree.js'
import { literalBlockOf } from '../../conventions/router/misses.js'
import { explicitRoutes } from '../../conventions/table/explicit-routes.js'
import type { Route } from '../../conventions/table/route.js'
import { isPlainObject } from '../../support/values.js'
import { holds } from './conditions.js'
import type { RequestState } from './state.js'

/** Asks the config's matchers in turn. What one returns is read like a route of the block that the URL is under. */
export async function findByMatchers(state: RequestState): Promise<Route | undefined> {
  const ofMiss = state.params
  // A matcher's route joins the miss's block, so the parameters of other prefixes must not replace its defaults.
  const [, params] = literalBlockOf(state.snapshot.table, state.host, state.url.segments)
  state.setMatch(undefined, params)
  for (const [index, matcher] of state.snapshot.settings.matchers.entries()) {
    const definition: unknown = await matcher(state.ctx)
    if (!definition) continue
    for (const route of readRoutes(state, definition, index)) {
      if (!acceptsVerb(route, definition, state.verb)) continue
      const entry = { route, verb: route.verb, path: [], slots: [] }
      state.setMatch({ entry, values: [] }, { ...route.defaults, ...params })
      if (!route.when || (await holds(route.when, state))) return route
    }
    state.setMatch(undefined, params)
  }
  state.setMatch(undefined, ofMiss)
  return undefined
}

function readRoutes({ snapshot, block }: RequestState, definition: unknown, index: number): Route[] {
  const problems: Problem[] = []
  const location = { file: snapshot.settings.file!, keys: ['matchers', index] }
  const routes = explicitRoutes(block, '/', definition, location, { ...snapshot.table.context, problems })
  if (problems.some(isFatal)) throw snapshot.project.error(problems)
  // Named by its path, it would pass for the block's index, and a guard with `except: 'index'` would let it by.
  const nameless = routes.filter(({ named, name, origins }) => !named && name !== origins[0]?.name)
  for (const route of nameless) route.name = [...block.automaticName, 'matched'].join('.')
  for (const route of routes) route.isFromMatcher = true
  return routes
}

/** The matcher has seen the verb, so a function that names none takes this one. */
function acceptsVerb(route: Route, definition: unknown, verb: string): boolean {
  if (matchesVerb(route.verb, verb)) return true
  const namesVerb = (rule: unknown): boolean => isPlainObject(rule) && ('method' in rule || isPlainObject(rule.use))
  return route.target.kind === 'function' && ![definition].flat().some(namesVerb)
}
