import type { Server } from 'node:http'
import type { Socket } from 'node:net'
import { setTimeout as delay } from 'node:timers/promises'
import type { FastifyInstance } from 'fastify'
import { disposeModules } from '../app/modules/dispose.js'
import { wrapCloseIdle } from '../internals.js'
import { logError } from '../loggers.js'
import type { PendingRequests } from '../request/pending.js'

export const STOP_SIGNALS = ['SIGTERM', 'SIGINT']
/** How long the requests in flight get, and then how long the app's own closing gets. */
export const FINISH_MS = 30_000
export const CLEAN_UP_MS = 5000
const IDLE_SWEEP_MS = 50
/** The first bytes of a connection that was just accepted may still be on their way. */
const UNUSED_MS = 250

/** Call it before the app is ready. It returns the function that finishes the requests in flight and closes the app. */
export function prepareShutdown(
  app: FastifyInstance,
  pending: PendingRequests,
  finishMs = FINISH_MS,
): () => Promise<void> {
  const sockets = trackSockets(app.server)
  const onError = (error: unknown): void => logError(app.log, error, 'Closing failed')
  let stopWaiting = (): void => {}
  const timedOut = new Promise<void>((resolve) => (stopWaiting = resolve))
  // Added last, it runs first: an action whose client has gone may still need what the other hooks close.
  app.addHook('onClose', () => Promise.race([pending.idle(), timedOut]))
  const cutOff = (): void => {
    app.log.warn(`Ending the requests that are still running after ${finishMs} ms`)
    for (const socket of sockets) socket.destroy()
    stopWaiting()
  }

  return async () => {
    app.log.info('Stopping')
    // Node closes the connections that are idle when it starts closing, and not those that become idle later.
    const sweep = setInterval(() => app.server.closeIdleConnections(), IDLE_SWEEP_MS)
    const deadline = setTimeout(cutOff, finishMs)
    const closed = app
      .close()
      .catch(onError)
      .then(() => disposeModules(undefined, onError))
    await Promise.race([closed, delay(finishMs + CLEAN_UP_MS, undefined, { ref: false })])
    clearInterval(sweep)
    clearTimeout(deadline)
  }
}

/** Returns the open sockets, and corrects the server's idea of which are idle. */
function trackSockets(server: Server): Set<Socket> {
  const sockets = new Set<Socket>()
  server.on('connection', (socket: Socket) => {
    sockets.add(socket)
    socket.once('close', () => sockets.delete(socket))
  })
  const closeUnused = (): void => {
    for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy()
  }
  wrapCloseIdle(server, (closeIdle) => {
    if (![...sockets].some((socket) => socket.writableLength > 0)) closeIdle()
    // Node counts a connection as busy if nothing was ever sent on it, and browsers keep such spares.
    setTimeout(closeUnused, UNUSED_MS).unref()
  })
  return sockets
}
