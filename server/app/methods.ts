import type { FastifyBaseLogger } from 'fastify'
import { matchesName } from '../../conventions/names.js'
import { printPattern } from '../../conventions/router/patterns/tokens.js'
import { actionOf, describeTarget, streamOf, type Route } from '../../conventions/table/route.js'
import { andThen, type Awaitable } from '../../support/awaitable.js'
import { relativeName } from '../../support/paths.js'
import type { Dictionary } from '../../support/values.js'
import type { AppMethods, ListedRoute, Resolution, ResolvedRoute } from '../api/app.js'
import type { SnapshotRef } from '../fastify/routes.js'
import { detachedState } from '../request/detached.js'
import { decide, resolveMiss } from '../request/handle.js'
import type { RequestState } from '../request/state.js'
import { renderView } from '../response/render.js'
import type { AppSnapshot } from './snapshot.js'

export function listRoute({ project, address, linker }: AppSnapshot, route: Route): ListedRoute {
  const action = actionOf(route)
  const [path, ...aliases] = route.patterns.map((tokens) =>
    (address.mount + printPattern(tokens)).replace(/(.)\/$/, '$1'),
  )
  const file =
    action?.controller.file ?? (route.target.kind === 'template' ? route.template!.file : route.location.file)
  const stream = streamOf(route)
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
    ...(stream && { stream }),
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

function resolve(state: RequestState): Awaitable<ResolvedRoute | undefined> {
  const { snapshot, url } = state
  if (state.earlyError || !`${url.path}/`.startsWith(`${snapshot.address.mount}/`)) return undefined
  const describe = (route: Route): ResolvedRoute => ({ ...listRoute(snapshot, route), params: state.params })
  return andThen(decide(state), (decision) => {
    if (decision.kind === 'route') return describe(decision.route)
    if (decision.kind !== 'miss') return undefined
    return andThen(resolveMiss(state, decision.allowed), (route) => route && { ...describe(route), path: url.path })
  })
}

/** The methods that `app` gets: `url`, `routes`, `resolve` and `render`. */
export function appMethods(ref: SnapshotRef, log: FastifyBaseLogger): AppMethods {
  const detached = (verb?: string, url?: string): RequestState => detachedState(ref.snapshot, log, verb, url)
  return {
    url: (name: string, params?: object, options?: object) => detached().ctx.url(name, params, options),
    routes: (pattern) => listRoutes(ref.snapshot, pattern),
    resolve: (verb, url) => resolve(detached(verb, url)) as Resolution,
    async render(name, data = {}) {
      const state = detached()
      return renderView(state, state.snapshot.viewsOf(state.block).named(name), data as Dictionary)
    },
  }
}
