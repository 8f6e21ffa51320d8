import type { FastifyBaseLogger } from 'fastify'
import { matchesName } from '../../conventions/names.js'
import { blockOfMiss } from '../../conventions/router/misses.js'
import { printPattern } from '../../conventions/router/patterns/tokens.js'
import { actionOf, describeTarget, type Route } from '../../conventions/table/route.js'
import { andThen, type Awaitable } from '../../support/awaitable.js'
import { relativeName } from '../../support/paths.js'
import type { Dictionary } from '../../support/values.js'
import type { AppMethods, ListedRoute, Resolution, ResolvedRoute } from '../api/app.js'
import type { SnapshotRef } from '../fastify/wildcard.js'
import type { RequestContext } from '../request/context.js'
import { detachedContext } from '../request/detached.js'
import { decide } from '../request/handle.js'
import { findByMatchers } from '../request/matchers.js'
import { renderView } from '../response/render.js'
import type { AppSnapshot } from './snapshot.js'

export function listRoute({ project, address, linker }: AppSnapshot, route: Route): ListedRoute {
  const action = actionOf(route)
  const [path, ...aliases] = route.patterns.map((tokens) =>
    (address.mount + printPattern(tokens)).replace(/(.)\/$/, '$1'),
  )
  const file =
    action?.controller.file ?? (route.target.kind === 'template' ? route.template!.file : route.location.file)
  const { layers, meta } = linker.outline(route)
  return {
    verb: route.verb,
    host: route.subdomain?.text,
    path: path!,
    aliases,
    name: route.name,
    target: describeTarget(route),
    controller: action?.controller.label,
    action: action?.method.name,
    template: route.template && relativeName(project.root, route.template.file),
    file: relativeName(project.root, file),
    middleware: layers.map(({ label }) => label),
    when: route.when?.text,
    meta,
  }
}

export function listRoutes(snapshot: AppSnapshot, pattern?: string): ListedRoute[] {
  const routes = snapshot.table.routes.filter(({ name }) => pattern === undefined || matchesName(pattern, name))
  return routes.map((route) => listRoute(snapshot, route)).sort(byHostAndPath)
}

/** A slash sorts first, which keeps `/users/new` beside `/users` and before `/users-old`. */
function byHostAndPath(a: ListedRoute, b: ListedRoute): number {
  const keyOf = ({ host = '', path }: ListedRoute): string => `${host} ${path.replaceAll('/', '\0')}`
  const [first, second] = [keyOf(a), keyOf(b)]
  if (first === second) return 0
  return first < second ? -1 : 1
}

function resolve(ctx: RequestContext): Awaitable<ResolvedRoute | undefined> {
  const { snapshot, target } = ctx
  if (ctx.earlyError || !`${target.path}/`.startsWith(`${snapshot.address.mount}/`)) return undefined
  return andThen(decide(ctx), (decision) => {
    if (decision.kind === 'route') return { ...listRoute(snapshot, decision.route), params: ctx.params }
    const isUnknown = decision.kind === 'miss' && decision.allowed.length === 0 && !target.segments.includes('')
    return isUnknown && snapshot.settings.matchers.length > 0 ? resolveByMatchers(ctx) : undefined
  })
}

async function resolveByMatchers(ctx: RequestContext): Promise<ResolvedRoute | undefined> {
  const [block, params] = blockOfMiss(ctx.snapshot.table, ctx.host, ctx.target.segments)
  ctx.block = block
  ctx.knownParams = params
  const route = await findByMatchers(ctx)
  return route && { ...listRoute(ctx.snapshot, route), path: ctx.target.path, params: ctx.params }
}

/** What an app can be asked outside a request. */
export function appMethods(current: SnapshotRef, log: FastifyBaseLogger): AppMethods {
  const outside = (verb?: string, url?: string): RequestContext => detachedContext(current.snapshot, log, verb, url)
  return {
    url: (name: string, params?: object, options?: object) => outside().url(name, params, options),
    routes: (pattern) => listRoutes(current.snapshot, pattern),
    resolve: (verb, url) => resolve(outside(verb, url)) as Resolution,
    async render(name, data = {}) {
      const ctx = outside()
      return renderView(ctx, ctx.snapshot.viewsOf(ctx.block).named(name), data as Dictionary)
    },
  }
}
