import type { FastifyRequest } from 'fastify'
import { andThen, type Awaitable } from '../../../support/awaitable.js'
import type { Dictionary } from '../../../support/values.js'
import { HttpError } from '../../response/http-error.js'
import type { RequestState } from '../state.js'
import { charsetOf, decoderFor, decompress, encodingOf, isUtf8Label, knownEncodings } from './decode.js'
import { parseForm } from './form.js'
import { parseMultipart } from './multipart.js'
import { bodyLimitOf, mediaTypeOf } from './read.js'

/** Fastify's own, which rejects `__proto__` and `constructor.prototype`. */
export type JsonParser = (
  request: FastifyRequest,
  text: string,
  done: (error: Error | null, value?: unknown) => void,
) => void

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}')
export const FORM_TYPE = 'application/x-www-form-urlencoded'
export const MULTIPART_TYPE = 'multipart/form-data'

/** JSON, a form or text. Any other type is left in `ctx.rawBody`. */
export function parseBody(state: RequestState, parseJson: JsonParser): Awaitable<unknown> {
  const { request, snapshot } = state
  const type = mediaTypeOf(request)
  if (type !== FORM_TYPE && !type.startsWith('text/') && !isJson(type)) return state.extras.multipart
  const charset = charsetOf(request.headers['content-type'])
  return andThen(unpackBody(state), (bytes) => {
    if (type === FORM_TYPE) return parseForm(bytes, charset, snapshot.settings.limits.fields)
    const text = decoderFor(charset)(bytes).replace(/^\uFEFF/, '')
    if (type.startsWith('text/')) return text
    if (bytes.length === 0) return undefined
    if (!isPlainJson(request)) checkDepth(state, Buffer.from(text))
    let parsed: unknown
    parseJson(request, text, (cause, value) => {
      parsed = cause ? new HttpError(400, 'The body is not valid JSON.', { cause }) : value
    })
    if (parsed instanceof HttpError) throw parsed
    return parsed
  })
}

export async function parseMultipartBody(state: RequestState): Promise<Dictionary> {
  const { request, snapshot } = state
  return parseMultipart(await unpackBody(state), request.headers['content-type']!, snapshot.settings.limits)
}

/** The body without its `Content-Encoding`. The route's limit holds for the unpacked size too. */
function unpackBody(state: RequestState): Awaitable<Buffer> {
  const { request, rawBody, extras } = state
  const encoding = encodingOf(request)
  if (encoding === '' || rawBody!.length === 0) return rawBody!
  return decompress(rawBody!, encoding, bodyLimitOf(state)).then(
    (bytes) => {
      extras.unpackedSize = bytes.length
      return bytes
    },
    (error: HttpError) => {
      // A plugin such as @fastify/compress has unpacked it already, and has left the header.
      if (extras.isBodyReplaced && error.statusCode !== 413) return rawBody!
      if (error.statusCode === 415) state.reply.header('accept-encoding', knownEncodings().join(', '))
      throw error
    },
  )
}

export function isForm(request: FastifyRequest): boolean {
  return [FORM_TYPE, MULTIPART_TYPE].includes(mediaTypeOf(request))
}

function isJson(type: string): boolean {
  return type === 'application/json' || type.endsWith('+json')
}

/** Whether the bytes that were sent are JSON in UTF-8 as they stand. */
export function isPlainJson(request: FastifyRequest): boolean {
  const isUtf8 = isUtf8Label(charsetOf(request.headers['content-type']))
  return isJson(mediaTypeOf(request)) && isUtf8 && encodingOf(request) === ''
}

/** Counts brackets before parsing, so that deep input costs one pass and no stack. */
export function checkDepth({ snapshot }: RequestState, bytes: Buffer): void {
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
