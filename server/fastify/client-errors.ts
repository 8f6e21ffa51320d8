import type { Duplex } from 'node:stream'
import type { FastifyBaseLogger } from 'fastify'
import { KINDS } from '../../views/kinds.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { detachedState } from '../request/detached.js'
import { jsonErrorOf } from '../response/error-body.js'
import { HttpError, statusText } from '../response/http-error.js'

const STATUSES: Record<string, number> = { ERR_HTTP_REQUEST_TIMEOUT: 408, HPE_HEADER_OVERFLOW: 431 }

/** Responds in the app's error format to what Node refuses before there is a request, as for headers that are too large. */
export async function sendClientError(
  snapshot: AppSnapshot,
  log: FastifyBaseLogger,
  cause: NodeJS.ErrnoException,
  socket: Duplex,
): Promise<void> {
  if (cause.code !== 'ECONNRESET' && socket.writable) {
    // Node's parser would report each further chunk.
    socket.pause()
    const error = new HttpError(STATUSES[cause.code ?? ''] ?? 400, undefined, { cause })
    const state = detachedState(snapshot, log)
    const { text, status } = await jsonErrorOf(state, error)
    const head = [
      `HTTP/1.1 ${status} ${statusText(status)}`,
      'Connection: close',
      `Content-Type: ${String(state.reply.getHeader('content-type') ?? KINDS.json.contentType)}`,
      `Content-Length: ${Buffer.byteLength(text)}`,
    ]
    if (socket.writable) socket.write(`${head.join('\r\n')}\r\n\r\n${text}`)
  }
  socket.destroy()
}
