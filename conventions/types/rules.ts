import type { Ajv, ErrorObject, ValidateFunction } from 'ajv'
import { once, requirePackage } from '../../support/require.js'
import { count } from '../../support/values.js'
import type { Schema } from './schema.js'

const RULES = ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems', 'pattern', 'format'] as const

const sharedAjv = once((): Ajv => {
  const ajv = new (requirePackage<{ Ajv: typeof Ajv }>('ajv').Ajv)({
    strict: false,
    validateSchema: false,
    meta: false,
  })
  requirePackage<(ajv: Ajv) => void>('ajv-formats')(ajv)
  return ajv
})
const bySchema = new WeakMap<Schema, ValidateFunction | null>()
// Ajv keeps all that it compiles, so the same rules must not be compiled again after each save.
const byRules = new Map<string, ValidateFunction>()

function compile(schema: Schema): ValidateFunction | null {
  const rules = Object.fromEntries(RULES.filter((rule) => rule in schema).map((rule) => [rule, schema[rule]]))
  const key = JSON.stringify(rules)
  if (key === '{}') return null
  if (!byRules.has(key)) byRules.set(key, sharedAjv().compile(rules))
  return byRules.get(key)!
}

function inWords({ keyword, params, message = 'is not valid' }: ErrorObject): string {
  const { limit, format } = params as { limit: number; format: string }
  const bound = keyword.startsWith('min') ? 'at least' : 'at most'
  if (keyword.endsWith('imum')) return `must be ${bound} ${limit}`
  if (keyword.endsWith('Length')) return `must have ${bound} ${count(limit, 'character')}`
  if (keyword.endsWith('Items')) return `must have ${bound} ${count(limit, 'item')}`
  return keyword === 'format' ? `must be a valid ${format}` : message
}

/** The doc-tag rule that a value of the right type breaks, in words. Ajv loads when a rule is first used. */
export function brokenRule(schema: Schema, value: unknown): string | undefined {
  let validate = bySchema.get(schema)
  if (validate === undefined) bySchema.set(schema, (validate = compile(schema)))
  return !validate || validate(value) ? undefined : inWords(validate.errors![0]!)
}
