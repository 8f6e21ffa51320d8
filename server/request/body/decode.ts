// Turns the bytes that were sent into text: first the Content-Encoding, then the charset.
import { constants, isUtf8 } from 'node:buffer'
import { promisify } from 'node:util'
import type * as Zlib from 'node:zlib'
import type { FastifyRequest } from 'fastify'
import { requirePackage } from '../../../support/require.js'
import { show, type Dictionary } from '../../../support/values.js'
import { HttpError } from '../../response/http-error.js'
import { tooLarge, type BodyLimit } from './read.js'

/** Throws a `DecodeError` for bytes that are not valid in its charset. */
export type Decode = (bytes: Buffer) => string

type Decompress = (bytes: Buffer, options: Zlib.ZlibOptions, done: Zlib.CompressCallback) => void

export class DecodeError extends HttpError {}

const CHARSET = /;\s*charset\s*=\s*["']?([^"';\s]+)/i
/** UTF-8 covers ASCII. `TextDecoder` would take that label for Windows-1252. */
const UTF8_LABEL = /^(utf-?8|(us-)?ascii)$/i
const ZLIB_FUNCTIONS: Dictionary<string> = {
  gzip: 'gunzip',
  'x-gzip': 'gunzip',
  deflate: 'inflate',
  br: 'brotliDecompress',
  zstd: 'zstdDecompress',
}

export function charsetOf(contentType: string | undefined): string | undefined {
  return contentType && CHARSET.exec(contentType)?.[1]
}

export function isUtf8Label(charset: string | undefined): boolean {
  return charset === undefined || UTF8_LABEL.test(charset)
}

/** Throws a 415 for an unknown charset. */
export function decoderFor(charset: string | undefined): Decode {
  if (isUtf8Label(charset)) return decodeUtf8
  const decoder = createDecoder(charset!)
  return (bytes) => {
    const isBigEndian = decoder.encoding === 'utf-16le' && bytes[0] === 0xfe && bytes[1] === 0xff
    const chosen = isBigEndian ? createDecoder('utf-16be') : decoder
    try {
      // Without `stream`, some versions of Node read Windows-1252 as Latin-1, and lose the euro sign.
      return chosen.decode(bytes, { stream: true }) + chosen.decode()
    } catch {
      throw new DecodeError(400, `The body is not valid ${decoder.encoding}.`)
    }
  }
}

function createDecoder(charset: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(charset, { fatal: true })
  } catch {
    throw new HttpError(415, `The body has an unknown charset, ${show(charset)}. Send it as UTF-8.`)
  }
}

function decodeUtf8(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString()
  throw new DecodeError(400, 'The body is not valid utf-8. If it has another charset, name that in its Content-Type.')
}

/** The `Content-Encoding` of a request, or an empty string. */
export function encodingOf({ headers }: FastifyRequest): string {
  const codings = (headers['content-encoding'] ?? '').toLowerCase().split(/\s*,\s*/)
  return codings.filter((coding) => coding !== '' && coding !== 'identity').join(', ')
}

const zlib = (): Dictionary<Decompress | undefined> => requirePackage('node:zlib')

/** Those that this version of Node can unpack. */
export function knownEncodings(): string[] {
  return Object.keys(ZLIB_FUNCTIONS).filter((name) => zlib()[ZLIB_FUNCTIONS[name]!])
}

/** Stops at the limit, so that a small body cannot unpack into a huge one. */
export async function decompress(bytes: Buffer, encoding: string, limit: BodyLimit): Promise<Buffer> {
  const known = knownEncodings()
  if (!known.includes(encoding)) {
    throw new HttpError(415, `The body has the Content-Encoding ${show(encoding)}. Use one of ${known.join(', ')}.`)
  }
  // Some clients send "deflate" without its zlib header, whose first byte ends in 8.
  const name = encoding === 'deflate' && (bytes[0]! & 0x0f) !== 8 ? 'inflateRaw' : ZLIB_FUNCTIONS[encoding]!
  try {
    return await promisify(zlib()[name]!)(bytes, { maxOutputLength: Math.min(limit.bytes, constants.MAX_LENGTH) })
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit, ' when unpacked')
    throw new HttpError(400, `The body is not valid ${encoding}.`, { cause })
  }
}
