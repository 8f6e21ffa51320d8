import { createServer, IncomingMessage, type Server } from 'node:http'
import type { Settings } from '../app/config/settings.js'
import { serverOptions } from '../fastify/create.js'

/** As Fastify's own server has it. Node's five seconds would close connections under a client that is about to ask. */
const KEEP_ALIVE_MS = 72_000

/**
 * Once a server listens for upgrades, Node hands it every request with an `Upgrade` header. Some clients offer HTTP/2
 * that way on any request, and expect a plain answer.
 */
class Request extends IncomingMessage {
  declare private asksForUpgrade: boolean

  get upgrade(): boolean {
    return this.asksForUpgrade && !this.headers.upgrade?.startsWith('h2')
  }

  set upgrade(asks: boolean) {
    this.asksForUpgrade = asks
  }
}

export function createHttpServer(settings: Settings): Server {
  return createServer({ ...serverOptions(settings), keepAliveTimeout: KEEP_ALIVE_MS, IncomingMessage: Request })
}

/** Connections that are already open keep their header limit. */
export function applyLimits(server: Server, settings: Settings): void {
  const { requestTimeout, headersTimeout, maxHeaderSize } = serverOptions(settings)
  Object.assign(server, { requestTimeout, headersTimeout, maxHeaderSize })
}
