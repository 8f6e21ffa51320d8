// Plugins learn of routes through `onRoute` hooks. The app's routes are announced to those, but never registered.
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { Route } from '../../conventions/table/route.js'
import { getOrMake, toList } from '../../support/values.js'
import { onRouteHooksOf } from '../internals.js'
import { logError } from '../loggers.js'
import { METHOD_OVERRIDES } from '../request/handle.js'
import { runHooks, type Done, type Hook } from './hooks.js'
import type { RouteFinder } from './route-finder.js'

type RouteHook = (this: FastifyInstance, route: RouteOptions & { routePath: string }) => void
type HookName = (typeof HOOKS)[number]

const EARLY_HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler'] as const
const HOOKS = [
  ...EARLY_HOOKS,
  'preSerialization',
  'onSend',
  'onResponse',
  'onError',
  'onTimeout',
  'onRequestAbort',
] as const

const ownHooks = new WeakSet<object>()

/** Adds an `onRoute` hook that hears only of Fastify's own routes. An app with no other kind announces nothing. */
export function onFastifyRoute(instance: FastifyInstance, hook: RouteHook): void {
  ownHooks.add(hook)
  instance.addHook('onRoute', hook)
}

/** The options of the app's routes, as the server's `onRoute` hooks have left them. */
export class AnnouncedRoutes {
  readonly #hooks: RouteHook[]
  /** By verb and pattern. */
  readonly #options = new Map<string, RouteOptions>()

  /** `optionsFor` gives the options of a verb's wildcard, which no hook has seen. */
  constructor(
    private readonly scope: FastifyInstance,
    private readonly finder: RouteFinder,
    private readonly optionsFor: (method: string) => RouteOptions,
  ) {
    this.#hooks = onRouteHooksOf(scope).filter((hook) => !ownHooks.has(hook))
    if (!this.hasListeners) return
    for (const route of finder.snapshot.table.routes) {
      const methods = route.verb === '*' ? scope.supportedMethods : [route.verb]
      for (const method of route.verb === 'GET' ? ['GET', 'HEAD'] : methods) this.get(method, route)
    }
  }

  get hasListeners(): boolean {
    return this.#hooks.length > 0
  }

  /** A route that a save has added, or that `?_method=` reaches by POST, is announced on its first request. */
  get(method: string, route: Route): RouteOptions {
    const url = this.finder.patternOf(route)
    return getOrMake(this.#options, `${method} ${url}`, () => this.#announce(method, url))
  }

  #announce(method: string, url: string): RouteOptions {
    const { prefix, log } = this.scope
    const options = { ...this.optionsFor(method), url, path: url, routePath: url.slice(prefix.length), prefix }
    for (const hook of this.#hooks) {
      try {
        hook.call(this.scope, options)
      } catch (error) {
        logError(log, error, `An onRoute hook failed for ${method} ${url}`)
      }
    }
    return options
  }

  /**
   * Makes a wildcard run what the hooks gave each request's own route, such as a wrapper that knows its pattern. Call
   * it in the last `onRoute` hook. `plain` is the handler for a wildcard whose handler nothing wraps.
   */
  delegate(wildcard: RouteOptions, plain: RouteOptions['handler']): void {
    const method = wildcard.method as string
    const verbs = method === 'POST' ? [method, ...METHOD_OVERRIDES] : [method]
    const known = [...this.#options.values()].filter((options) => verbs.includes(options.method as string))
    // In `dev`, a save may bring a route that is treated differently.
    const isNeeded = (differs: (options: RouteOptions) => boolean): boolean =>
      this.finder.snapshot.serving.dev !== undefined || known.some(differs)

    for (const name of HOOKS) {
      const shared = hooksOf(wildcard, name)
      if (isNeeded((options) => hooksOf(options, name).some((hook) => !shared.includes(hook))))
        wildcard[name] = this.#dispatcher(name, shared) as never
    }
    const stock = this.optionsFor(method).handler
    const shared = wildcard.handler
    if (shared === stock && !isNeeded(({ handler }) => handler !== stock)) wildcard.handler = plain
    else wildcard.handler = this.#handler(shared, stock)
  }

  #optionsOf(request: FastifyRequest): RouteOptions | undefined {
    const target = this.finder.targetOf(request)
    if (typeof target === 'string') return undefined
    const { route } = target.entry
    return this.get(METHOD_OVERRIDES.includes(route.verb) ? route.verb : request.method, route)
  }

  #dispatcher(name: HookName, shared: Hook[]): Hook {
    const merged = new Map<RouteOptions, Hook[]>()
    const hooksFor = (request: FastifyRequest): Hook[] => {
      const options = this.#optionsOf(request)
      return options ? getOrMake(merged, options, () => mergeHooks(shared, hooksOf(options, name))) : shared
    }
    const isEarly = EARLY_HOOKS.some((early) => early === name)
    return function (...args) {
      const done = args.pop() as Done
      const [request, reply] = args as [FastifyRequest, FastifyReply]
      runHooks(hooksFor(request), this, args, done, isEarly ? reply : undefined)
    }
  }

  #handler(shared: RouteOptions['handler'], stock: RouteOptions['handler']): RouteOptions['handler'] {
    return (request, reply) => {
      const own = this.#optionsOf(request)?.handler
      const handler = own && (shared === stock || isSameCode(own, shared)) ? own : shared
      return handler.call(this.scope, request, reply)
    }
  }
}

function hooksOf(options: RouteOptions, name: HookName): Hook[] {
  return toList(options[name] as Hook | Hook[] | undefined)
}

function isSameCode(a: unknown, b: unknown): boolean {
  return String(a) === String(b)
}

/** Each of the wildcard's hooks runs, or the route's own copy of it does. One given to `/*` alone may be a guard. */
function mergeHooks(shared: Hook[], own: Hook[]): Hook[] {
  const rest = [...own]
  const paired = shared.map((hook) => {
    const index = rest.findIndex((other) => isSameCode(hook, other))
    return index === -1 ? hook : rest.splice(index, 1)[0]!
  })
  return [...paired, ...rest]
}
