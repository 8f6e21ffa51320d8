import path from 'node:path'
import { isFile } from '../../support/paths.js'
import { suggest } from '../../support/suggest.js'
import { isPlainObject, show, type Dictionary } from '../../support/values.js'
import { problem, warning, within, type Place, type Problem } from '../problems.js'
import { KEYED_SOURCES, PLAIN_SOURCES, URL_PARTS, type Source } from './conditions.js'
import { ANYTHING, BOOLEAN, either, MAP, mapOf, oneOf, readFields, TEXT, type Field } from './fields.js'
import type { Reading } from './reading.js'

export interface AnswerOptions {
  redirect: string
  file: string
  status: number
  headers: Dictionary<string>
  cookies: Dictionary<string | ({ value: string } & Dictionary)>
}

/** What a rule sends, or adds to what its target sends. `file` is an absolute path. */
export interface Answer extends Partial<AnswerOptions> {
  place: Place
}

export const ANSWER_FIELDS: Record<keyof AnswerOptions, Field> = {
  redirect: TEXT,
  file: TEXT,
  status: [
    (value) => Number.isInteger(value) && Number(value) >= 200 && Number(value) <= 599,
    'a number from 200 to 599',
  ],
  headers: mapOf(TEXT),
  cookies: mapOf(
    either(TEXT, [(value) => isPlainObject(value) && typeof value.value === 'string', '{ value, ...options }']),
  ),
}

const COOKIE_FIELDS = {
  value: TEXT,
  path: TEXT,
  domain: TEXT,
  maxAge: [Number.isInteger, 'a whole number of seconds'] as Field,
  expires: [(value) => value instanceof Date, 'a Date'] as Field,
  httpOnly: BOOLEAN,
  secure: BOOLEAN,
  signed: BOOLEAN,
  partitioned: BOOLEAN,
  priority: ANYTHING,
  sameSite: either(BOOLEAN, oneOf('lax', 'strict', 'none', 'Lax', 'Strict', 'None')),
}
const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/

/** `{id}` or `{query.page}`, anywhere. */
export const PLACEHOLDER = /\{([a-z_$][\w$]*(?:\.[\w$.-]+)?)\}/gi
/** A redirect is a pattern, so before its query it also takes `:id`, `:id?` and `*rest`. */
export const PATH_PLACEHOLDER = /\\(.)|\{([a-z_$][\w$]*(?:\.[\w$.-]+)?)\}|[:*]([a-z_$][\w$]*)/gi

/** Splits a redirect where its query or hash starts. The `?` of an optional parameter is not that place. */
export function splitRedirect(to: string): [scheme: string, path: string, tail: string] {
  const scheme = /^[a-z][a-z\d+.-]*:/i.exec(to)?.[0] ?? ''
  const rest = to.slice(scheme.length).replace(/(\/:[a-z_$][\w$]*)\?(?=[/?#]|$)/gi, '[$1]')
  const end = rest.search(/[?#]|$/)
  return [scheme, rest.slice(0, end), rest.slice(end)]
}

export function sourceOfPlaceholder(name: string): Source | undefined {
  const [source = '', ...keys] = name.split('.')
  const key = keys.join('.')
  if (!(key ? KEYED_SOURCES : PLAIN_SOURCES).includes(source) || (source === 'url' && !URL_PARTS.includes(key)))
    return undefined
  return { source, key: source === 'header' ? key.toLowerCase() : key }
}

export function placeholdersOf({ redirect = '', headers = {}, cookies = {} }: Answer): string[] {
  const [, redirectPath, tail] = splitRedirect(redirect)
  const cookieValues = Object.values(cookies).map((cookie) => (typeof cookie === 'string' ? cookie : cookie.value))
  const inPath = [...redirectPath.matchAll(PATH_PLACEHOLDER)].flatMap((found) => found[2] ?? found[3] ?? [])
  const elsewhere = [tail, ...Object.values(headers), ...cookieValues].flatMap((text) => [
    ...text.matchAll(PLACEHOLDER),
  ])
  return [...inPath, ...elsewhere.map((found) => found[1]!)]
}

export function checkPlaceholders(answer: Answer, parameters: string[], subject: string): Problem[] {
  return placeholdersOf(answer)
    .filter((name) => !parameters.includes(name) && !sourceOfPlaceholder(name))
    .map((name) => {
      const key = name.split('.').slice(1).join('.')
      const known = [
        ...parameters,
        ...PLAIN_SOURCES,
        ...KEYED_SOURCES.map((source) => `${source}.${key}`),
        ...URL_PARTS.map((part) => `url.${part}`),
      ]
      const message = `${subject} fills in "${name}", which is neither a parameter of its path nor a value that "when" reads.`
      const fix = suggest(
        name,
        known.filter((one) => one !== name),
        'Write it as in {id}, {query.page} or {url.path}.',
      )
      return problem('unknown-placeholder', answer.place, message, fix)
    })
}

export function readAnswer(
  options: Partial<AnswerOptions>,
  place: Place,
  { root, problems }: Reading,
): Answer | undefined {
  const { redirect, status, headers, cookies } = options
  if ([redirect, options.file, status, headers, cookies].every((value) => value === undefined)) return undefined
  const refuse = (key: string, message: string, fix: string): number =>
    problems.push(problem('bad-value', within(place, key), message, fix))

  if (redirect !== undefined && status !== undefined && (status < 300 || status > 399)) {
    refuse('status', `A redirect needs a status from 300 to 399, not ${status}.`, 'Use 301, 302, 303, 307 or 308.')
  }
  for (const [key, names] of Object.entries({ headers, cookies })) {
    const bad = Object.keys(names ?? {}).find((name) => !HTTP_TOKEN.test(name))
    if (bad !== undefined) refuse(key, `${show(bad)} cannot be a name in "${key}".`, 'Use letters, digits and hyphens.')
  }
  for (const [name, cookie] of Object.entries(cookies ?? {})) {
    if (MAP[0](cookie))
      readFields(cookie, COOKIE_FIELDS, `The cookie "${name}"`, within(place, 'cookies', name), problems)
  }
  const file = options.file === undefined ? undefined : path.resolve(root, options.file)
  if (file !== undefined && !isFile(file)) {
    const message = `There is no file ${options.file}, so this rule answers 404.`
    problems.push(warning('missing-file', within(place, 'file'), message, "Give its path from the app's root."))
  }
  return { redirect, file, status, headers, cookies, place }
}
