import type { FastifyRequest } from 'fastify'
import { HttpError } from '../../response/http-error.js'
import type { RequestState } from '../state.js'
import { parseForm } from './forms.js'
import { mediaTypeOf } from './read.js'

/** Fastify's own, which refuses `__proto__` and `constructor.prototype`. */
export type JsonParser = (
  request: FastifyRequest,
  text: string,
  done: (error: Error | null, value?: unknown) => void,
) => void

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}')
const CHARSET = /;\s*charset="?([\w-]+)/i

function isJson(type: string): boolean {
  return type === 'application/json' || type.endsWith('+json')
}

/** Counts brackets before parsing, so that deep input costs one pass and no stack. */
export function checkDepth({ request, rawBody, snapshot }: RequestState): void {
  if (!isJson(mediaTypeOf(request))) return
  const bytes = rawBody!
  const limit = snapshot.settings.limits.depth
  for (let index = 0, depth = 0, inText = false; index < bytes.length; index++) {
    const byte = bytes[index]!
    if (byte === QUOTE) inText = !inText
    else if (inText) index += byte === BACKSLASH ? 1 : 0
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--
    else if ((byte === OPEN_LIST || byte === OPEN_OBJECT) && ++depth > limit) {
      throw new HttpError(400, `The JSON is nested more than ${limit} deep.`)
    }
  }
}

function decode(bytes: Buffer, charset = 'utf-8'): string {
  try {
    return new TextDecoder(charset, { fatal: true }).decode(bytes)
  } catch (error) {
    throw error instanceof RangeError
      ? new HttpError(415, 'The body has an unknown charset.')
      : new HttpError(400, `The body is not valid ${charset}.`)
  }
}

/** JSON, a form or text. Any other type is left in `ctx.rawBody`. */
export function parseBody({ request, rawBody, extras }: RequestState, parseJson: JsonParser): unknown {
  const type = mediaTypeOf(request)
  const bytes = rawBody!
  if (type === 'application/x-www-form-urlencoded') return parseForm(bytes)
  if (type.startsWith('text/')) return decode(bytes, CHARSET.exec(request.headers['content-type']!)?.[1])
  if (!isJson(type) || bytes.length === 0) return extras.multipart
  let parsed: unknown
  parseJson(request, decode(bytes), (cause, value) => {
    parsed = cause ? new HttpError(400, 'The body is not valid JSON.', { cause }) : value
  })
  if (parsed instanceof HttpError) throw parsed
  return parsed
}
