import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { parseMultipart } from '../request/body/forms.js'
import { checkDepth } from '../request/body/parse.js'
import { bodyLimitOf, mediaTypeOf, readBody, replay } from '../request/body/read.js'
import type { RequestContext } from '../request/context.js'
import { HttpError } from '../response/http-error.js'
import { skipBody } from './unread.js'

/** Requests that can have a body are matched in an earlier hook than the handler. */
export const begun = new WeakMap<FastifyRequest, RequestContext>()

/** A malformed body fails the request at its target, after its guards have had their say. */
export function keepError(ctx: RequestContext, error: unknown): undefined {
  if (!(error instanceof HttpError)) throw error
  ctx.extras.bodyError = error
  return undefined
}

/** Reads the body within its route's limit, if anything can use it, and gives it back as a stream for Fastify's parsers. */
export async function receiveBody(ctx: RequestContext, payload: Readable): Promise<Readable> {
  const { request } = ctx
  const mayHaveRoute = ctx.match !== undefined || ctx.snapshot.settings.matchers.length > 0
  if (ctx.earlyError || !mayHaveRoute) return skipBody(request)
  try {
    const body = await readBody(request, payload, bodyLimitOf(ctx))
    ctx.extras.rawBody = body
    checkDepth(ctx)
    if (mediaTypeOf(request) === 'multipart/form-data') {
      ctx.extras.multipart = await parseMultipart(ctx).catch((error: unknown) => keepError(ctx, error))
      // An app's own @fastify/multipart pipes the raw request, which has been read by now.
      request.raw.pipe = (destination) => replay(request, body).pipe(destination)
    }
    return replay(request, body)
  } catch (error) {
    ctx.earlyError = error as Error
    if (!ctx.rawBody) ctx.rawReply.header('connection', 'close')
    return skipBody(request)
  }
}
