import { suggest } from '../../support/suggest.js'
import { isPlainObject, show } from '../../support/values.js'
import { problem, within, type Place } from '../problems.js'
import type { Reading } from './reading.js'

export const KEYED_SOURCES: readonly string[] = ['query', 'header', 'cookie', 'body', 'env', 'url']
export const PLAIN_SOURCES: readonly string[] = ['method', 'contentType']
export const URL_PARTS: readonly string[] = ['scheme', 'host', 'port', 'path', 'query']

/** One value of a request: `query.page`, `method`. */
export interface Source {
  source: string
  key: string
}

/** A `when`, checked. `text` says it in words, for `routes` and `explain`. */
export type Condition = { text: string } & (
  | { kind: 'all' | 'any'; parts: Condition[] }
  | { kind: 'not'; part: Condition }
  | { kind: 'function'; run: (ctx: never) => unknown }
  | { kind: 'custom'; name: string; value: unknown }
  | ({ kind: 'test'; test: (value: string) => boolean } & Source)
)

type Test = [test: (value: string) => boolean, text: string]

const NEVER: Condition = { kind: 'any', parts: [], text: 'never' }
const TEST_FORMS = 'a string, a list, a RegExp, true, { matches }, { contains } or { equalsIgnoreCase }'

function expressionTest(source: string, flags: string): Test | undefined {
  try {
    const expression = new RegExp(source, flags.replace(/[gy]/g, ''))
    return [(value) => expression.test(value), `matches ${expression}`]
  } catch {
    return undefined
  }
}

function readTest(given: unknown): Test | undefined {
  if (typeof given === 'string' || typeof given === 'number')
    return [(value) => value === String(given), `is ${show(given)}`]
  if (given === true) return [(value) => value !== '', 'is not empty']
  if (given instanceof RegExp) return expressionTest(given.source, given.flags)
  if (Array.isArray(given)) {
    const tests = given.map(readTest).filter((test) => test !== undefined)
    if (tests.length === 0 || tests.length < given.length) return undefined
    return [(value) => tests.some(([test]) => test(value)), `is one of ${given.map(show).join(', ')}`]
  }
  const [[form, text] = [], extra] = isPlainObject(given) ? Object.entries(given) : []
  if (extra || typeof text !== 'string') return undefined
  if (form === 'matches') return expressionTest(text, '')
  if (form === 'contains') return [(value) => value.includes(text), `contains ${show(text)}`]
  if (form !== 'equalsIgnoreCase') return undefined
  return [(value) => value.toLowerCase() === text.toLowerCase(), `is ${show(text)} in any case`]
}

function combine(kind: 'all' | 'any', parts: Condition[]): Condition {
  if (parts.length === 1) return parts[0]!
  const texts = parts.map((part) => ('parts' in part ? `(${part.text})` : part.text))
  return { kind, parts, text: texts.join(kind === 'all' ? ' and ' : ' or ') || (kind === 'all' ? 'always' : 'never') }
}

export function readCondition(given: unknown, place: Place, reading: Reading): Condition {
  if (typeof given === 'function')
    return { kind: 'function', run: given as () => unknown, text: `${given.name || 'when'}(ctx)` }
  if (!isPlainObject(given))
    return refuse(reading, place, `A condition must be an object or a function, but is ${show(given)}.`)
  return combine(
    'all',
    Object.entries(given).map(([key, value]) => readKey(key, value, within(place, key), reading)),
  )
}

function refuse(
  reading: Reading,
  place: Place,
  message: string,
  fix = 'Write it as in { query: { page: true } }.',
): Condition {
  reading.problems.push(problem('unknown-condition', place, message, fix))
  return NEVER
}

function readKey(key: string, value: unknown, place: Place, reading: Reading): Condition {
  const readSource = (part: string, given: unknown, at: Place): Condition => {
    const label = part ? `${key}.${part}` : key
    if (key === 'url' && !URL_PARTS.includes(part))
      return refuse(reading, at, `A URL has no part "${part}".`, suggest(part, URL_PARTS))
    const [test, text] = readTest(key === 'method' ? upperCase(given) : given) ?? []
    if (!test)
      return refuse(reading, at, `${label} is tested with ${show(given)}, which is not a test.`, `Use ${TEST_FORMS}.`)
    return {
      kind: 'test',
      source: key,
      key: key === 'header' ? part.toLowerCase() : part,
      test,
      text: `${label} ${text}`,
    }
  }

  if (key === 'all' || key === 'any') {
    if (!Array.isArray(value))
      return refuse(reading, place, `"${key}" must be a list of conditions, but is ${show(value)}.`)
    return combine(
      key,
      value.map((part, index) => readCondition(part, within(place, index), reading)),
    )
  }
  if (key === 'not') {
    const part = readCondition(value, place, reading)
    return { kind: 'not', part, text: `not (${part.text})` }
  }
  if (PLAIN_SOURCES.includes(key)) return readSource('', value, place)
  if (KEYED_SOURCES.includes(key)) {
    if (!isPlainObject(value)) return refuse(reading, place, `"${key}" must map names to tests, but is ${show(value)}.`)
    return combine(
      'all',
      Object.entries(value).map(([part, given]) => readSource(part, given, within(place, part))),
    )
  }
  if (reading.conditionNames.includes(key)) return { kind: 'custom', name: key, value, text: `${key}: ${show(value)}` }
  const known = [...KEYED_SOURCES, ...PLAIN_SOURCES, 'any', 'all', 'not', ...reading.conditionNames]
  return refuse(reading, place, `"when" has no condition "${key}".`, suggest(key, known))
}

function upperCase(given: unknown): unknown {
  if (Array.isArray(given)) return given.map(upperCase)
  return typeof given === 'string' ? given.toUpperCase() : given
}

export function sourcesOf(condition: Condition): Source[] {
  if ('parts' in condition) return condition.parts.flatMap(sourcesOf)
  if (condition.kind === 'not') return sourcesOf(condition.part)
  return condition.kind === 'test' ? [condition] : []
}
