import { isFatal, type Problem } from '../../conventions/problems.js'
import { explicitRoutes } from '../../conventions/table/explicit-routes.js'
import type { Route } from '../../conventions/table/route.js'
import { answersVerb } from '../../conventions/table/tree.js'
import { isPlainObject } from '../../support/values.js'
import { holds } from '../rules/conditions.js'
import type { RequestContext } from './context.js'

/** Asks the config's matchers in turn. What one returns is read like a route of the block that the URL is under. */
export async function findByMatchers(ctx: RequestContext): Promise<Route | undefined> {
  const { settings, table, project } = ctx.site
  const { params, block } = ctx
  for (const [index, matcher] of settings.matchers.entries()) {
    const definition: unknown = await matcher(ctx)
    if (!definition) continue
    const problems: Problem[] = []
    const routes = explicitRoutes(
      block,
      '/',
      definition,
      { file: settings.file!, keys: ['matchers', index] },
      { ...table.declaring, problems },
    )
    if (problems.some(isFatal)) throw project.error(problems)
    // The matcher has seen the verb, so a function that names none takes this one.
    const namesVerb = isPlainObject(definition) && ('method' in definition || isPlainObject(definition.use))
    for (const route of routes) {
      if (!answersVerb(route.verb, ctx.verb) && (namesVerb || route.target.kind !== 'function')) continue
      ctx.match = { entry: { route, verb: route.verb, path: [], slots: [] }, values: [] }
      ctx.knownParams = { ...route.defaults, ...params }
      if (!route.when || (await holds(route.when, ctx))) return route
    }
    Object.assign(ctx, { match: undefined, knownParams: params })
  }
  return undefined
}
