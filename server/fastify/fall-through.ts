import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { UsageError } from '../app/project.js'
import type { MountOptions } from './wildcard.js'

type Handler = (request: FastifyRequest, reply: FastifyReply) => void

/** An instance's prefix, with no final slash. */
export function prefixOf(instance: FastifyInstance): string {
  return instance.prefix.replace(/\/$/, '')
}

/**
 * Brings to the app what Fastify calls not found: verbs that it has no routes for, and what is passed on by a plugin
 * that holds a wildcard of its own, as @fastify/static does for GET and @fastify/cors for OPTIONS.
 */
export class FallThrough {
  readonly #prefix: string
  readonly #ownsPrefix: boolean
  /** Whether the server had a GET wildcard here before the app came. */
  readonly #isShadowed: boolean
  /** Set only where another not-found handler would get what the wildcards pass on. */
  #direct: Handler | undefined
  #isInSetup = true

  /** Make it before the app's `setup` runs. */
  constructor(instance: FastifyInstance, { isWholeServer }: MountOptions) {
    this.#prefix = prefixOf(instance)
    this.#ownsPrefix = isWholeServer || this.#prefix !== ''
    this.#isShadowed = instance.hasRoute({ method: 'GET', url: `${this.#prefix}/*` })
    instance.addHook('onRoute', (route) => {
      const isWildcard = route.url === '*' || route.url === `${this.#prefix}/*`
      if (isWildcard && this.#isInSetup) this.#divert(route)
    })
  }

  /**
   * Call it before the app's own wildcards are added. A server that takes the app as a plugin with no prefix keeps its
   * not-found handler, unless the app needs it.
   */
  leadTo(scope: FastifyInstance, handler: Handler): void {
    this.#isInSetup = false
    if ((this.#ownsPrefix || this.#isShadowed) && takeNotFound(scope, handler)) return
    if (this.#isShadowed) {
      throw new UsageError(
        `No GET could reach the wayfold app: this server already has the route ${this.#prefix}/* and a not-found handler. Register one of the two under another prefix.`,
      )
    }
    this.#direct = handler
  }

  #divert(route: RouteOptions): void {
    const { handler, errorHandler } = route
    const passOn = (request: FastifyRequest, reply: FastifyReply): void => {
      const direct = this.#direct
      if (!direct) return
      reply.callNotFound = () => {
        direct(request, reply)
        return reply
      }
    }
    route.handler = function (request, reply) {
      passOn(request, reply)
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

function takeNotFound(scope: FastifyInstance, handler: Handler): boolean {
  try {
    scope.setNotFoundHandler(handler)
    return true
  } catch {
    // Fastify allows one for each prefix, and cannot be asked whether that is set.
    return false
  }
}
