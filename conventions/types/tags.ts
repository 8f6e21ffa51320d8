import { requirePackage } from '../../support/require.js'
import { suggest } from '../../support/suggest.js'
import type { Doc } from '../source/docs.js'
import { converterFor } from './scalars.js'
import { branchesOf, describeSchema, isAnything, type Schema } from './schema.js'
import { UnreadableType } from './unreadable.js'

type Rule = (schema: Schema, value: string, tag: string) => Schema | undefined

function numberIn(value: string, tag: string): number {
  const number = converterFor({ type: 'number' })(value.split(/\s/)[0]!)
  if (number === undefined) throw new UnreadableType(`@${tag} needs a number, not "${value}"`)
  return number as number
}

const bound: Rule = (schema, value, tag) =>
  schema.type === 'number' ? { ...schema, [tag]: numberIn(value, tag) } : undefined

const length: Rule = (schema, value, tag) => {
  const amount = numberIn(value, tag)
  if (!Number.isInteger(amount) || amount < 0) throw new UnreadableType(`@${tag} needs a whole number, not ${amount}`)
  if (schema.type === 'array') return { ...schema, [tag.replace('Length', 'Items')]: amount }
  return isPlainString(schema) ? { ...schema, [tag]: amount } : undefined
}

const pattern: Rule = (schema, value) => {
  const source = value.split('\n')[0]!
  try {
    new RegExp(source, 'u')
  } catch (error) {
    throw new UnreadableType(`@pattern is not a regular expression: ${(error as Error).message}`)
  }
  return isPlainString(schema) ? { ...schema, pattern: source } : undefined
}

const format: Rule = (schema, value) => {
  const name = value.split(/\s/)[0]!
  const { formatNames } = requirePackage<{ formatNames: string[] }>('ajv-formats/dist/formats.js')
  if (!formatNames.includes(name)) throw new UnreadableType(`@format ${name} is unknown. ${suggest(name, formatNames)}`)
  const forNumbers = ['int32', 'int64', 'float', 'double'].includes(name)
  return schema.type === (forNumbers ? 'number' : 'string') ? { ...schema, format: name } : undefined
}

const RULES = new Map<string, Rule>([
  ['minimum', bound],
  ['maximum', bound],
  ['minLength', length],
  ['maxLength', length],
  ['pattern', pattern],
  ['format', format],
])

function isPlainString(schema: Schema): boolean {
  return schema.type === 'string' && !schema['x-type']
}

/** Puts a rule on the branches that it fits, or on a list's items. Gives nothing if it fits nowhere. */
function applyRule(schema: Schema, rule: Rule, value: string, tag: string): Schema | undefined {
  if (schema.anyOf) {
    const ruled = schema.anyOf.map((branch) => applyRule(branch, rule, value, tag))
    const anyOf = schema.anyOf.map((branch, index) => ruled[index] ?? branch)
    return ruled.some(Boolean) ? { ...schema, anyOf } : undefined
  }
  const ruled = rule(schema, value, tag)
  const items = !ruled && schema.items && applyRule(schema.items, rule, value, tag)
  return items ? { ...schema, items } : ruled
}

function defaultIn(schema: Schema, written: string): unknown {
  const text = written.split('\n')[0]!.replace(/^(['"`])(.*)\1$/, '$2')
  const converted = converterFor(schema)(text)
  // The default is checked like any input when it is used, and JSON holds dates and big numbers as text.
  if (converted !== undefined) return typeof converted === 'object' || typeof converted === 'bigint' ? text : converted
  try {
    const value: unknown = JSON.parse(written.replaceAll("'", '"'))
    const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value
    if (isAnything(schema) || branchesOf(schema).some((branch) => branch.type === type && !branch.enum)) return value
  } catch {
    // Reported below, with what the type allows.
  }
  throw new UnreadableType(`@default ${written} is not ${describeSchema(schema)}`)
}

/** A rule that cannot apply is refused: dropping it would let values through that the author meant to stop. */
export function withDoc(schema: Schema, doc: Doc | undefined): Schema {
  if (!doc) return schema
  let result: Schema = doc.text ? { ...schema, description: doc.text } : { ...schema }
  for (const [tag, value] of doc.tags) {
    const rule = RULES.get(tag)
    if (rule) {
      const ruled = applyRule(result, rule, value, tag)
      if (!ruled) throw new UnreadableType(`@${tag} cannot apply to ${describeSchema(schema)}`)
      result = ruled
    } else if (tag === 'default') result.default = defaultIn(schema, value)
    else if (tag === 'short') result['x-short'] = value.replace(/^-/, '')
    else if (tag === 'count') result['x-count'] = true
  }
  return result
}
