import { finished } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { KINDS } from '../../views/kinds.js'
import { runErrorHooks } from '../fastify/hooks.js'
import { sendFile } from '../fastify/static.js'
import { logError } from '../loggers.js'
import { stateOf, type RequestState } from '../request/state.js'
import { isAbort } from '../streaming/signal.js'
import { errorBodyOf, type JsonError } from './error-body.js'
import { CONTENT_HEADERS, markFailed, setError } from './errors.js'
import { FileOutput } from './files.js'
import { isEventStreamType, validateHeaders } from './headers.js'
import { isClientError, statusText } from './http-error.js'
import { isAbandoned } from './manual-reply.js'
import { toJson } from './response.js'
import { isBinary, UpgradeOutput } from './results.js'
import { firstBytes, isStream, type Stream } from './streams.js'

const STATUSES_WITHOUT_BODY = [204, 205, 304]
const PLAIN_ERROR: JsonError = { text: JSON.stringify(errorBodyOf(undefined)), status: 500 }

/** Hands the response to Fastify. It never throws: an error gets the error page, and a second one a plain 500. */
export function sendResponse(state: RequestState): void {
  const { reply, cachedExtras } = state
  const streams = cachedExtras?.streams
  if (streams) finished(reply.raw, () => streams.close())
  try {
    const sending = reportAndSend(state)
    if (sending) sending.catch((error: unknown) => sendLateError(state, error))
  } catch (error) {
    void sendLateError(state, error)
  }
}

function reportAndSend(state: RequestState): Promise<void> | undefined {
  report(state)
  // As in Fastify, the hooks hear of no error that comes after the app has replied.
  const hooks = state.failed && !state.hasReplied && isFailure(state) ? runErrorHooks(state) : undefined
  return hooks ? hooks.then(() => send(state)) : send(state)
}

function send(state: RequestState): Promise<void> | undefined {
  const { output, reply } = state
  if (state.hasReplied) return isAbandoned(state) ? void endWithPlainError(reply) : undefined
  // Only these two ways can set a header that was not encoded.
  if (state.cachedExtras?.exposedReply || state.cachedExtras?.responseHeaders) validateHeaders(reply)
  // Otherwise Node would read all the rest of an upload that was refused.
  if (state.cachedExtras?.unreadBody && !state.request.raw.complete) reply.header('connection', 'close')
  if (state.responseStatus === 204 && output !== undefined) reply.code(200)
  // Node leaves out the body of a 204 or a 304, but not of a 205.
  if (reply.statusCode === 205 && !isStream(output)) reply.send()
  else if (typeof output === 'string' || output === undefined || output === null) reply.send(output ?? undefined)
  else if (output instanceof FileOutput) sendFile(reply, output.file)
  else if (output instanceof UpgradeOutput) output.upgrade()
  else if (isStream(output)) return sendStream(state, output)
  else if (typeof output === 'object' && isBinary(output)) reply.send(output)
  else reply.type(KINDS.json.contentType).send(toJson(output))
  return undefined
}

async function sendStream(state: RequestState, stream: Stream): Promise<void> {
  const { request, reply } = state
  const streams = state.extras.streams!
  if (request.method === 'HEAD' || STATUSES_WITHOUT_BODY.includes(reply.statusCode)) {
    if (streams.errorOf(stream)) throw streams.errorOf(stream)
    return void reply.send()
  }
  const body = streams.open(stream)
  if ((state.extras.flushesHeaders || isEventStreamType(reply.getHeader('content-type'))) && !body.errored) {
    // Its first event may be minutes away. By the time that Fastify pipes it, all hooks have set their headers.
    reply.raw.once('pipe', () => reply.raw.flushHeaders())
  } else {
    // Until the first bytes, an error can still have an error page.
    await firstBytes(body)
  }
  // Fastify cuts the connection when a stream fails after its first bytes, so that the client can tell.
  body.once('error', (error) => reportLateError(state, error))
  reply.send(body)
}

/** Logs an error that came after the response had begun. */
export function reportLateError(state: RequestState, error: unknown): void {
  markFailed(state, error)
  report(state)
}

/** For an error after all middleware has finished. */
async function sendLateError(state: RequestState, error: unknown): Promise<void> {
  const { request, reply } = state
  // A client that leaves has its streams destroyed, and that is no failure.
  if (reply.raw.destroyed && (error as NodeJS.ErrnoException | undefined)?.code === 'ERR_STREAM_PREMATURE_CLOSE') return
  try {
    if (reply.raw.headersSent) throw error
    await setError(state, error)
    await reportAndSend(state)
  } catch (again) {
    sendPlainError(again, request, reply)
  }
}

/** The last resort, as under an `onSend` hook that throws. Fastify's own would show the error's message. */
export function sendPlainError(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  logError(request.log, error, 'Sending the error page failed')
  const formatted = stateOf(request)?.cachedExtras?.formattedError
  endWithPlainError(reply, formatted && formatted.status >= 500 ? formatted : PLAIN_ERROR)
}

/** It bypasses the hooks and the reply's headers, either of which may be what failed. */
function endWithPlainError(reply: FastifyReply, { text, status } = PLAIN_ERROR): void {
  const { raw } = reply.hijack()
  if (raw.headersSent) return void raw.destroy()
  for (const name of CONTENT_HEADERS) raw.removeHeader(name)
  const headers = { 'content-type': KINDS.json.contentType, 'content-length': Buffer.byteLength(text) }
  raw.writeHead(status, statusText(status), headers).end(text)
}

function report(state: RequestState): void {
  if (state.failed && isAbort(state, state.error)) return
  if (state.failed && isFailure(state)) reportError(state)
  state.snapshot.serving.dev?.responded(state)
}

/** Neither a URL with no route nor a client that has left is one. */
function isFailure(state: RequestState): boolean {
  const { error } = state
  return (error === undefined || error !== state.cachedExtras?.miss) && !isAbort(state, error)
}

function reportError(state: RequestState): void {
  const { error, snapshot, request } = state
  if (snapshot.events.listeners['request.failed'])
    void snapshot.events.emit({ name: 'request.failed', ctx: state.ctx, error })
  // `dev` prints errors its own way.
  if (snapshot.serving.dev || isClientError(error)) return
  const fields = { method: request.method, path: state.url.path, route: state.route.name }
  logError(state.log, error, 'The request failed', fields)
}
