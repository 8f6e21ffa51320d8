import { isPromise } from '../../../support/awaitable.js'
import { branchesOf, describeSchema, type Schema } from '../../schema/schema.js'
import { brokenRule, rulesOf } from '../../schema/validate/rules.js'
import { converterFor, isText } from '../../schema/validate/scalars.js'
import { wholeMatch } from './parse.js'
import type { Check } from './paths.js'

export type Constraint = string | RegExp | ((value: string) => boolean)

const functionKeys = new WeakMap<object, string>()
let functionCount = 0

export function constraintCheck(constraint: Constraint): Check {
  if (typeof constraint === 'function') return functionCheck(constraint)
  const expression = wholeMatch(constraint)
  return {
    key: String(expression),
    expected: `match ${constraint}`,
    pattern: /[^u]/.test(expression.flags) ? undefined : expression.source,
    test: (value) => expression.test(value),
  }
}

function functionCheck(constraint: (value: string) => unknown): Check {
  if (!functionKeys.has(constraint)) functionKeys.set(constraint, `function ${++functionCount}`)
  const test = (value: string): boolean => {
    const result = constraint(value)
    // A promise is truthy, so it would pass everything.
    if (isPromise(result))
      throw new Error('A constraint cannot be async. Look the value up in a binding or a middleware.')
    return Boolean(result)
  }
  return { key: functionKeys.get(constraint)!, expected: 'pass its constraint', test }
}

/** The check that a parameter's type makes, with its doc-tag rules. Plain text needs none. */
export function typeChecks(schema: Schema): Check[] {
  const branches = branchesOf(schema)
  const rules = branches.flatMap(rulesOf).map(([name, value]) => `@${name} ${String(value)}`)
  if (rules.length === 0 && branches.some(isText)) return []
  const convert = converterFor(schema)
  const expected = `be ${describeSchema(schema)}${rules.length > 0 ? ` (${rules.join(' ')})` : ''}`
  const converts = (text: string): boolean => convert(text) !== undefined
  const keepsRules = (text: string): boolean => {
    const value = convert(text)
    if (value === undefined) return false
    return branches.some((branch) => converterFor(branch)(text) === value && !brokenRule(branch, value))
  }
  return [{ key: expected, expected, isType: true, test: rules.length > 0 ? keepsRules : converts }]
}
