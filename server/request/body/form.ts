import { dictionary, show, type Dictionary } from '../../../support/values.js'
import { HttpError } from '../../response/http-error.js'
import { decoderFor } from './decode.js'

const [PLUS, PERCENT, SPACE] = Buffer.from('+% ')
const NEEDS_DECODING = /[%+\x80-\xff]/
/** A browser fills a hidden input of this name with the charset that it used. */
const CHARSET_FIELD = /(?:^|&)_charset_=([\w.:-]+)(?:&|$)/
const UTF8_BOM = '\xef\xbb\xbf'

/** Parses `application/x-www-form-urlencoded`. */
export function parseForm(body: Buffer, charset: string | undefined, maxFields: number): Dictionary {
  const text = body.toString('latin1')
  const decodeField = fieldDecoder(charset ?? CHARSET_FIELD.exec(text)?.[1])
  const fields = dictionary<unknown>()
  let count = 0
  for (let start = text.startsWith(UTF8_BOM) ? UTF8_BOM.length : 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('&', start)
    if (end === -1) end = text.length
    if (end === start) continue
    if (++count > maxFields) throw overLimit('fields', maxFields)
    const pair = text.slice(start, end)
    const equals = pair.indexOf('=')
    if (equals === -1) addField(fields, decodeField(pair), '')
    else addField(fields, decodeField(pair.slice(0, equals)), decodeField(pair.slice(equals + 1)))
  }
  return fields
}

/** A name that is sent more than once holds a list. */
export function addField(fields: Dictionary, name: string, value: unknown): void {
  if (name === '__proto__') return
  const earlier = fields[name]
  if (Array.isArray(earlier)) earlier.push(value)
  else fields[name] = earlier === undefined ? value : [earlier, value]
}

export function overLimit(setting: 'fields' | 'files', limit: number, what: string = setting): HttpError {
  return new HttpError(413, `The form has more than ${limit} ${what}. The setting is "limits.${setting}".`)
}

/** Not `decodeURIComponent`, which knows only UTF-8, and rejects the lone `%` that the form standard allows. */
function fieldDecoder(charset: string | undefined): (latin1: string) => string {
  const decode = decoderFor(charset)
  if (/^(utf-?16|ucs|unicode$)/i.test(charset ?? ''))
    throw new HttpError(415, `A URL-encoded form cannot have the charset ${show(charset)}. Send it as UTF-8.`)
  return (latin1) => (NEEDS_DECODING.test(latin1) ? decode(unescapeBytes(latin1)) : latin1)
}

export function unescapeBytes(latin1: string): Buffer {
  const bytes = Buffer.allocUnsafe(latin1.length)
  let length = 0
  for (let index = 0; index < latin1.length; index++) {
    const code = latin1.charCodeAt(index)
    const escaped = code === PERCENT ? hexValue(latin1, index + 1) * 16 + hexValue(latin1, index + 2) : NaN
    if (escaped >= 0) index += 2
    bytes[length++] = escaped >= 0 ? escaped : code === PLUS ? SPACE! : code
  }
  return bytes.subarray(0, length)
}

/** `NaN` if the character is no hex digit. */
function hexValue(text: string, index: number): number {
  const code = text.charCodeAt(index)
  if (code >= 48 && code <= 57) return code - 48
  const letter = code | 32
  return letter >= 97 && letter <= 102 ? letter - 87 : NaN
}
