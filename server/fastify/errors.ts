import type { FastifyError } from 'fastify'
import { handleRequest } from '../request/handle.js'
import type { RequestState } from '../request/state.js'
import { setError } from '../response/errors.js'
import { HttpError } from '../response/http-error.js'
import { sendResponse } from '../response/send.js'
import { abortControllerOf } from '../streaming/signal.js'

/** What Fastify throws between our reading a body and our handler: an unreadable or missing type, a wrong length. */
const BODY_ERROR = /^FST_ERR_(CTP_|ROUTE_MISSING_CONTENT_TYPE)/

/** A hook is a plugin's way to refuse a request, so any 4xx or 503 of its error is meant for the client. */
function toHookError(error: FastifyError): Error {
  if (error instanceof HttpError) return error
  const { statusCode = 500, message } = error
  if (statusCode === 503) return new HttpError(503, undefined, { cause: error })
  return statusCode >= 400 && statusCode < 500 ? new HttpError(statusCode, message, { cause: error }) : error
}

/** Sends the app's error page for what a hook, a parser or Fastify itself threw. */
export async function handleFastifyError(
  state: RequestState,
  error: FastifyError & { headers?: object },
): Promise<void> {
  state.earlyError = toHookError(error)
  state.extras.hasRunErrorHooks = true
  // Those of any other error may be another server's.
  if (state.earlyError instanceof HttpError) state.reply.headers({ ...error.headers })
  if (BODY_ERROR.test(error.code)) return handleRequest(state)
  // After a hook's error, later hooks have not run, and middleware that relies on them cannot either.
  await setError(state, state.earlyError)
  sendResponse(state)
}

/** Fastify has given up on a request whose action still runs. The action is told, and what it gives is not sent. */
export function abandonAction(state: RequestState | undefined): void {
  if (!state) return
  state.isReplyManual = state.extras.hasCalledSend = state.extras.hasRunErrorHooks = true
  abortControllerOf(state).abort()
}
