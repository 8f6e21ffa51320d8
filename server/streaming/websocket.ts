// An action with a `WebSocket` parameter. Its upgrade is the response, so any middleware can still refuse it.
import { AsyncResource } from 'node:async_hooks'
import type * as Ws from 'ws'
import { requirePackage } from '../../support/require.js'
import { toList } from '../../support/values.js'
import { foreignOriginError, isOwnOrigin } from '../request/cross-origin.js'
import type { RequestState } from '../request/state.js'
import { HttpError, isClientError, toHttpError } from '../response/http-error.js'
import { UpgradeOutput } from '../response/results.js'
import { reportLateError } from '../response/send.js'
import { actionSocketClass, type ActionSocket } from './action-socket.js'
import { connectionsOf } from './connections.js'
import { abortControllerOf } from './signal.js'
import { upgrades } from './upgrade.js'

type Action = (socket: Ws.WebSocket) => unknown

const CLOSE_CODES = { shutdown: 1001, swap: 1012 }
/** How long a client gets to confirm a close. */
const CLOSE_MS = 1000
/** Keeps proxies from closing a quiet connection, and shows when the client has vanished. */
const PING_MS = 30_000

/** Throws unless the request is a WebSocket handshake that its page may make. */
export function checkHandshake(state: RequestState): void {
  const { request, reply } = state
  const { upgrade, origin } = request.headers
  if (!upgrades.has(request.raw) || upgrade?.toLowerCase() !== 'websocket') {
    reply.header('upgrade', 'websocket')
    throw new HttpError(426, 'This URL takes only WebSocket connections.')
  }
  // A browser lets any site open a WebSocket here, with the visitor's cookies.
  if (origin !== undefined && !isOwnOrigin(state, origin) && !state.snapshot.settings.trustedOrigins.includes(origin))
    throw foreignOriginError('This WebSocket was opened from another origin.')
}

export function upgradeOutput(state: RequestState, action: Action): UpgradeOutput {
  // The action runs after the middleware has returned, but in any `AsyncLocalStorage` that it has set up.
  const bound = AsyncResource.bind(action)
  return new UpgradeOutput(() => upgrade(state, bound))
}

function upgrade(state: RequestState, action: Action): void {
  const { request, reply, match, snapshot } = state
  const { socket, head } = upgrades.get(request.raw)!
  const maxPayload = match!.entry.route.bodyLimit ?? snapshot.settings.limits.body
  const { WebSocketServer } = requirePackage<typeof Ws>('ws')
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload,
    WebSocket: actionSocketClass(),
  })
  server.on('headers', (lines) => {
    for (const [name, value] of Object.entries(reply.getHeaders()))
      lines.push(...toList(value).map((one) => `${name}: ${one}`))
  })
  reply.hijack()
  server.handleUpgrade(request.raw, socket, head, (webSocket) =>
    run(state, webSocket as ActionSocket, action, maxPayload),
  )
}

function run(state: RequestState, socket: ActionSocket, action: Action, maxPayload: number): void {
  const close = (code: number): void => {
    socket.close(code)
    setTimeout(() => socket.terminate(), CLOSE_MS).unref()
  }
  const release = connectionsOf(state.request.server.server).add({ state, end: (reason) => close(CLOSE_CODES[reason]) })
  const pinging = setInterval(() => socket.ping(), PING_MS)
  const onClose = (): void => {
    release()
    clearInterval(pinging)
    abortControllerOf(state).abort()
  }
  const onError = (error: unknown): void => {
    reportLateError(state, error)
    // Codes from 4000 up are the app's own, so a client can read 4404 as 404.
    close(isClientError(error) ? 4000 + toHttpError(error).statusCode : 1011)
  }
  socket.run(action, { onClose, onError, maxHeldBytes: maxPayload })
}
