import { METHODS } from 'node:http'
import { suggest } from '../../support/suggest.js'
import { isObject, isPlainObject, toList } from '../../support/values.js'
import { problem, within, type Problem, type SourceLocation } from '../problems.js'
import { ANYTHING, either, listOf, oneOf, readFields, TEXT, type Field } from './fields.js'
import { SHARED_FIELDS, type SharedOptions } from './options.js'
import { RESPONSE_FIELDS, type ResponseOptions } from './rules/response.js'

export interface RouteOptions extends SharedOptions, ResponseOptions {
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
  ...RESPONSE_FIELDS,
  use: ANYTHING,
  template: either(TEXT, oneOf(false)),
  method: either(TEXT, [(value) => listOf(TEXT)[0](value) && (value as string[]).length > 0, 'a list of verbs']),
  forward: TEXT,
  when: ANYTHING,
  query: STANDARD_SCHEMA,
  body: STANDARD_SCHEMA,
}

const TARGET_KEYS = ['use', 'redirect', 'file', 'forward'] as const

/** Reads one route's keys, and checks that they name one target. */
export function readRouteOptions(
  pattern: string,
  definition: unknown,
  location: SourceLocation,
  problems: Problem[],
): Partial<RouteOptions> | undefined {
  if (!isPlainObject(definition)) return { use: definition ?? null }
  const verb = Object.keys(definition).find((key) => METHODS.includes(key))
  if (verb) {
    const fix = `Put the verbs under "use": { use: { ${verb}: ... } }.`
    problems.push(problem('unknown-key', within(location, verb), `'${pattern}' has no key "${verb}".`, fix))
    return undefined
  }
  const known = problems.length
  const options = readFields<RouteOptions>(definition, ROUTE_FIELDS, `'${pattern}'`, location, problems)
  const targets = targetsOf(options)
  if (targets[0] === 'template') return { ...options, use: options.template, template: undefined }
  if (targets.length === 1 || (targets.length === 0 && options.status)) return options
  // The invalid key that was just reported may have been the target.
  if (problems.length > known) return undefined
  const error = targets.length > 0 ? `${targets.join(' and ')}, but a route has one target` : 'no target'
  const fix = 'Give it one of use, template, redirect, file, forward or status.'
  problems.push(problem('bad-target', location, `'${pattern}' has ${error}.`, fix))
  return undefined
}

/** `template` is a target of its own, unless it is there to render the data of a `use`. */
function targetsOf(options: Partial<RouteOptions>): string[] {
  const targets: string[] = TARGET_KEYS.filter((key) => key in options)
  const usesCode = 'use' in options && (typeof options.use !== 'string' || options.use.includes('@'))
  return options.template && !usesCode ? [...targets, 'template'] : targets
}

/** Each `use` of a route with its verb, which is missing where the target decides. */
export function usesByVerb(
  { use, method }: Partial<RouteOptions>,
  location: SourceLocation,
  problems: Problem[],
): [string | undefined, unknown][] {
  if (!isPlainObject(use)) {
    if (method === undefined) return [[undefined, use]]
    const pairs = toList(method).map((verb): [string, unknown] => [verb, use])
    return readVerbs(pairs, within(location, 'method'), problems)
  }
  const pairs = Object.entries(use)
  if (method === undefined && pairs.length > 0) return readVerbs(pairs, within(location, 'use'), problems)
  const message = `This route has ${pairs.length > 0 ? 'both "method" and a "use" by verb' : 'a "use" with no verb in it'}.`
  problems.push(problem('bad-target', location, message, 'List each verb once, in "use": { GET: ..., POST: ... }.'))
  return []
}

function readVerbs(pairs: [string, unknown][], location: SourceLocation, problems: Problem[]): [string, unknown][] {
  return pairs.flatMap(([written, use]): [string, unknown][] => {
    const verb = written.toUpperCase()
    if (verb === '*' || METHODS.includes(verb)) return [[verb, use]]
    const fix = suggest(written, METHODS, "Use GET, POST, PUT, PATCH, DELETE or '*'.")
    problems.push(problem('bad-value', location, `"${written}" is not an HTTP verb.`, fix))
    return []
  })
}
