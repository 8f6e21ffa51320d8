import { METHODS } from 'node:http'
import { suggest } from '../../support/suggest.js'
import { isObject, isPlainObject, toList } from '../../support/values.js'
import { problem, within, type Place, type Problem } from '../problems.js'
import { ANSWER_FIELDS, type AnswerOptions } from './answers.js'
import { ANYTHING, either, listOf, oneOf, readFields, TEXT, type Field } from './fields.js'
import { SHARED_FIELDS, type SharedOptions } from './shared.js'

export interface RouteOptions extends SharedOptions, AnswerOptions {
  use: unknown
  template: string | false
  method: string | string[]
  forward: string
  when: unknown
  query: unknown
  body: unknown
}

export const STANDARD_SCHEMA: Field = [
  (value) => (isObject(value) || typeof value === 'function') && '~standard' in value,
  'a Standard Schema, such as one from Zod or Valibot',
]

const ROUTE_FIELDS: Record<keyof RouteOptions, Field> = {
  ...SHARED_FIELDS,
  ...ANSWER_FIELDS,
  use: ANYTHING,
  template: either(TEXT, oneOf(false)),
  method: either(TEXT, [(value) => listOf(TEXT)[0](value) && (value as string[]).length > 0, 'a list of verbs']),
  forward: TEXT,
  when: ANYTHING,
  query: STANDARD_SCHEMA,
  body: STANDARD_SCHEMA,
}

/** Reads one route's keys, and checks that they name one target. */
export function readRouteOptions(
  pattern: string,
  definition: unknown,
  place: Place,
  problems: Problem[],
): Partial<RouteOptions> | undefined {
  if (!isPlainObject(definition)) return { use: definition ?? null }
  const known = problems.length
  const verb = Object.keys(definition).find((key) => METHODS.includes(key))
  if (verb) {
    problems.push(
      problem(
        'unknown-key',
        within(place, verb),
        `'${pattern}' has no key "${verb}".`,
        `Put the verbs under "use": { use: { ${verb}: ... } }.`,
      ),
    )
    return undefined
  }
  const options = readFields<RouteOptions>(definition, ROUTE_FIELDS, `'${pattern}'`, place, problems)
  if (problems.length > known) return undefined
  const targets = (['use', 'redirect', 'file', 'forward'] as const).filter((key) => key in options)
  if (options.template && targets[0] === undefined) return { ...options, use: options.template, template: undefined }
  const all = options.template && targets[0] !== 'use' ? [...targets, 'template'] : targets
  if (all.length === 1 || (all.length === 0 && options.status)) return options
  const message =
    all.length > 0
      ? `'${pattern}' has ${all.join(' and ')}, but a route has one target.`
      : `'${pattern}' has no target.`
  problems.push(
    problem('bad-target', place, message, 'Give it one of use, template, redirect, file, forward or status.'),
  )
  return undefined
}

/** Each `use` of a route with its verb, which is missing where the target decides. */
export function usesByVerb(
  options: Partial<RouteOptions>,
  place: Place,
  problems: Problem[],
): [string | undefined, unknown][] {
  const byVerb = isPlainObject(options.use) ? Object.entries(options.use) : undefined
  if (byVerb && (options.method || byVerb.length === 0)) {
    const message = options.method
      ? 'This route has both "method" and a "use" by verb.'
      : 'This route has a "use" with no verb in it.'
    problems.push(problem('bad-target', place, message, 'List each verb once, in "use": { GET: ..., POST: ... }.'))
    return []
  }
  if (!byVerb && !options.method) return [[undefined, options.use]]
  const pairs = byVerb ?? toList(options.method).map((verb): [string, unknown] => [verb, options.use])
  return pairs.flatMap(([written, use]): [string, unknown][] => {
    const verb = written === '*' ? written : METHODS.find((one) => one === written.toUpperCase())
    if (verb) return [[verb, use]]
    const fix = suggest(written, METHODS, "Use GET, POST, PUT, PATCH, DELETE or '*'.")
    problems.push(
      problem('bad-value', within(place, byVerb ? 'use' : 'method'), `"${written}" is not an HTTP verb.`, fix),
    )
    return []
  })
}
