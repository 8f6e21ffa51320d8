import { isPlainObject, show, type Dictionary } from '../../support/values.js'
import { problem, within, type Place, type Problem } from '../problems.js'
import { parseDestination, type Destination } from './destinations.js'
import { BOOLEAN, either, oneOf, readFields, TEXT, type Field } from './fields.js'
import { parsePieces, type Piece } from './placeholders.js'
import { patternProblem } from './reading.js'

export type WrittenCookie = string | ({ value: string } & Dictionary)

export interface RuleHeader {
  /** In lower case. */
  name: string
  value: Piece[]
  /** Follows `value`, in a header that sends the browser somewhere. */
  destination?: Destination
}

export interface RuleCookie {
  name: string
  value: Piece[]
  options: Dictionary
}

function textLike(form: RegExp, wants: string): Field {
  return [(value) => typeof value === 'string' && form.test(value), wants]
}

export const COOKIE: Field = either(TEXT, [
  (value) => isPlainObject(value) && typeof value.value === 'string',
  '{ value, ...options }',
])

const COOKIE_FIELDS: Dictionary<Field> = {
  value: TEXT,
  path: textLike(/^\/[\x20-\x3a\x3d-\x7e]*$/, "a path, such as '/shop'"),
  domain: textLike(/^\.?[a-z\d-]+(\.[a-z\d-]+)*$/i, "a host name, such as 'example.com'"),
  maxAge: [Number.isInteger, 'a whole number of seconds'],
  expires: [(value) => value instanceof Date && !Number.isNaN(value.getTime()), 'a Date'],
  httpOnly: BOOLEAN,
  secure: BOOLEAN,
  signed: BOOLEAN,
  partitioned: BOOLEAN,
  priority: oneOf('low', 'medium', 'high', 'Low', 'Medium', 'High'),
  sameSite: either(BOOLEAN, oneOf('lax', 'strict', 'none', 'Lax', 'Strict', 'None')),
}

const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/
const REFRESH = /^(?<delay>[^;,]*[;,]\s*(?:url\s*=\s*)?)(?<quote>['"]?)(?<to>.+?)\k<quote>$/is

export function readDestination(to: string, place: Place, problems: Problem[]): Destination | undefined {
  try {
    return parseDestination(to)
  } catch (error) {
    problems.push(patternProblem(to, error, place))
    return undefined
  }
}

export function readHeaders(headers: Dictionary<string>, place: Place, problems: Problem[]): RuleHeader[] {
  return Object.entries(headers).map(([written, text]) => {
    const at = within(place, written)
    checkName(written, 'header', at, problems)
    const name = written.toLowerCase()
    if (name === 'location') return { name, value: [], destination: readDestination(text, at, problems) }
    const refresh = name === 'refresh' ? REFRESH.exec(text)?.groups : undefined
    if (!refresh) return { name, value: parsePieces(text) }
    return { name, value: parsePieces(refresh.delay!), destination: readDestination(refresh.to!, at, problems) }
  })
}

export function readCookies(cookies: Dictionary<WrittenCookie>, place: Place, problems: Problem[]): RuleCookie[] {
  return Object.entries(cookies).map(([name, given]) => {
    const at = within(place, name)
    checkName(name, 'cookie', at, problems)
    const cookie = typeof given === 'string' ? { value: given } : given
    const { value, ...options } = readFields<Dictionary>(cookie, COOKIE_FIELDS, `The cookie "${name}"`, at, problems)
    return { name, value: parsePieces(String(value)), options }
  })
}

function checkName(name: string, kind: string, place: Place, problems: Problem[]): void {
  if (HTTP_TOKEN.test(name)) return
  const message = `${show(name)} cannot be the name of a ${kind}.`
  problems.push(problem('bad-value', place, message, 'Use letters, digits and hyphens.'))
}
