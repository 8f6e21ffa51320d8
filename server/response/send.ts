import { KINDS } from '../../views/kinds.js'
import type { RequestContext } from '../request/context.js'
import { FileOutput, sendFile } from './files.js'
import { HttpError } from './http-error.js'
import { isBinary, toJson } from './response.js'

function report(ctx: RequestContext): void {
  const { error, snapshot, request } = ctx
  if (error === ctx.knownExtras?.miss && error !== undefined) return
  if (snapshot.events.listeners['request.failed']) void snapshot.events.emit({ name: 'request.failed', ctx, error })
  // `dev` prints failures its own way.
  if (snapshot.serving.dev || (error instanceof HttpError && error.statusCode < 500)) return
  ctx.log.error(
    { err: error, method: request.method, path: ctx.target.path, route: ctx.route.name },
    'The request failed',
  )
}

/** Hands the answer to Fastify. */
export function send(ctx: RequestContext): void {
  const { output, rawReply: reply } = ctx
  try {
    if (ctx.failed) report(ctx)
    ctx.snapshot.serving.dev?.answered(ctx)
    if (ctx.hasReplied) return
    if (ctx.answerStatus === 204 && output !== undefined) reply.code(200)
    if (typeof output === 'string' || output === undefined || output === null) reply.send(output ?? undefined)
    else if (output instanceof FileOutput) sendFile(reply, output.file)
    else if (typeof output === 'object' && isBinary(output)) reply.send(output)
    else reply.type(KINDS.json.contentType).send(toJson(output))
  } catch (error) {
    if (reply.raw.headersSent) reply.raw.destroy()
    else reply.send(error)
  }
}
