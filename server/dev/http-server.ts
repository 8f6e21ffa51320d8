import { createServer, type Server } from 'node:http'
import type { Settings } from '../app/config/settings.js'
import { serverOptions } from '../fastify/create.js'
import { Http1Request } from '../internals.js'

/** As Fastify's own server has it. Node's five seconds would close connections under a client that is about to ask. */
const KEEP_ALIVE_MS = 72_000

export function createHttpServer(settings: Settings): Server {
  const server = createServer({ ...serverOptions(settings), IncomingMessage: Http1Request })
  applyLimits(server, settings)
  return server
}

/** Connections that are already open keep their header limit. */
export function applyLimits(server: Server, settings: Settings): void {
  const { requestTimeout, headersTimeout, maxHeaderSize } = serverOptions(settings)
  const { keepAliveTimeout, connectionTimeout = 0 } = settings.fastify ?? {}
  Object.assign(server, { requestTimeout, headersTimeout, maxHeaderSize, timeout: connectionTimeout })
  server.keepAliveTimeout = keepAliveTimeout || KEEP_ALIVE_MS
}
