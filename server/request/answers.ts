import path from 'node:path'
import { Readable } from 'node:stream'
import { andThen, type Awaitable } from '../../support/awaitable.js'
import { show, type Dictionary } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import type { View } from '../../views/views.js'
import type { RequestContext } from './context.js'
import { FileOutput, findFileInside } from './files.js'
import { forward } from './forward.js'
import { attachment } from './headers.js'
import { renderView } from './render.js'
import {
  EmptyResult,
  FileResult,
  ForwardResult,
  isResponse,
  JsonResult,
  RedirectResult,
  Result,
  TextResult,
  ViewResult,
} from './results.js'

const HOP_HEADERS = ['connection', 'keep-alive', 'transfer-encoding', 'content-length']

/** Bytes or a stream, which are sent as they are. */
export function isBinary(value: object): boolean {
  const { pipe, getReader, arrayBuffer } = value as Dictionary
  return (
    typeof pipe === 'function' ||
    typeof getReader === 'function' ||
    typeof arrayBuffer === 'function' ||
    ArrayBuffer.isView(value) ||
    value instanceof ArrayBuffer
  )
}

export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? 'null'
  } catch (error) {
    if (!/BigInt/.test(String(error))) throw error
    // JSON has no big integers, so they travel as text, which is how typed input reads them back.
    return JSON.stringify(value, (_key, item: unknown) => (typeof item === 'bigint' ? String(item) : item))
  }
}

/** Takes back what an earlier answer or failure set. What the app set itself stays. */
export function clearAnswer(ctx: RequestContext): void {
  const reply = ctx.rawReply
  if (ctx.answerStatus !== undefined && ctx.answerStatus === reply.statusCode) reply.code(200)
  if (ctx.answerType !== undefined && ctx.answerType === reply.getHeader('content-type'))
    reply.removeHeader('content-type')
  for (const name of ctx.knownExtras?.answerHeaders?.splice(0) ?? []) reply.removeHeader(name)
  if (ctx.output instanceof Readable) ctx.output.destroy()
  ctx.answerStatus = ctx.answerType = ctx.output = ctx.error = undefined
  ctx.failed = false
}

export function setOutput(ctx: RequestContext, output: unknown, contentType?: string, status?: number): void {
  if (ctx.answerType !== undefined || ctx.answerStatus !== undefined || ctx.output !== undefined) clearAnswer(ctx)
  const reply = ctx.rawReply
  if (contentType !== undefined && !reply.hasHeader('content-type'))
    reply.header('content-type', (ctx.answerType = contentType))
  if (status !== undefined) reply.code((ctx.answerStatus = status))
  ctx.output = output
}

export function setAnswerHeader(ctx: RequestContext, name: string, value: string): void {
  ctx.rawReply.header(name, value)
  if (name !== 'set-cookie') (ctx.extras.answerHeaders ??= []).push(name)
}

export function answerWithView(ctx: RequestContext, view: View, data: Dictionary): Awaitable<void> {
  return andThen(renderView(ctx, view, data), (text) => setOutput(ctx, text, view.kind.contentType))
}

/** Makes any value the request's answer, in place of an earlier one. Nothing is sent yet. */
export function answer(ctx: RequestContext, value: unknown): Awaitable<void> {
  if (typeof value === 'string') return setOutput(ctx, value, KINDS.txt.contentType)
  if (value === undefined || value === null) return answerWithNothing(ctx)
  if (value instanceof Result) return answerWithResult(ctx, value)
  if (value instanceof Error) throw value
  if (typeof value === 'function' || typeof value === 'symbol')
    throw new TypeError(`An action cannot answer with ${show(value)}.`)
  if (typeof value !== 'object' || Object.getPrototypeOf(value) === Object.prototype)
    return setOutput(ctx, toJson(value), KINDS.json.contentType)
  if (isResponse(value)) return answerWithResponse(ctx, value)
  if (!isBinary(value)) return setOutput(ctx, toJson(value), KINDS.json.contentType)
  const blob = 'arrayBuffer' in value ? (value as Blob) : undefined
  setOutput(
    ctx,
    blob?.stream() ?? (value instanceof ArrayBuffer ? Buffer.from(value) : value),
    blob?.type || 'application/octet-stream',
  )
}

function answerWithNothing(ctx: RequestContext): void {
  clearAnswer(ctx)
  if (!ctx.statusWasGiven && ctx.rawReply.statusCode === 200) setOutput(ctx, undefined, undefined, 204)
}

function answerWithResult(ctx: RequestContext, result: Result): Awaitable<void> {
  if (result instanceof JsonResult) return setOutput(ctx, toJson(result.value), KINDS.json.contentType)
  if (result instanceof TextResult) return setOutput(ctx, result.text, result.contentType)
  if (result instanceof ViewResult)
    return answerWithView(ctx, ctx.site.viewsOf(ctx.block).named(result.name), { ...ctx.knownData, ...result.data })
  if (result instanceof ForwardResult) return forward(ctx, result)
  if (result instanceof EmptyResult) return answerWithNothing(ctx)
  if (result instanceof FileResult) {
    const file = findFileInside(result)
    setOutput(ctx, new FileOutput(file))
    if (result.download)
      setAnswerHeader(
        ctx,
        'content-disposition',
        attachment(result.download === true ? path.basename(file) : result.download),
      )
  } else if (result instanceof RedirectResult) {
    clearAnswer(ctx)
    const { statusCode } = ctx.rawReply
    const preset = statusCode >= 300 && statusCode <= 399 ? statusCode : undefined
    setOutput(
      ctx,
      undefined,
      undefined,
      result.status ?? preset ?? (ctx.verb === 'GET' || ctx.verb === 'HEAD' ? 302 : 303),
    )
    setAnswerHeader(ctx, 'location', result.location)
  }
}

/** Unpacked here, not by Fastify, so that `after` can see and change its status and headers. */
function answerWithResponse(ctx: RequestContext, response: Response): void {
  if (response.bodyUsed) throw new TypeError('This Response has been read already. Make a new one for each request.')
  setOutput(ctx, response.body ?? undefined, undefined, response.status)
  // `fetch` has decoded the body of a Response that it made.
  const dropped = response.type === 'default' ? HOP_HEADERS : [...HOP_HEADERS, 'content-encoding']
  for (const [name, value] of response.headers) if (!dropped.includes(name)) setAnswerHeader(ctx, name, value)
}
