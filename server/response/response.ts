import path from 'node:path'
import { Readable } from 'node:stream'
import { andThen, type Awaitable } from '../../support/awaitable.js'
import { show, type Dictionary } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import type { View } from '../../views/views.js'
import type { RequestContext } from '../request/context.js'
import { forward } from '../request/forward.js'
import { FileOutput, findFileInside } from './files.js'
import { attachment, setHeader } from './headers.js'
import { renderView, viewData } from './render.js'
import {
  EmptyResult,
  FileResult,
  ForwardResult,
  isResponse,
  JsonResult,
  RedirectResult,
  Result,
  TextResult,
  type ViewResult,
} from './results.js'

const BYTES = 'application/octet-stream'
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

export function answerWithView(ctx: RequestContext, view: View, data: Dictionary): Awaitable<void> {
  return andThen(renderView(ctx, view, data), (text) => setOutput(ctx, text, view.kind.contentType))
}

/** Makes any value the request's answer, in place of an earlier one. Nothing is sent yet. */
export function setResponse(ctx: RequestContext, value: unknown): Awaitable<void> {
  if (typeof value === 'string') return setOutput(ctx, value, KINDS.txt.contentType)
  if (value === undefined || value === null) return answerWithNothing(ctx)
  if (value instanceof Result) return answerWithResult(ctx, value)
  if (value instanceof Error) throw value
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new TypeError(`An action cannot answer with ${show(value)}. Return data, text or a result of ctx.`)
  }
  if (typeof value === 'object' && Object.getPrototypeOf(value) !== Object.prototype) {
    if (isResponse(value)) return answerWithResponse(ctx, value)
    if (isBinary(value)) return answerWithBinary(ctx, value)
  }
  setOutput(ctx, toJson(value), KINDS.json.contentType)
}

function answerWithBinary(ctx: RequestContext, value: object): void {
  if (!('arrayBuffer' in value)) return setOutput(ctx, value instanceof ArrayBuffer ? Buffer.from(value) : value, BYTES)
  const blob = value as Blob
  setOutput(ctx, blob.stream(), blob.type || BYTES)
}

function answerWithNothing(ctx: RequestContext): void {
  clearResponse(ctx)
  if (!ctx.statusWasGiven && ctx.rawReply.statusCode === 200) setOutput(ctx, undefined, undefined, 204)
}

function answerWithResult(ctx: RequestContext, result: Result): Awaitable<void> {
  if (result instanceof JsonResult) return setOutput(ctx, toJson(result.value), KINDS.json.contentType)
  if (result instanceof TextResult) return setOutput(ctx, result.text, result.contentType)
  if (result instanceof RedirectResult) return answerWithRedirect(ctx, result)
  if (result instanceof FileResult) return answerWithFile(ctx, result)
  if (result instanceof ForwardResult) return forward(ctx, result)
  if (result instanceof EmptyResult) return answerWithNothing(ctx)
  const { name, data } = result as ViewResult
  return answerWithView(ctx, ctx.snapshot.viewsOf(ctx.block).named(name), viewData(ctx, data))
}

function answerWithFile(ctx: RequestContext, result: FileResult): void {
  const file = findFileInside(result)
  setOutput(ctx, new FileOutput(file))
  const savedAs = result.download === true ? path.basename(file) : result.download
  if (savedAs) setResponseHeader(ctx, 'content-disposition', attachment(savedAs))
}

function answerWithRedirect(ctx: RequestContext, { location, status }: RedirectResult): void {
  clearResponse(ctx)
  const { statusCode } = ctx.rawReply
  const preset = statusCode >= 300 && statusCode <= 399 ? statusCode : undefined
  const usual = ctx.verb === 'GET' || ctx.verb === 'HEAD' ? 302 : 303
  setOutput(ctx, undefined, undefined, status ?? preset ?? usual)
  setResponseHeader(ctx, 'location', location)
}

/** Unpacked here, not by Fastify, so that `after` can see and change its status and headers. */
function answerWithResponse(ctx: RequestContext, response: Response): void {
  if (response.bodyUsed) throw new TypeError('This Response has been read already. Make a new one for each request.')
  setOutput(ctx, response.body ?? undefined, undefined, response.status)
  // `fetch` has decoded the body of a Response that it made.
  const dropped = response.type === 'default' ? HOP_HEADERS : [...HOP_HEADERS, 'content-encoding']
  for (const [name, value] of response.headers) if (!dropped.includes(name)) setResponseHeader(ctx, name, value)
}

/** Takes back what an earlier answer or failure set. What the app set itself stays. */
export function clearResponse(ctx: RequestContext): void {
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
  if (ctx.answerType !== undefined || ctx.answerStatus !== undefined || ctx.output !== undefined) clearResponse(ctx)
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
export function setResponseHeader(ctx: RequestContext, name: string, value: string): void {
  if (name === 'vary') return setHeader(ctx.rawReply, name, value)
  ctx.rawReply.header(name, value)
  // Removing this one would take the app's own cookies with it.
  if (name === 'set-cookie') return
  ctx.extras.answerHeaders ??= []
  ctx.extras.answerHeaders.push(name)
}
