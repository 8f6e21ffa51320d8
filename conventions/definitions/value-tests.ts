import { isPlainObject, show } from '../../support/values.js'

/** What a `when` asks of one value, and the same in words. */
export interface ValueTest {
  test: (value: string) => boolean
  text: string
}

export const TEST_FORMS = 'a string, a list, a RegExp, true, { matches }, { contains } or { equalsIgnoreCase }'

/** Nothing, if `given` is not a test. With `ignoresCase`, a string is compared in any letter case. */
export function readValueTest(given: unknown, ignoresCase: boolean): ValueTest | undefined {
  if (typeof given === 'string' || typeof given === 'number')
    return { test: equalTo(String(given), ignoresCase), text: `is ${show(given)}` }
  if (given === true) return { test: (value) => value !== '', text: 'is not empty' }
  if (given instanceof RegExp) return expressionTest(given.source, given.flags)
  if (Array.isArray(given)) return listTest(given, ignoresCase)
  const entries = isPlainObject(given) ? Object.entries(given) : []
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
