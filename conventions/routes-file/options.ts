import { types } from 'node:util'
import { show, type Dictionary } from '../../support/values.js'
import { problem, within, type Problem, type SourceLocation } from '../problems.js'
import type { Constraint } from '../router/patterns/checks.js'
import { wholeMatch } from '../router/patterns/parse.js'
import { AMOUNT, either, LIST, MAP, mapOf, TEXT, type Field } from './fields.js'

/** The keys that blocks and routes both have. */
export interface SharedOptions {
  subdomain: string | RegExp
  name: string
  middleware: unknown[]
  without: unknown[]
  constraints: Dictionary<Constraint>
  defaults: Dictionary<string | number | boolean>
  meta: Dictionary
  bodyLimit: number
}

/** What can stand before the app's host. */
export const SUBDOMAIN_LABELS = /^[\w-]+(\.[\w-]+)*$/

const REGEXP: Field = [(value) => value instanceof RegExp, 'a RegExp']

function isConstraint(value: unknown): boolean {
  if (typeof value === 'function') return !types.isAsyncFunction(value)
  if (typeof value !== 'string') return value instanceof RegExp
  try {
    return Boolean(wholeMatch(value))
  } catch {
    return false
  }
}

export const SHARED_FIELDS: Record<keyof SharedOptions, Field> = {
  subdomain: either(TEXT, REGEXP),
  name: [
    (value) => typeof value === 'string' && /^[^\s.*?|[\]]+(\.[^\s.*?|[\]]+)*$/.test(value),
    'words joined by dots',
  ],
  middleware: LIST,
  without: LIST,
  constraints: mapOf([isConstraint, "a RegExp, a valid RegExp's source or a function that is not async"]),
  defaults: mapOf([(value) => ['string', 'number', 'boolean'].includes(typeof value), 'a string']),
  meta: MAP,
  bodyLimit: AMOUNT,
}

export function asText(defaults: SharedOptions['defaults'] = {}): Dictionary<string> {
  return Object.fromEntries(Object.entries(defaults).map(([name, value]) => [name, String(value)]))
}

export type Subdomain = { text: string } & (
  | { kind: 'any' }
  | { kind: 'literal' }
  | { kind: 'expression'; expression: RegExp }
  | { kind: 'parameter'; name: string }
)

export function readSubdomain(
  given: string | RegExp | undefined,
  owner: SourceLocation,
  problems: Problem[],
): Subdomain | undefined {
  if (given === undefined) return undefined
  if (given instanceof RegExp) {
    const caseless = new RegExp(given.source, given.ignoreCase ? given.flags : `${given.flags}i`)
    return { kind: 'expression', text: String(given), expression: wholeMatch(caseless) }
  }
  if (given === '*') return { kind: 'any', text: given }
  const name = /^:([a-z_$][\w$]*)$|^\{([a-z_$][\w$]*)\}$/i.exec(given)?.slice(1).join('')
  if (name) return { kind: 'parameter', text: `:${name}`, name }
  if (SUBDOMAIN_LABELS.test(given)) return { kind: 'literal', text: given.toLowerCase() }
  const message = `${show(given)} is not a subdomain. One is a literal, a RegExp, a ":parameter" or "*".`
  const fix = `Write just what stands before the app's host, as in 'api'.`
  problems.push(problem('bad-value', within(owner, 'subdomain'), message, fix))
  return undefined
}
