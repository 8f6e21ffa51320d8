import type { ServerOptions } from 'node:http'
import type * as Fastify from 'fastify'
import { requirePackage } from '../../support/require.js'
import type { App } from '../api/app.js'
import type { Settings } from '../config/settings.js'
import { undecodable } from '../request/begin.js'
import { mount } from './mount.js'
import type { Current } from './wildcard.js'

const NODE_HEADER_LIMIT = 16 * 1024

export function serverOptions({ limits }: Settings): ServerOptions {
  return {
    requestTimeout: limits.requestTime,
    headersTimeout: limits.requestTime,
    // Node looks for slow requests only this often, and by default that doubles the limit.
    connectionsCheckingInterval: Math.ceil(Math.min(limits.requestTime / 4, 1000)),
    maxHeaderSize: Math.max(NODE_HEADER_LIMIT, limits.url * 2),
  }
}

interface ServerExtras {
  /** With none, the server logs JSON through pino. */
  logger?: Fastify.FastifyBaseLogger
  /** Runs before the app's own setup. */
  extend?: (instance: Fastify.FastifyInstance) => void
}

/** A Fastify instance that serves one app. */
export async function createServer(
  current: Current,
  { logger: loggerInstance, extend }: ServerExtras = {},
): Promise<App> {
  const { fastify, LogController } = requirePackage<typeof Fastify>('fastify')
  const { settings } = current.site
  const logsRequests = !loggerInstance && ['trace', 'debug'].includes(settings.logLevel)
  // Fastify's own switch for request lines would silence its error logs too.
  class QuietController extends LogController {
    override incomingRequest(): void {}
    override requestCompleted(): void {}
    override routeNotFound(): void {}
  }
  const instance: Fastify.FastifyInstance = fastify({
    ...(loggerInstance ? { loggerInstance } : { logger: { level: settings.logLevel } }),
    logController: logsRequests ? undefined : new QuietController(),
    trustProxy: settings.trustProxy,
    bodyLimit: settings.limits.body,
    requestTimeout: settings.limits.requestTime,
    http: serverOptions(settings),
    return503OnClosing: false,
    // Fastify would answer a URL that it cannot decode by itself, with no hooks, middleware or error page.
    frameworkErrors: (error, request, reply: Fastify.FastifyReply) => {
      if (error.code !== 'FST_ERR_BAD_URL' || undecodable.has(request.raw)) return void reply.send(error)
      undecodable.add(request.raw)
      request.raw.url = request.raw.url!.replaceAll('%', '%25')
      instance.routing(request.raw, reply.raw)
    },
  })
  instance.addHook('onListen', async () => {
    const bound = instance.server.address()
    if (!settings.url && typeof bound === 'object' && bound) current.site.address.origin.port = String(bound.port)
  })
  extend?.(instance)
  try {
    return await mount(instance, current, true)
  } catch (error) {
    await instance.close().catch(() => {})
    throw error
  }
}
