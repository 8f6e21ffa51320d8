import { suggest } from '../../../support/suggest.js'
import { isPlainObject, show } from '../../../support/values.js'
import { problem, within, type SourceLocation } from '../../problems.js'
import type { ParseContext } from '../parse-context.js'
import { KEYED_SOURCES, PLAIN_SOURCES, sourceNamed, URL_PARTS, type RequestValue } from './placeholders.js'

export const BUILT_IN_CONDITIONS: readonly string[] = [...KEYED_SOURCES, ...PLAIN_SOURCES, 'any', 'all', 'not']

/** A parsed `when`. `text` describes it, for `wayfold routes` and `explain`. */
export type Condition = { text: string } & (
  | { kind: 'all' | 'any'; parts: Condition[] }
  | { kind: 'not'; part: Condition }
  | { kind: 'function'; run: (ctx: never) => unknown }
  | { kind: 'custom'; name: string; value: unknown }
  | ({ kind: 'test' } & ValueTest & RequestValue)
)

/** A `when`'s test of one request value, and its description. */
interface ValueTest {
  test: (value: string) => boolean
  text: string
}

/** These are case-insensitive in HTTP. */
const CASELESS = ['method', 'contentType', 'url.scheme', 'url.host']
const EXAMPLE = 'Write it as in { query: { page: true } }.'

const TEST_FORMS = 'a string, a list, a RegExp, true, { matches }, { contains } or { equalsIgnoreCase }'

export function readCondition(written: unknown, location: SourceLocation, context: ParseContext): Condition {
  if (typeof written === 'function')
    return { kind: 'function', run: written as () => unknown, text: `${written.name || 'when'}(ctx)` }
  if (!isPlainObject(written))
    return invalidCondition(context, location, `A condition must be an object or a function, but is ${show(written)}.`)
  const parts = Object.entries(written).map(([key, value]) => readKey(key, value, within(location, key), context))
  return combine('all', parts)
}

export function sourcesOf(condition: Condition): RequestValue[] {
  if ('parts' in condition) return condition.parts.flatMap(sourcesOf)
  if (condition.kind === 'not') return sourcesOf(condition.part)
  return condition.kind === 'test' ? [condition] : []
}

function readKey(key: string, value: unknown, location: SourceLocation, context: ParseContext): Condition {
  if (key === 'all' || key === 'any') return readList(key, value, location, context)
  if (key === 'not') {
    const part = readCondition(value, location, context)
    return { kind: 'not', part, text: `not (${part.text})` }
  }
  if (PLAIN_SOURCES.includes(key)) return readTest({ source: key, key: '' }, value, location, context)
  if (KEYED_SOURCES.includes(key)) return readKeyedTests(key, value, location, context)
  if (context.conditionNames.includes(key)) return { kind: 'custom', name: key, value, text: `${key}: ${show(value)}` }
  const fix = suggest(key, [...BUILT_IN_CONDITIONS, ...context.conditionNames])
  return invalidCondition(context, location, `"when" has no condition "${key}".`, fix)
}

function readList(kind: 'all' | 'any', list: unknown, location: SourceLocation, context: ParseContext): Condition {
  if (!Array.isArray(list))
    return invalidCondition(context, location, `"${kind}" must be a list of conditions, but is ${show(list)}.`)
  const parts = list.map((part, index) => readCondition(part, within(location, index), context))
  return combine(kind, parts)
}

function readKeyedTests(name: string, tests: unknown, location: SourceLocation, context: ParseContext): Condition {
  if (!isPlainObject(tests))
    return invalidCondition(context, location, `"${name}" must map names to tests, but is ${show(tests)}.`)
  const parts = Object.entries(tests).map(([key, written]) => {
    const source = sourceNamed(name, key)
    if (source) return readTest(source, written, within(location, key), context)
    const fix = name === 'url' ? suggest(key, URL_PARTS) : EXAMPLE
    return invalidCondition(context, within(location, key), `"${name}" has no part "${key}".`, fix)
  })
  return combine('all', parts)
}

function readTest(
  { source, key }: RequestValue,
  written: unknown,
  location: SourceLocation,
  context: ParseContext,
): Condition {
  const label = key ? `${source}.${key}` : source
  const read = readValueTest(written, CASELESS.includes(label))
  if (read) return { kind: 'test', source, key, test: read.test, text: `${label} ${read.text}` }
  const fix = written === false ? 'For "absent or empty", test with true inside "not".' : `Use ${TEST_FORMS}.`
  return invalidCondition(context, location, `${label} is tested with ${show(written)}, which is not a test.`, fix)
}

function combine(kind: 'all' | 'any', parts: Condition[]): Condition {
  if (parts.length === 0) return { kind, parts, text: kind === 'all' ? 'always' : 'never' }
  if (parts.length === 1) return parts[0]!
  const texts = parts.map((part) => ('parts' in part ? `(${part.text})` : part.text))
  return { kind, parts, text: texts.join(kind === 'all' ? ' and ' : ' or ') }
}

/** Reports a problem, and returns a condition that never holds. */
function invalidCondition(
  { problems }: ParseContext,
  location: SourceLocation,
  message: string,
  fix = EXAMPLE,
): Condition {
  problems.push(problem('unknown-condition', location, message, fix))
  return combine('any', [])
}

/** Returns `undefined` if `written` is not a test. With `ignoresCase`, strings are compared case-insensitively. */
function readValueTest(written: unknown, ignoresCase: boolean): ValueTest | undefined {
  if (typeof written === 'string' || typeof written === 'number')
    return { test: equalTo(String(written), ignoresCase), text: `is ${show(written)}` }
  if (written === true) return { test: (value) => value !== '', text: 'is not empty' }
  if (written instanceof RegExp) return expressionTest(written.source, written.flags)
  if (Array.isArray(written)) return listTest(written, ignoresCase)
  const entries = isPlainObject(written) ? Object.entries(written) : []
  return entries.length === 1 ? namedTest(...entries[0]!) : undefined
}

function equalTo(wanted: string, ignoresCase: boolean): ValueTest['test'] {
  if (!ignoresCase) return (value) => value === wanted
  const lowerCase = wanted.toLowerCase()
  return (value) => value.toLowerCase() === lowerCase
}

function expressionTest(source: string, flags: string): ValueTest | undefined {
  try {
    // With `g` or `y`, a RegExp would start each request where the last one ended.
    const expression = new RegExp(source, flags.replace(/[gy]/g, ''))
    return { test: (value) => expression.test(value), text: `matches ${expression}` }
  } catch {
    return undefined
  }
}

function listTest(items: unknown[], ignoresCase: boolean): ValueTest | undefined {
  const tests = items.flatMap((item) => readValueTest(item, ignoresCase) ?? [])
  if (tests.length === 0 || tests.length < items.length) return undefined
  return { test: (value) => tests.some(({ test }) => test(value)), text: `is one of ${items.map(show).join(', ')}` }
}

function namedTest(form: string, operand: unknown): ValueTest | undefined {
  if (typeof operand !== 'string') return undefined
  switch (form) {
    case 'matches':
      return expressionTest(operand, '')
    case 'contains':
      return { test: (value) => value.includes(operand), text: `contains ${show(operand)}` }
    case 'equalsIgnoreCase':
      return { test: equalTo(operand, true), text: `is ${show(operand)} in any case` }
    default:
      return undefined
  }
}
