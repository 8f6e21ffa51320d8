import type { ServerOptions } from 'node:http'
import type * as Fastify from 'fastify'
import type { App } from '../api/app.js'
import type { Settings } from '../app/config/settings.js'
import { reroute } from './bad-urls.js'
import { fastifyLibrary } from './library.js'
import { jsonLogger, lendLogger, quietLogController } from './logging.js'
import { mount } from './mount.js'
import type { SnapshotRef } from './wildcard.js'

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
export async function createServer(current: SnapshotRef, { logger, extend }: ServerExtras = {}): Promise<App> {
  const { settings } = current.snapshot
  const logsRequests = !logger && ['trace', 'debug'].includes(settings.logLevel)
  const log = logger ?? jsonLogger(settings.logLevel)
  const instance: Fastify.FastifyInstance = fastifyLibrary().fastify({
    ...(logsRequests ? { loggerInstance: log } : { logController: quietLogController() }),
    trustProxy: settings.trustProxy,
    bodyLimit: settings.limits.body,
    requestTimeout: settings.limits.requestTime,
    http: serverOptions(settings),
    return503OnClosing: false,
    frameworkErrors: (error, request, reply: Fastify.FastifyReply) => {
      if (error.code === 'FST_ERR_BAD_URL') reroute(instance, request, reply)
      else reply.send(error)
    },
  })
  if (!logsRequests) lendLogger(instance, log)
  extend?.(instance)
  try {
    return await mount(instance, current, { isWholeServer: true, logsRequests })
  } catch (error) {
    // What setup() opened must not keep the process alive.
    await instance.close().catch(() => {})
    throw error
  }
}
