import type { FastifyReply } from 'fastify'
import { wrapReplySend } from '../internals.js'
import type { RequestState } from '../request/state.js'
import { validateHeaders } from './headers.js'
import { isStream } from './streams.js'

// The app may send the response itself, through `ctx.reply`.

/** Fastify's reply, watched so that the pipeline stops as soon as the app sends it. */
export function exposeReply(state: RequestState): FastifyReply {
  const { reply, extras } = state
  wrapReplySend(reply, (send, payload) => {
    // While a callback hook holds the first, Fastify would accept a second, and then throw with nothing to catch it.
    if (extras.hasCalledSend) return state.log.warn('The reply was sent already, so this send() does nothing.')
    if (reply.raw.headersSent && !reply.sent && !isStream(payload))
      throw new Error('send() cannot follow a write to ctx.reply.raw. End the raw response instead.')
    try {
      validateHeaders(reply)
      state.isReplyManual = extras.hasCalledSend = true
      send()
    } catch (error) {
      state.isReplyManual = extras.hasCalledSend = false
      throw error
    }
  })
  return reply
}

/** Notes that the app returned `ctx.reply` to send it itself. Ask this before awaiting: a reply has a `then` too. */
export function claimsReply(state: RequestState, value: unknown): boolean {
  if (value === undefined || value !== state.cachedExtras?.exposedReply) return false
  state.isReplyManual = true
  return true
}

/** Whether the app took over the raw response and then failed, so that nothing would ever end it. */
export function isAbandoned({ failed, reply, extras }: RequestState): boolean {
  return failed && !extras.hasCalledSend && (reply.sent || reply.raw.headersSent) && !reply.raw.writableEnded
}
