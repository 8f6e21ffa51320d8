import type { ServerOptions } from 'node:http'
import type { FastifyBaseLogger, FastifyInstance, FastifyReply } from 'fastify'
import type * as Fastify from 'fastify'
import { once, requirePackage } from '../../support/require.js'
import type { App } from '../api/app.js'
import type { Settings } from '../app/config/settings.js'
import { attachLogger, Http1Request, markCompilersAsDefault } from '../internals.js'
import { jsonLogger } from '../loggers.js'
import { hasSocketRoutes } from '../streaming/upgrade.js'
import { onFastifyRoute } from './announced-routes.js'
import { sendClientError } from './client-errors.js'
import { mount } from './mount.js'
import { rerouteBadUrl, type SnapshotRef } from './routes.js'
import { lazySchemaController } from './schema-compilers.js'

interface CreateOptions {
  /** With none, the server logs JSON through pino. */
  logger?: FastifyBaseLogger
  /** Runs before the app's own setup. */
  extend?: (instance: FastifyInstance) => void
}

const NODE_HEADER_LIMIT = 16 * 1024

const library = once(() => requirePackage<typeof Fastify>('fastify'))

/** A Fastify instance that serves one app. */
export async function createServer(ref: SnapshotRef, { logger, extend }: CreateOptions = {}): Promise<App> {
  const { settings } = ref.snapshot
  const { disableRequestLogging, requestIdLogLabel, ...own } = settings.fastify ?? {}
  const isQuiet = disableRequestLogging ?? !['trace', 'debug'].includes(settings.logLevel)
  const logsRequests = !logger && isQuiet !== true
  const log = logger ?? jsonLogger(settings)
  const instance: FastifyInstance = library().fastify({
    ...own,
    logger: false,
    loggerInstance: logsRequests ? log : undefined,
    logController: logsRequests
      ? new (library().LogController)({ disableRequestLogging, requestIdLogLabel })
      : quietLogController(requestIdLogLabel),
    schemaController: lazySchemaController(),
    trustProxy: settings.trustProxy,
    bodyLimit: settings.limits.body,
    requestTimeout: settings.limits.requestTime,
    http: { ...serverOptions(settings), ...(hasSocketRoutes(ref.snapshot) && { IncomingMessage: Http1Request }) },
    return503OnClosing: false,
    frameworkErrors: (error, request, reply: FastifyReply) => {
      if (error.code === 'FST_ERR_BAD_URL') rerouteBadUrl(instance, request, reply)
      else reply.send(error)
    },
    ...(settings.formatError && {
      clientErrorHandler: (error, socket) => void sendClientError(ref.snapshot, log, error, socket),
    }),
  })
  markCompilersAsDefault(instance)
  if (!logsRequests) useLogger(instance, log)
  extend?.(instance)
  try {
    return await mount(instance, ref, { isWholeServer: true, logsRequests })
  } catch (error) {
    // What setup() opened must not keep the process alive.
    await instance.close().catch(() => {})
    throw error
  }
}

export function serverOptions({ limits }: Settings): ServerOptions {
  return {
    requestTimeout: limits.requestTime,
    headersTimeout: limits.requestTime,
    // Node looks for slow requests only this often, and by default that doubles the limit.
    connectionsCheckingInterval: Math.ceil(Math.min(limits.requestTime / 4, 1000)),
    maxHeaderSize: Math.max(NODE_HEADER_LIMIT, limits.url * 2),
  }
}

function useLogger(instance: FastifyInstance, log: FastifyBaseLogger): void {
  attachLogger(instance, log)
  // Routes added in setup() still get their request ids and their own log levels.
  onFastifyRoute(instance, (route) => {
    route.childLoggerFactory ??= (_shared, bindings, options) => log.child(bindings, options)
  })
}

/** Leaves out the lines for each request. Fastify's own switch for them would silence its error logs too. */
function quietLogController(requestIdLogLabel?: string): Fastify.LogController {
  class QuietController extends library().LogController {
    override incomingRequest(): void {}
    override requestCompleted(): void {}
    override routeNotFound(): void {}
    // An event stream usually ends by its client leaving.
    override streamError(error: NodeJS.ErrnoException, request: Fastify.FastifyRequest, reply: FastifyReply): void {
      if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE' || !reply.raw.destroyed) super.streamError(error, request, reply)
    }
  }
  return new QuietController({ requestIdLogLabel })
}
