import { createServer, type Server } from 'node:http'
import type { Settings } from '../app/config/settings.js'
import { serverOptions } from '../fastify/create.js'
import { Http1Request } from '../internals.js'

/** As Fastify's own server has it. Node's five seconds would close connections under a client that is about to ask. */
const KEEP_ALIVE_MS = 72_000

export function createHttpServer(settings: Settings): Server {
  return createServer({ ...serverOptions(settings), keepAliveTimeout: KEEP_ALIVE_MS, IncomingMessage: Http1Request })
}

/** Connections that are already open keep their header limit. */
export function applyLimits(server: Server, settings: Settings): void {
  const { requestTimeout, headersTimeout, maxHeaderSize } = serverOptions(settings)
  Object.assign(server, { requestTimeout, headersTimeout, maxHeaderSize })
}
