// wayfold reads a body in `preParsing`, within its route's limit, and then lets Fastify's parsers have it.
import { Readable } from 'node:stream'
import type { FastifyContentTypeParser, FastifyError, FastifyInstance, FastifyRequest } from 'fastify'
import { andThen, attempt } from '../../support/awaitable.js'
import { lingerOnClose, replayOnPipe } from '../internals.js'
import {
  checkDepth,
  FORM_TYPE,
  isPlainJson,
  MULTIPART_TYPE,
  parseBody,
  parseMultipartBody,
  type JsonParser,
} from '../request/body/parse.js'
import { bodyLimitOf, mediaTypeOf, readBody } from '../request/body/read.js'
import { stateOf, type RequestState } from '../request/state.js'
import { streamsBody } from '../streaming/upload.js'

/** Forms are named so that an app's catch-all parser does not take them. */
const PARSED_TYPES = ['application/json', 'text/plain', FORM_TYPE, MULTIPART_TYPE, '*']
/** Fastify runs a parser before its later hooks. This type picks one that reads nothing, whatever the app has added. */
const SKIPPED_TYPE = 'application/x-wayfold-unread'
const LINGER_MS = 5000

const originalHeaders = new WeakMap<FastifyRequest, FastifyRequest['headers']>()

/** Reads the body, if a route could use it, and returns it as a stream for Fastify's parsers. */
export async function receiveBody(state: RequestState, payload: Readable): Promise<Readable> {
  const { request } = state
  const mayHaveRoute = state.match !== undefined || state.snapshot.settings.matchers.length > 0
  if (state.earlyError || !mayHaveRoute) return skipBody(request)
  if (streamsBody(state)) {
    state.extras.unreadBody = payload
    return skipBody(request)
  }
  try {
    const body = await readBody(request, payload, bodyLimitOf(state))
    state.extras.rawBody = body
    state.extras.isBodyReplaced = payload !== request.raw
    // Here, so that the limit also holds for an app's own JSON parser.
    if (isPlainJson(request)) checkDepth(state, body)
    if (mediaTypeOf(request) === MULTIPART_TYPE) {
      state.extras.multipart = await parseMultipartBody(state).catch((error: unknown) => deferError(state, error))
      replayOnPipe(request.raw, () => toStream(request, body))
    }
    return toStream(request, body)
  } catch (error) {
    state.earlyError = error as Error
    if (!state.rawBody) state.reply.header('connection', 'close')
    return skipBody(request)
  }
}

/** Parses the types that the app has no parser of its own for. */
export function addBodyParsers(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser('error', 'error') as JsonParser
  const parse: FastifyContentTypeParser = (request, _payload, done) => {
    const state = stateOf(request)
    if (!state?.rawBody) return done(null)
    const parsing = attempt(
      () => parseBody(state, parseJson),
      (error) => deferError(state, error),
    )
    void andThen(parsing, (body) => done(null, body))
  }
  app.addContentTypeParser(SKIPPED_TYPE, (request, _payload, done) => {
    request.headers = originalHeaders.get(request) ?? request.headers
    done(null)
  })
  for (const type of PARSED_TYPES) {
    // `hasContentTypeParser` cannot tell Fastify's default parsers from the app's.
    try {
      app.addContentTypeParser(type, parse)
    } catch (error) {
      if ((error as FastifyError).code !== 'FST_ERR_CTP_ALREADY_PRESENT') throw error
    }
  }
}

/** A malformed body fails the request only when it is used, so that guards run first. */
function deferError(state: RequestState, error: unknown): undefined {
  state.extras.bodyError = error
  return undefined
}

/** Returns an empty stream, so that a miss or an early error passes all of the server's hooks with its body unread. */
function skipBody(request: FastifyRequest): Readable {
  originalHeaders.set(request, request.headers)
  request.headers = { 'content-type': SKIPPED_TYPE }
  if (!request.raw.complete) lingerOnClose(request.raw.socket, LINGER_MS)
  return toStream(request, Buffer.alloc(0))
}

/** Fastify compares `receivedEncodedLength` with the `Content-Length` header. */
function toStream({ headers }: FastifyRequest, body: Buffer): Readable {
  const stream = Readable.from(body.length > 0 ? [body] : [], { objectMode: false })
  return Object.assign(stream, { receivedEncodedLength: Number(headers['content-length'] ?? body.length) })
}
