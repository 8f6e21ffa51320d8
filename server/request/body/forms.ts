import { File } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { Busboy } from '@fastify/busboy'
import { requirePackage } from '../../../support/require.js'
import { dictionary, messageOf, type Dictionary } from '../../../support/values.js'
import { HttpError } from '../../response/http-error.js'
import type { RequestState } from '../state.js'

/** A field that has been met, and whose value can be had once the whole body is read. */
type Part = [name: string | undefined, read: () => unknown]

/** A name that is sent more than once gives a list. */
function addField(fields: Dictionary, name: string, value: unknown): void {
  if (name === '__proto__') return
  const earlier = fields[name]
  if (Array.isArray(earlier)) earlier.push(value)
  else fields[name] = earlier === undefined ? value : [earlier, value]
}

/** `decodeURIComponent` throws for each bad escape, and a body full of those would take seconds. */
function decodeField(latin1: string): string {
  if (!/[%+\x80-\xff]/.test(latin1)) return latin1
  const bytes = latin1.replace(/\+|%([\da-f]{2})/gi, (_, hex?: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : ' ',
  )
  return Buffer.from(bytes, 'latin1').toString()
}

export function parseForm(body: Buffer): Dictionary {
  const fields = dictionary<unknown>()
  for (const pair of body.toString('latin1').split('&')) {
    if (pair === '') continue
    const end = pair.includes('=') ? pair.indexOf('=') : pair.length
    addField(fields, decodeField(pair.slice(0, end)), decodeField(pair.slice(end + 1)))
  }
  return fields
}

export async function parseMultipart(state: RequestState): Promise<Dictionary> {
  const parts = await readParts(state).catch((cause: unknown) => {
    throw new HttpError(400, `The multipart body is malformed: ${messageOf(cause)}`, { cause })
  })
  const fields = dictionary<unknown>()
  for (const [name, read] of parts) {
    const value = read()
    if (name !== undefined && value !== undefined) addField(fields, name, value)
  }
  return fields
}

/** Uses the parser inside @fastify/multipart, and not the plugin, which would add two hooks to every request. */
function readParts({ request, rawBody }: RequestState): Promise<Part[]> {
  return new Promise((resolve, reject) => {
    const parts: Part[] = []
    const parser = requirePackage<typeof Busboy>('@fastify/busboy')({
      headers: request.headers as never,
      // The route's limit on the whole body is the only one.
      limits: { fieldSize: Infinity, fieldNameSize: Infinity },
    })
    parser.on('field', (name, value) => parts.push([name, () => value]))
    parser.on('file', (name, stream, fileName, _encoding, type) => {
      parts.push([name, gatherFile(stream.on('error', reject), fileName, type)])
    })
    parser.on('finish', () => resolve(parts))
    parser.on('error', reject).end(rawBody)
  })
}

function gatherFile(stream: Readable, fileName: string | undefined, type: string): () => File | undefined {
  const chunks: Buffer[] = []
  stream.on('data', (chunk: Buffer) => chunks.push(chunk))
  // A file input that was left empty is sent as a file with no name and no bytes.
  return () => (fileName || chunks.length > 0 ? new File(chunks, fileName ?? '', { type }) : undefined)
}
