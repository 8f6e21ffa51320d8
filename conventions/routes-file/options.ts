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

export type Subdomain = { text: string } & (
  | { kind: 'any' }
  | { kind: 'literal' }
  | { kind: 'expression'; expression: RegExp }
  | { kind: 'parameter'; name: string }
)

/** The syntax of a subdomain. */
export const SUBDOMAIN_LABELS = /^[\w-]+(\.[\w-]+)*$/

const REGEXP: Field = [(value) => value instanceof RegExp, 'a RegExp']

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

function isConstraint(value: unknown): boolean {
  if (typeof value === 'function') return !types.isAsyncFunction(value)
  if (typeof value !== 'string') return value instanceof RegExp
  try {
    return Boolean(wholeMatch(value))
  } catch {
    return false
  }
}

export function asText(defaults: SharedOptions['defaults'] = {}): Dictionary<string> {
  return Object.fromEntries(Object.entries(defaults).map(([name, value]) => [name, String(value)]))
}

export function readSubdomain(
  written: string | RegExp | undefined,
  owner: SourceLocation,
  problems: Problem[],
): Subdomain | undefined {
  if (written === undefined) return undefined
  if (written instanceof RegExp) {
    const caseless = new RegExp(written.source, written.ignoreCase ? written.flags : `${written.flags}i`)
    return { kind: 'expression', text: String(written), expression: wholeMatch(caseless) }
  }
  if (written === '*') return { kind: 'any', text: written }
  const name = /^:([a-z_$][\w$]*)$|^\{([a-z_$][\w$]*)\}$/i.exec(written)?.slice(1).join('')
  if (name) return { kind: 'parameter', text: `:${name}`, name }
  if (SUBDOMAIN_LABELS.test(written)) return { kind: 'literal', text: written.toLowerCase() }
  const message = `${show(written)} is not a subdomain. One is a literal, a RegExp, a ":parameter" or "*".`
  const fix = `Write just what stands before the app's host, as in 'api'.`
  problems.push(problem('bad-value', within(owner, 'subdomain'), message, fix))
  return undefined
}
