// Streaming parsers make a stream for each part, which costs many times the part's size. The body is in memory already.
import { File } from 'node:buffer'
import { dictionary, type Dictionary } from '../../../support/values.js'
import type { Limits } from '../../api/config.js'
import { HttpError } from '../../response/http-error.js'
import { charsetOf, decoderFor, type Decode } from './decode.js'
import { addField, overLimit, unescapeBytes } from './form.js'

/** Its headers' values are still in Latin-1, one character for each byte. */
interface Part {
  parameters: Dictionary<string>
  type: string | undefined
  content: Buffer
}

const [DASH, SPACE, TAB, CR, LF] = Buffer.from('- \t\r\n')
const MAX_HEADER_BYTES = 80 * 1024
const DISPOSITION = /^content-disposition:[ \t]*form-data[ \t]*(;.*)/im
const CONTENT_TYPE = /^content-type:[ \t]*(.+)/im
/** Some clients escape a quote with a backslash. Browsers do not, so their values can end in one. */
const PARAMETER = /;\s*([\w*-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"(?=\s*(?:;|$))|"([^"]*)"|([^;\s]*))/g
const FORM_ESCAPES: Dictionary<string> = { '%22': '"', '%0D': '\r', '%0A': '\n' }

/** Parses `multipart/form-data`. */
export function parseMultipart(body: Buffer, contentType: string, limits: Required<Limits>): Dictionary {
  const { boundary } = parseParameters(contentType)
  if (!boundary) throw malformed('its Content-Type has no boundary')
  const decode = decoderFor(charsetOf(contentType) ?? charsetField(body))
  const fields = dictionary<unknown>()
  let [parts, files] = [0, 0]
  for (const bytes of splitParts(body, boundary)) {
    if (++parts > limits.fields) throw overLimit('fields', limits.fields, 'parts')
    const part = readPart(bytes)
    const name = part && parameterOf(part, 'name', decode)
    if (!part || name === undefined) continue
    const { content, type } = part
    const fileName = parameterOf(part, 'filename', decode)
    const mediaType = type?.split(';', 1)[0]!.trim().toLowerCase() ?? 'text/plain'
    if (fileName === undefined && mediaType !== 'application/octet-stream') {
      const charset = charsetOf(type)
      addField(fields, name, (charset ? decoderFor(charset) : decode)(content))
    } else if (fileName || content.length > 0) {
      // Otherwise it is a file input that was left empty.
      if (++files > limits.files) throw overLimit('files', limits.files)
      addField(fields, name, new File([content], baseName(fileName ?? ''), { type: mediaType }))
    }
  }
  return fields
}

/** A browser fills a hidden input named `_charset_` with the charset that it used. */
function charsetField(body: Buffer): string | undefined {
  const header = '\r\nContent-Disposition: form-data; name="_charset_"\r\n\r\n'
  const start = body.indexOf(header) + header.length
  return start < header.length ? undefined : /^[\w.:-]+(?=\r\n)/.exec(body.toString('latin1', start, start + 50))?.[0]
}

/** Each part's bytes, from the line end before its headers. */
function* splitParts(body: Buffer, boundary: string): Generator<Buffer> {
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1')
  // The first delimiter needs no line end before it.
  const startsBody = body.subarray(0, delimiter.length - 2).equals(delimiter.subarray(2))
  let start: number | undefined
  for (let at = startsBody ? -2 : body.indexOf(delimiter); at !== -1;) {
    let end = at + delimiter.length
    const isLast = body[end] === DASH && body[end + 1] === DASH
    while (body[end] === SPACE || body[end] === TAB) end++
    // Otherwise it is content that happens to start like the delimiter.
    if (isLast || (body[end] === CR && body[end + 1] === LF)) {
      if (start !== undefined) yield body.subarray(start, at)
      if (isLast) return
      start = end
    }
    at = body.indexOf(delimiter, end)
  }
  throw malformed('it ends before its last boundary')
}

/** Returns nothing for a part that is no form field. */
function readPart(bytes: Buffer): Part | undefined {
  const blankLine = bytes.indexOf('\r\n\r\n')
  const end = blankLine === -1 ? bytes.length : blankLine
  if (end > MAX_HEADER_BYTES) throw malformed("a part's headers are too long")
  const headers = bytes.toString('latin1', 0, end).replace(/\r\n[ \t]+/g, ' ')
  const disposition = DISPOSITION.exec(headers)?.[1]
  if (disposition === undefined) return undefined
  const type = CONTENT_TYPE.exec(headers)?.[1]
  return { parameters: parseParameters(disposition), type, content: bytes.subarray(end + 4) }
}

function parseParameters(header: string): Dictionary<string> {
  const parameters = dictionary<string>()
  PARAMETER.lastIndex = 0
  for (let match; (match = PARAMETER.exec(header));) {
    parameters[match[1]!.toLowerCase()] = match[2]?.replace(/\\(["\\])/g, '$1') ?? match[3] ?? match[4]!
  }
  return parameters
}

/** Reads `name*=UTF-8''...` as RFC 8187 has it, or else `name="..."` with the escapes of the form standard. */
function parameterOf({ parameters }: Part, name: string, decode: Decode): string | undefined {
  const [, charset, encoded] = /^([\w-]+)'[\w-]*'(.*)$/.exec(parameters[`${name}*`] ?? '') ?? []
  if (encoded !== undefined) return decoderFor(charset)(unescapeBytes(encoded.replaceAll('+', '%2B')))
  const value = parameters[name]
  if (value === undefined || !/[%\x80-\xff]/.test(value)) return value
  return decode(Buffer.from(value, 'latin1')).replace(/%22|%0D|%0A/g, (escape) => FORM_ESCAPES[escape]!)
}

function baseName(fileName: string): string {
  const name = fileName.slice(Math.max(fileName.lastIndexOf('/'), fileName.lastIndexOf('\\')) + 1)
  return name === '.' || name === '..' ? '' : name
}

function malformed(reason: string): HttpError {
  return new HttpError(400, `The multipart body is malformed: ${reason}.`)
}
