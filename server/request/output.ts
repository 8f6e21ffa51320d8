import { Readable } from 'node:stream'
import type { RequestContext } from './context.js'
import { setHeader } from './headers.js'

/** Takes back what an earlier answer or failure set. What the app set itself stays. */
export function clearAnswer(ctx: RequestContext): void {
  const { rawReply: reply, answerStatus, answerType, output } = ctx
  if (answerStatus === reply.statusCode) reply.code(200)
  if (answerType !== undefined && answerType === reply.getHeader('content-type')) reply.removeHeader('content-type')
  for (const name of ctx.knownExtras?.answerHeaders?.splice(0) ?? []) reply.removeHeader(name)
  if (output instanceof Readable) output.destroy()
  ctx.answerStatus = undefined
  ctx.answerType = undefined
  ctx.output = undefined
  ctx.error = undefined
  ctx.failed = false
}

/** Sets what will be sent. A content type that the app has set itself wins. */
export function setOutput(ctx: RequestContext, output: unknown, contentType?: string, status?: number): void {
  if (ctx.answerType !== undefined || ctx.answerStatus !== undefined || ctx.output !== undefined) clearAnswer(ctx)
  const reply = ctx.rawReply
  if (contentType !== undefined && !reply.hasHeader('content-type')) {
    ctx.answerType = contentType
    reply.header('content-type', contentType)
  }
  if (status !== undefined) {
    ctx.answerStatus = status
    reply.code(status)
  }
  ctx.output = output
}

/** Sets a header that goes away with the answer, if another replaces it. */
export function setAnswerHeader(ctx: RequestContext, name: string, value: string): void {
  if (name === 'vary') return setHeader(ctx.rawReply, name, value)
  ctx.rawReply.header(name, value)
  // Removing this one would take the app's own cookies with it.
  if (name === 'set-cookie') return
  ctx.extras.answerHeaders ??= []
  ctx.extras.answerHeaders.push(name)
}
