import type { FastifyBaseLogger } from 'fastify'
import { matchesName } from '../conventions/names.js'
import { printPattern } from '../conventions/patterns/tokens.js'
import { actionOf, describeTarget, type Route } from '../conventions/table/route.js'
import { andThen } from '../support/awaitable.js'
import { relativeName } from '../support/paths.js'
import type { Dictionary } from '../support/values.js'
import type { AppMethods, ListedRoute, Resolution } from './api/app.js'
import type { Current } from './fastify/wildcard.js'
import type { RequestContext } from './request/context.js'
import { decide } from './request/decide.js'
import { detachedContext } from './request/detached.js'
import { renderView } from './request/render.js'
import type { Site } from './site.js'

export function listRoute({ project, address, linker }: Site, route: Route): ListedRoute {
  const action = actionOf(route)
  const [path, ...aliases] = route.patterns.map((tokens) =>
    (address.mount + printPattern(tokens)).replace(/(.)\/$/, '$1'),
  )
  const file = action?.controller.file ?? (route.target.kind === 'template' ? route.template!.file : route.place.file)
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

export function listRoutes(site: Site, pattern?: string): ListedRoute[] {
  const routes = site.table.routes.filter(({ name }) => pattern === undefined || matchesName(pattern, name))
  const order = ({ host = '', path }: ListedRoute): string => `${host} ${path.replaceAll('/', '\0')}`
  return routes
    .map((route) => listRoute(site, route))
    .sort((a, b) => (order(a) < order(b) ? -1 : Number(order(a) > order(b))))
}

/** What an app can be asked outside a request. */
export function appMethods(current: Current, log: FastifyBaseLogger): AppMethods {
  const outside = (verb?: string, url?: string): RequestContext => detachedContext(current.site, log, verb, url)
  return {
    url: (name: string, params?: object, options?: object) => outside().url(name, params, options),
    routes: (pattern) => listRoutes(current.site, pattern),
    resolve(verb, url) {
      const ctx = outside(verb, url)
      const decision = ctx.refusal ? undefined : decide(ctx)
      return andThen(decision, (ready) =>
        ready?.kind === 'route' ? { ...listRoute(ctx.site, ready.route), params: ctx.params } : undefined,
      ) as Resolution
    },
    async render(name, data = {}) {
      const ctx = outside()
      return renderView(ctx, ctx.site.viewsOf(ctx.block).named(name), data as Dictionary)
    },
  }
}
