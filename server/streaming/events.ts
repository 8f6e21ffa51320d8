import { suggest } from '../../support/suggest.js'
import { isObject, show } from '../../support/values.js'
import type { EventFields } from '../api/context.js'
import type { RequestState } from '../request/state.js'
import { renderView, viewData } from '../response/render.js'
import { toJson } from '../response/response.js'
import { isBinary, isResultOrResponse, JsonResult, Result, TextResult, ViewResult } from '../response/results.js'

// Turns what a generator yields into the text of an event stream, or into plain chunks.

/** What `ctx.event()` makes. */
export class ServerEvent {
  constructor(readonly fields: EventFields) {
    if (!isObject(fields)) throw new TypeError(`event() takes { name, id, retry, data }, not ${show(fields)}.`)
    const unknown = Object.keys(fields).find((key) => !FIELD_NAMES.includes(key))
    if (unknown) throw new TypeError(`event() has no field "${unknown}". ${suggest(unknown, FIELD_NAMES)}`)
    const { retry = 0 } = fields as EventFields
    if (!Number.isSafeInteger(retry) || retry < 0)
      throw new RangeError(`An event's retry is a whole number of milliseconds, not ${show(retry)}.`)
  }
}

const FIELD_NAMES = ['name', 'id', 'retry', 'data']
/** Browsers skip it, and proxies see that the connection is in use. */
export const COMMENT = ':\n\n'

export async function toEvent(state: RequestState, value: unknown): Promise<string> {
  if (value === undefined) return COMMENT
  const { name, id, retry, data } = value instanceof ServerEvent ? value.fields : ({ data: value } as EventFields)
  // A browser drops an event that has no data, even one with a name.
  const text = data === undefined ? (name === undefined ? undefined : '') : await textOf(state, data)
  const lines = text?.split(/\r\n|\r|\n/).map((line) => field('data', line)) ?? []
  return `${field('event', name)}${field('id', id)}${field('retry', retry)}${lines.join('')}\n`
}

/** Data that is not text is one line of JSON. */
export async function toChunk(state: RequestState, value: unknown): Promise<string | Uint8Array> {
  if (value === undefined || value instanceof Uint8Array) return value ?? ''
  if (value instanceof ServerEvent) throw new TypeError('ctx.event() needs the content type text/event-stream.')
  const text = await textOf(state, value)
  return typeof value === 'string' || value instanceof Result ? text : `${text}\n`
}

/** Line ends are escaped, so that no text can start another field. */
function field(name: string, value: unknown): string {
  if (value === undefined || value === null) return ''
  return `${name}: ${name === 'data' ? String(value) : String(value).replace(/[\r\n\0]/g, encodeURIComponent)}\n`
}

async function textOf(state: RequestState, value: unknown): Promise<string> {
  if (typeof value === 'string') return value
  if (value instanceof TextResult) return value.text
  if (value instanceof JsonResult) return toJson(value.value)
  if (value instanceof ViewResult) return renderYielded(state, value)
  if (value instanceof Error) throw value
  if (isResultOrResponse(value) || typeof value === 'function' || (isObject(value) && isBinary(value)))
    throw new TypeError(`An action cannot yield ${show(value)}. Yield text, JSON data, ctx.view() or ctx.event().`)
  return toJson(value)
}

async function renderYielded(state: RequestState, { name, data }: ViewResult): Promise<string> {
  state.extras.streamsViews = true
  const text = await renderView(state, state.snapshot.viewsOf(state.block).named(name), viewData(state, data))
  // The stream may run for days, and must not keep every nested view that it has printed.
  state.extras.nestedViews = undefined
  return text
}
