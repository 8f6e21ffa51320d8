import path from 'node:path'
import { isPlainObject, show, type Dictionary } from '../../../support/values.js'
import { problem, warning, within, type Problem, type SourceLocation } from '../../problems.js'
import { BOOLEAN, either, mapOf, oneOf, readFields, TEXT, type Field } from '../fields.js'
import { parseOrReport, type ParseContext } from '../parse-context.js'
import { parsePieces, placeholdersIn, suggestPlaceholder, type Piece, type Placeholder } from './placeholders.js'
import { parseDestination, placeholdersOfDestination, type RedirectTarget } from './redirect.js'

export interface ResponseOptions {
  redirect: string
  file: string
  status: number
  headers: Dictionary<string>
  cookies: Dictionary<WrittenCookie>
}

/** What a rule sends, or adds to what its target sends. */
export interface RuleResponse {
  /** As it was written. */
  redirect?: string
  destination?: RedirectTarget
  /** An absolute path. */
  file?: string
  status?: number
  headers: RuleHeader[]
  cookies: RuleCookie[]
  location: SourceLocation
}

type WrittenCookie = string | ({ value: string } & Dictionary)

export interface RuleHeader {
  /** In lower case. */
  name: string
  value: Piece[]
  /** Follows `value`, in a header that sends the browser somewhere. */
  destination?: RedirectTarget
}

interface RuleCookie {
  name: string
  value: Piece[]
  options: Dictionary
}

const COOKIE: Field = either(TEXT, [
  (value) => isPlainObject(value) && typeof value.value === 'string',
  '{ value, ...options }',
])

export const RESPONSE_FIELDS: Record<keyof ResponseOptions, Field> = {
  redirect: TEXT,
  file: TEXT,
  status: [
    (value) => Number.isInteger(value) && Number(value) >= 200 && Number(value) <= 599,
    'a number from 200 to 599',
  ],
  headers: mapOf(TEXT),
  cookies: mapOf(COOKIE),
}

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

export function readRuleResponse(
  options: Partial<ResponseOptions>,
  location: SourceLocation,
  context: ParseContext,
): RuleResponse | undefined {
  const { redirect, file, status, headers, cookies } = options
  const { problems } = context
  if ([redirect, file, status, headers, cookies].every((value) => value === undefined)) return undefined
  if (redirect !== undefined && status !== undefined && (status < 300 || status > 399)) {
    const message = `A redirect needs a status from 300 to 399, not ${status}.`
    problems.push(problem('bad-value', within(location, 'status'), message, 'Use 301, 302, 303, 307 or 308.'))
  }
  return {
    redirect,
    destination: redirect === undefined ? undefined : readDestination(redirect, within(location, 'redirect'), problems),
    file: file === undefined ? undefined : readFile(file, within(location, 'file'), context),
    status,
    headers: readHeaders(headers ?? {}, within(location, 'headers'), problems),
    cookies: readCookies(cookies ?? {}, within(location, 'cookies'), problems),
    location,
  }
}

function readFile(name: string, location: SourceLocation, { root, readings, problems }: ParseContext): string {
  const file = path.resolve(root, name)
  if (!readings.isFile(file)) {
    const message = `There is no file ${name}, so this rule answers 404.`
    problems.push(warning('missing-file', location, message, "Give its path from the app's root."))
  }
  return file
}

function placeholdersOf({ destination, headers, cookies }: RuleResponse): Placeholder[] {
  const destinations = [destination, ...headers.map((header) => header.destination)].filter((one) => one !== undefined)
  const values = [...headers, ...cookies].flatMap(({ value }) => value)
  return [...destinations.flatMap(placeholdersOfDestination), ...placeholdersIn(values)]
}

export function checkPlaceholders(response: RuleResponse, parameters: string[], subject: string): Problem[] {
  const unknown = placeholdersOf(response).filter(({ name, source }) => !source && !parameters.includes(name))
  return unknown.map(({ name }) => {
    const message = `${subject} fills in "${name}", which is neither a parameter of its path nor a value that "when" reads.`
    return problem('unknown-placeholder', response.location, message, suggestPlaceholder(name, parameters))
  })
}

function textLike(form: RegExp, expected: string): Field {
  return [(value) => typeof value === 'string' && form.test(value), expected]
}

function readDestination(to: string, location: SourceLocation, problems: Problem[]): RedirectTarget | undefined {
  return parseOrReport(parseDestination, to, location, problems)
}

function readHeaders(headers: Dictionary<string>, location: SourceLocation, problems: Problem[]): RuleHeader[] {
  return Object.entries(headers).map(([written, text]) => {
    const at = within(location, written)
    checkName(written, 'header', at, problems)
    const name = written.toLowerCase()
    if (name === 'location') return { name, value: [], destination: readDestination(text, at, problems) }
    const refresh = name === 'refresh' ? REFRESH.exec(text)?.groups : undefined
    if (!refresh) return { name, value: parsePieces(text) }
    return { name, value: parsePieces(refresh.delay!), destination: readDestination(refresh.to!, at, problems) }
  })
}

function readCookies(cookies: Dictionary<WrittenCookie>, location: SourceLocation, problems: Problem[]): RuleCookie[] {
  return Object.entries(cookies).map(([name, written]) => {
    const at = within(location, name)
    checkName(name, 'cookie', at, problems)
    const cookie = typeof written === 'string' ? { value: written } : written
    const { value, ...options } = readFields<Dictionary>(cookie, COOKIE_FIELDS, `The cookie "${name}"`, at, problems)
    return { name, value: parsePieces(String(value)), options }
  })
}

function checkName(name: string, kind: string, location: SourceLocation, problems: Problem[]): void {
  if (HTTP_TOKEN.test(name)) return
  const message = `${show(name)} cannot be the name of a ${kind}.`
  problems.push(problem('bad-value', location, message, 'Use letters, digits and hyphens.'))
}
