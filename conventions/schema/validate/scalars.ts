import { File } from 'node:buffer'
import { branchesOf, perSchema, type Schema } from '../schema.js'

/** Converts text to a value, or returns `undefined` if the text is invalid. */
type Converter = (text: string) => unknown

const DECIMAL = /^-?\d+(?:\.\d+)?$/
/** What a number input can send: `.5` and `1e3` too. */
const FLOAT = /^-?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/
const ALWAYS_EXACT = 15
const MAX_NUMBER_LENGTH = 400
const BOOLEANS = new Map<string, boolean>([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
])

const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d:\d\d)?)?$/i

/** An offset as clients send it: with no colon, or with the space that an unescaped `+` in a query becomes. */
const LOOSE_OFFSET = /^(\d{4}-\d\d-\d\dt[\d:.]+)([ +-])(\d\d):?(\d\d)$/

function significantDigits(number: string): string {
  return number.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '')
}

/** Most numbers are short runs of digits, which a loop reads faster than a pattern and `Number()` do. */
function toSmallInteger(text: string): number | undefined {
  if (text.length === 0 || text.length > ALWAYS_EXACT) return undefined
  let value = 0
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48
    if (digit < 0 || digit > 9) return undefined
    value = value * 10 + digit
  }
  return value
}

function toNumber(text: string): number | undefined {
  const integer = toSmallInteger(text)
  if (integer !== undefined) return integer
  if (!DECIMAL.test(text)) return undefined
  return text.length <= ALWAYS_EXACT ? Number(text) : toExactNumber(text)
}

/** Returns nothing if the number would lose a digit. */
function toExactNumber(text: string): number | undefined {
  const value = text.length > MAX_NUMBER_LENGTH ? NaN : Number(text)
  const isExact = significantDigits(value.toExponential()) === significantDigits(text)
  return isExact && Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : undefined
}

function toBigInt(text: string): bigint | undefined {
  return text.length <= MAX_NUMBER_LENGTH && /^-?\d+$/.test(text) ? BigInt(text) : undefined
}

/** Takes what date and datetime-local inputs send, and RFC 3339. With no zone it is UTC, wherever the server is. */
function toDate(text: string): Date | undefined {
  const [, day, time = '00:00', zone = 'Z'] = DATE.exec(text) ?? []
  const date = new Date(`${day}T${time}${zone.toUpperCase()}`)
  if (!day || Number.isNaN(date.getTime())) return undefined
  // Date would turn 30 February into 2 March.
  return new Date(day).toISOString().startsWith(day) ? date : undefined
}

function toText(text: string): string {
  return text
}

function branchConverter(schema: Schema): Converter {
  if (schema.enum) {
    const values = new Map(schema.enum.map((value) => [String(value), value]))
    return (text) => values.get(text) ?? schema.enum?.find((value) => value === BOOLEANS.get(text))
  }
  if (schema['x-type'] === 'bigint') return toBigInt
  if (schema['x-type'] === 'date') return toDate
  if (schema.type === 'number') return toNumber
  if (schema.type === 'boolean') return (text) => BOOLEANS.get(text)
  return isText(schema) ? toText : () => undefined
}

export function isText(schema: Schema): boolean {
  return schema.type === 'string' && !schema.enum && !schema['x-type']
}

/** The one conversion from text, for path segments, queries, forms and command arguments. */
export const converterFor = perSchema((schema): Converter => {
  // `string` accepts anything, so it goes last: `string | number` converts "7" to 7.
  const branches = branchesOf(schema).toSorted((a, b) => Number(isText(a)) - Number(isText(b)))
  const converters = branches.map(branchConverter)
  if (converters.length === 1) return converters[0]!
  const hasText = branches.some(isText)
  return (text) => {
    if (hasText && hasLeadingZero(text)) return text
    return converters.reduce<unknown>((value, convert) => value ?? convert(text), undefined)
  }
})

/** A postcode such as `01234` stays text where the type allows that, since a number would lose the zero. */
export function hasLeadingZero(value: unknown): boolean {
  return typeof value === 'string' && /^-?0\d/.test(value)
}

/** Reads what people type into a form: outer spaces, any letter case, `+5`, `.5` and `1e3`. It never returns text. */
export function convertLoosely(schema: Schema, text: string): unknown {
  const word = text
    .trim()
    .toLowerCase()
    .replace(/^\+(?=[\d.])/, '')
    .replace(LOOSE_OFFSET, (_all, time, sign, hours, minutes) => `${time}${sign.trim() || '+'}${hours}:${minutes}`)
  const value = converterFor(schema)(word) ?? (FLOAT.test(word) ? typedScalar(schema, toExactNumber(word)) : undefined)
  return typeof value === 'string' ? undefined : value
}

/** Reads a boolean as people type it in a terminal: in any letter case, and as `y` or `n`. */
export function convertAnswer(schema: Schema, text: string): unknown {
  const word = text.toLowerCase()
  const answer = word === 'y' || word === 'n' ? word === 'y' : BOOLEANS.get(word)
  return answer === undefined ? undefined : typedScalar(schema, answer)
}

/** `1,500` is one and a half in some countries, and fifteen hundred in others. */
export function hasAmbiguousComma(schema: Schema, value: unknown): boolean {
  const isNumber = (schema.type === 'number' && !schema.enum) || schema['x-type'] === 'bigint'
  return isNumber && typeof value === 'string' && value.includes(',') && /^[-+]?[\d.,]*\d$/.test(value.trim())
}

/** Checks an already typed value, as from JSON, against a scalar schema. Dates and bigints arrive as text. */
export function typedScalar(schema: Schema, value: unknown): unknown {
  if (schema['x-type'] === 'file') return value instanceof File ? value : undefined
  if (schema['x-type'] === 'bigint' && Number.isSafeInteger(value)) return BigInt(value as number)
  if (schema['x-type']) return typeof value === 'string' ? converterFor(schema)(value) : undefined
  if (schema.enum) return schema.enum.find((choice) => choice === value)
  if (value === null) return schema.type === 'null' ? null : undefined
  if (typeof value === 'object' || typeof value !== schema.type) return undefined
  // JSON.parse reads 1e999 as Infinity.
  return typeof value === 'number' && !Number.isFinite(value) ? undefined : value
}
