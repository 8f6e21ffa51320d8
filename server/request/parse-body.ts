import { File } from 'node:buffer'
import { parse as parseForm } from 'node:querystring'
import type { Busboy } from '@fastify/busboy'
import type { FastifyRequest } from 'fastify'
import { requirePackage } from '../../support/require.js'
import { dictionary, messageOf, type Dictionary } from '../../support/values.js'
import { HttpError } from '../http-error.js'
import { mediaTypeOf } from './body.js'
import type { RequestContext } from './context.js'

/** Fastify's own, which refuses `__proto__` and `constructor.prototype`. */
export type JsonParser = (
  request: FastifyRequest,
  text: string,
  done: (error: Error | null, value?: unknown) => void,
) => void

const [QUOTE, BACKSLASH] = [34, 92]

function isJson(type: string): boolean {
  return type === 'application/json' || type.endsWith('+json')
}

/** Counts brackets before parsing, so that deep input costs one pass and no stack. */
export function checkDepth({ request, rawBody, site }: RequestContext): void {
  if (!isJson(mediaTypeOf(request))) return
  const bytes = rawBody!
  const limit = site.settings.limits.depth
  for (let index = 0, depth = 0, inText = false; index < bytes.length; index++) {
    const byte = bytes[index]!
    if (byte === QUOTE) inText = !inText
    else if (inText) index += byte === BACKSLASH ? 1 : 0
    else if (byte === 93 || byte === 125) depth--
    else if ((byte === 91 || byte === 123) && ++depth > limit)
      throw new HttpError(400, `The JSON is nested more than ${limit} deep.`)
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
export function parseBody({ request, rawBody, multipart }: RequestContext, parseJson: JsonParser): unknown {
  const type = mediaTypeOf(request)
  const bytes = rawBody!
  if (type === 'application/x-www-form-urlencoded') return parseForm(bytes.toString(), '&', '=', { maxKeys: 0 })
  if (type.startsWith('text/'))
    return decode(bytes, /;\s*charset="?([\w-]+)/i.exec(request.headers['content-type']!)?.[1])
  if (!isJson(type) || bytes.length === 0) return multipart
  let parsed: unknown
  parseJson(request, decode(bytes), (cause, value) => {
    parsed = cause ? new HttpError(400, 'The body is not valid JSON.', { cause }) : value
  })
  if (parsed instanceof HttpError) throw parsed
  return parsed
}

/** Uses the parser inside @fastify/multipart, and not the plugin, which would add two hooks to every request. */
export function parseMultipart({ request, rawBody }: RequestContext): Promise<Dictionary> {
  const parts: [name: string, value: () => unknown][] = []
  return new Promise<void>((resolve, reject) => {
    const create = requirePackage<typeof Busboy>('@fastify/busboy')
    const parser = create({
      headers: request.headers as never,
      limits: { fieldSize: Infinity, fieldNameSize: Infinity },
    })
    parser.on('field', (name, value) => parts.push([name, () => value]))
    parser.on('file', (name, stream, fileName, _encoding, type) => {
      const chunks: Buffer[] = []
      stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject)
      // A file input that was left empty is sent as a file with no name and no bytes.
      parts.push([name, () => (fileName || chunks.length > 0 ? new File(chunks, fileName ?? '', { type }) : undefined)])
    })
    parser.on('finish', resolve).on('error', reject).end(rawBody)
  }).then(
    () => collect(parts),
    (cause) => Promise.reject(new HttpError(400, `The multipart body is malformed: ${messageOf(cause)}`, { cause })),
  )
}

function collect(parts: [name: string, value: () => unknown][]): Dictionary {
  const fields = dictionary<unknown>()
  for (const [name, read] of parts) {
    const [earlier, value] = [fields[name], read()]
    if (value === undefined || name === undefined) continue
    if (Array.isArray(earlier)) earlier.push(value)
    else fields[name] = earlier === undefined ? value : [earlier, value]
  }
  return fields
}
