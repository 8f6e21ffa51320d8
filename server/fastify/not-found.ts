import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { UsageError } from '../app/project.js'
import { onReplyNotFound } from '../internals.js'
import { onFastifyRoute } from './announced-routes.js'
import type { MountOptions } from './routes.js'

type Handler = (request: FastifyRequest, reply: FastifyReply) => void

/** An instance's prefix, with no trailing slash. */
export function prefixOf(instance: FastifyInstance): string {
  return instance.prefix.replace(/\/$/, '')
}

/**
 * Sends the app the requests that Fastify finds no route for: unusual verbs, and those passed on by a plugin
 * that has a wildcard of its own, as @fastify/static does for GET and @fastify/cors for OPTIONS.
 */
export class NotFound {
  readonly #prefix: string
  readonly #ownsPrefix: boolean
  /** Whether the server had a GET wildcard here before the app came. */
  readonly #isShadowed: boolean
  /** The app's handler, where the server already has a not-found handler that would get those requests. */
  #fallback: Handler | undefined
  #isInSetup = true

  /** Create it before the app's `setup` runs. */
  constructor(instance: FastifyInstance, { isWholeServer }: MountOptions) {
    this.#prefix = prefixOf(instance)
    this.#ownsPrefix = isWholeServer || this.#prefix !== ''
    this.#isShadowed = instance.hasRoute({ method: 'GET', url: `${this.#prefix}/*` })
    onFastifyRoute(instance, (route) => {
      const isWildcard = route.url === '*' || route.url === `${this.#prefix}/*`
      if (isWildcard && this.#isInSetup) this.#wrapWildcard(route)
    })
  }

  /**
   * Call it before the app's own wildcards are added. A server that takes the app as a plugin with no prefix keeps its
   * not-found handler, unless the app needs it.
   */
  setHandler(scope: FastifyInstance, handler: Handler): void {
    this.#isInSetup = false
    if ((this.#ownsPrefix || this.#isShadowed) && trySetHandler(scope, handler)) return
    if (this.#isShadowed) {
      throw new UsageError(
        `No GET could reach the wayfold app: this server already has the route ${this.#prefix}/* and a not-found handler. Register one of the two under another prefix.`,
      )
    }
    this.#fallback = handler
  }

  #wrapWildcard(route: RouteOptions): void {
    const { handler, errorHandler } = route
    const fallbackOf = (): Handler | undefined => this.#fallback
    route.handler = function (request, reply) {
      const fallback = fallbackOf()
      if (fallback) onReplyNotFound(reply, () => fallback(request, reply))
      return handler.call(this, request, reply)
    }
    if (!errorHandler) return
    route.errorHandler = function (error, request, reply) {
      // A URL that cannot name a file may still be one of the app's, such as one with a backslash in an argument.
      if (error.code === 'FST_STATIC_FORBIDDEN_PATH') return reply.callNotFound()
      return errorHandler.call(this, error, request, reply)
    }
  }
}

function trySetHandler(scope: FastifyInstance, handler: Handler): boolean {
  try {
    scope.setNotFoundHandler(handler)
    return true
  } catch {
    // Fastify allows one for each prefix, and cannot be asked whether that is set.
    return false
  }
}
