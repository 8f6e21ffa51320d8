// A response is first set on the request's state, where middleware can change or replace it. send.ts sends it.
import path from 'node:path'
import { andThen, type Awaitable } from '../../support/awaitable.js'
import { show, type Dictionary } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import type { View } from '../../views/views.js'
import type { RequestState } from '../request/state.js'
import { FileOutput, findFileInside } from './files.js'
import { attachment, setHeader } from './headers.js'
import { renderView, viewData } from './render.js'
import {
  EmptyResult,
  FileResult,
  isBinary,
  isPlainData,
  isResponse,
  JsonResult,
  RedirectResult,
  Result,
  TextResult,
  type ViewResult,
} from './results.js'
import { ownStream } from './streams.js'

const BYTES = 'application/octet-stream'
/** They describe one connection, as does any header that `Connection` names. */
const HOP_HEADERS = [
  'connection',
  'proxy-connection',
  'keep-alive',
  'te',
  'trailer',
  'transfer-encoding',
  'content-length',
]

/** Makes any value the response, in place of an earlier one. */
export function setResponse(state: RequestState, value: unknown): Awaitable<void> {
  if (isPlainData(value)) return setOutput(state, toJson(value), KINDS.json.contentType)
  if (typeof value === 'string') return setOutput(state, value, KINDS.txt.contentType)
  if (value === undefined || value === null) return setEmpty(state)
  if (value instanceof Result) return setResult(state, value)
  if (value instanceof Error) throw value
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new TypeError(`An action cannot answer with ${show(value)}. Return data, text or a result of ctx.`)
  }
  if (typeof value === 'object' && Object.getPrototypeOf(value) !== Object.prototype) {
    if (isResponse(value)) return setFetchResponse(state, value)
    if (isBinary(value)) return setBinary(state, value)
  }
  setOutput(state, toJson(value), KINDS.json.contentType)
}

function setResult(state: RequestState, result: Result): Awaitable<void> {
  if (result instanceof JsonResult) return setOutput(state, toJson(result.value), KINDS.json.contentType)
  if (result instanceof TextResult) return setOutput(state, result.text, result.contentType)
  if (result instanceof RedirectResult) return setRedirect(state, result)
  if (result instanceof FileResult) return setFile(state, result)
  if (result instanceof EmptyResult) return setEmpty(state)
  const { name, data } = result as ViewResult
  return setView(state, state.snapshot.viewsOf(state.block).named(name), viewData(state, data))
}

export function setView(state: RequestState, view: View, data: Dictionary): Awaitable<void> {
  return andThen(renderView(state, view, data), (text) => setOutput(state, text, view.kind.contentType))
}

function setEmpty(state: RequestState): void {
  clearResponse(state)
  if (!state.hasExplicitStatus && state.reply.statusCode === 200) setOutput(state, undefined, undefined, 204)
}

function setBinary(state: RequestState, value: object): void {
  if (!('arrayBuffer' in value))
    return setOutput(state, value instanceof ArrayBuffer ? Buffer.from(value) : value, BYTES)
  const blob = value as Blob
  const stream = blob.stream()
  ownStream(state, stream)
  setOutput(state, stream, blob.type || BYTES)
}

function setFile(state: RequestState, result: FileResult): void {
  const file = findFileInside(result)
  setOutput(state, new FileOutput(file))
  const savedAs = result.download === true ? path.basename(file) : result.download
  if (savedAs) setResponseHeader(state, 'content-disposition', attachment(savedAs))
}

function setRedirect(state: RequestState, { location, status }: RedirectResult): void {
  clearResponse(state)
  const { statusCode } = state.reply
  const preset = statusCode >= 300 && statusCode <= 399 ? statusCode : undefined
  const usual = state.verb === 'GET' || state.verb === 'HEAD' ? 302 : 303
  setOutput(state, undefined, undefined, status ?? preset ?? usual)
  setResponseHeader(state, 'location', location)
}

/** Unpacked here, not by Fastify, so that `after` can see and change its status and headers. */
function setFetchResponse(state: RequestState, response: Response): void {
  if (response.bodyUsed) throw new TypeError('This Response has been read already. Make a new one for each request.')
  setOutput(state, response.body ?? undefined, undefined, response.status)
  const dropped = [...HOP_HEADERS, ...(response.headers.get('connection') ?? '').toLowerCase().split(/\s*,\s*/)]
  // `fetch` has decoded the body of a Response that it made.
  if (response.type !== 'default') dropped.push('content-encoding')
  for (const [name, value] of response.headers) if (!dropped.includes(name)) setResponseHeader(state, name, value)
}

/** Sets the body, with the type and status that go with it. A content type that the app has set itself wins. */
export function setOutput(state: RequestState, output: unknown, contentType?: string, status?: number): void {
  const { reply } = state
  if (state.responseType !== undefined || state.responseStatus !== undefined || state.output !== undefined)
    clearResponse(state)
  if (contentType !== undefined && !reply.hasHeader('content-type')) {
    state.responseType = contentType
    reply.type(contentType)
  }
  if (status !== undefined) {
    state.responseStatus = status
    reply.code(status)
  }
  state.output = output
}

/** Sets a status that the app chose, which stays if the response is replaced. */
export function setStatus(state: RequestState, code: number): void {
  state.reply.code(code)
  state.hasExplicitStatus = true
  state.responseStatus = undefined
}

/** Sets a header that is removed again if the response is replaced. */
export function setResponseHeader(state: RequestState, name: string, value: string): void {
  if (name === 'vary') return setHeader(state.reply, name, value)
  state.reply.header(name, value)
  state.extras.responseHeaders ??= []
  // Removing this one would take the app's own cookies with it.
  if (name !== 'set-cookie') state.extras.responseHeaders.push(name)
}

/** Undoes the current response or error. The status and headers that the app set itself stay. */
export function clearResponse(state: RequestState): void {
  const { reply, responseStatus, responseType } = state
  if (responseStatus === reply.statusCode) reply.code(200)
  if (responseType !== undefined && responseType === reply.getHeader('content-type')) reply.removeHeader('content-type')
  for (const name of state.cachedExtras?.responseHeaders?.splice(0) ?? []) reply.removeHeader(name)
  state.responseStatus = undefined
  state.responseType = undefined
  state.output = undefined
  state.error = undefined
  state.failed = false
}

export function toJson(value: unknown): string {
  try {
    return JSON.stringify(value) ?? 'null'
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    // It may hold a bigint. JSON has none, so they travel as text, which is how validation reads them back.
    return JSON.stringify(value, (_key, item: unknown) => (typeof item === 'bigint' ? String(item) : item))
  }
}
