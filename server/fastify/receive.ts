import type { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { HttpError } from '../http-error.js'
import { parseMultipart } from '../input/forms.js'
import { bodyLimitOf, mediaTypeOf, readBody, replay } from '../request/body.js'
import type { RequestContext } from '../request/context.js'
import { checkDepth, parseBody, type JsonParser } from '../request/parse-body.js'

/** Requests that can have a body are matched in an earlier hook than the handler. */
export const begun = new WeakMap<FastifyRequest, RequestContext>()

/** A malformed body fails the request at its target, after its guards have had their say. */
function keepError(ctx: RequestContext, error: unknown): undefined {
  if (!(error instanceof HttpError)) throw error
  ctx.extras.bodyError = error
  return undefined
}

/** Reads the body within its route's limit. Gives it back as a stream for Fastify's parsers, or nothing if it is refused. */
export async function receiveBody(ctx: RequestContext, payload: Readable): Promise<Readable | undefined> {
  const { request } = ctx
  try {
    const body = (ctx.extras.rawBody = await readBody(request, payload, bodyLimitOf(ctx)))
    checkDepth(ctx)
    if (mediaTypeOf(request) === 'multipart/form-data') {
      ctx.extras.multipart = await parseMultipart(ctx).catch((error: unknown) => keepError(ctx, error))
      // An app's own @fastify/multipart pipes the raw request, which has been read by now.
      request.raw.pipe = (destination) => replay(request, body).pipe(destination)
    }
    return replay(request, body)
  } catch (error) {
    ctx.refusal = error as Error
    // The client may still be sending.
    if (!ctx.rawBody) ctx.rawReply.header('connection', 'close')
    return undefined
  }
}

/** Parses the types that the app has no parser of its own for. */
export function addBodyParsers(app: FastifyInstance): void {
  const parseJson = app.getDefaultJsonParser('error', 'error') as JsonParser
  const parse = (
    request: FastifyRequest,
    _payload: unknown,
    done: (error: Error | null, body?: unknown) => void,
  ): void => {
    const ctx = begun.get(request)
    let body: unknown
    try {
      body = ctx && parseBody(ctx, parseJson)
    } catch (error) {
      keepError(ctx!, error)
    }
    done(null, body)
  }
  for (const type of ['application/json', 'text/plain', '*']) {
    try {
      app.addContentTypeParser(type, parse)
    } catch (error) {
      if ((error as { code?: string }).code !== 'FST_ERR_CTP_ALREADY_PRESENT') throw error
    }
  }
}
