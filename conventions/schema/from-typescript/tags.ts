import { nearMisses, suggest } from '../../../support/suggest.js'
import type { Doc } from '../../scan/docs.js'
import { describeSchema, isAnything, UnreadableType, type Schema } from '../schema.js'
import { knownFormats } from '../validate/rules.js'
import { converterFor } from '../validate/scalars.js'
import { validateDefault } from '../validate/validate.js'
import { withFileTag } from './file-tags.js'

/** Returns the schema with the rule added, or `undefined` if the rule does not apply to that type. */
type Rule = (schema: Schema, value: string, tag: string) => Schema | undefined

const NUMBER: Schema = { type: 'number' }
const NUMBER_FORMATS = ['int32', 'int64', 'float', 'double']

function firstWord(value: string): string {
  return value.split(/\s/)[0]!
}

function numberIn(value: string, tag: string): number {
  const number = converterFor(NUMBER)(firstWord(value))
  if (number === undefined) throw new UnreadableType(`@${tag} needs a number, not "${value}"`)
  return number as number
}

function isPlainString(schema: Schema): boolean {
  return schema.type === 'string' && !schema['x-type']
}

const bound: Rule = (schema, value, tag) => {
  const isNumber = schema.type === 'number' || schema['x-type'] === 'bigint'
  return isNumber ? { ...schema, [tag]: numberIn(value, tag) } : undefined
}

const length: Rule = (schema, value, tag) => {
  const amount = numberIn(value, tag)
  if (!Number.isInteger(amount) || amount < 0) throw new UnreadableType(`@${tag} needs a whole number, not ${amount}`)
  if (schema.type === 'array') return { ...schema, [tag.replace('Length', 'Items')]: amount }
  return isPlainString(schema) ? { ...schema, [tag]: amount } : undefined
}

const pattern: Rule = (schema, value) => {
  const source = value.split('\n')[0]!
  if (source === '') throw new UnreadableType('@pattern needs a regular expression')
  try {
    new RegExp(source, 'u')
  } catch (error) {
    throw new UnreadableType(`@pattern is not a regular expression: ${(error as Error).message}`)
  }
  return isPlainString(schema) ? { ...schema, pattern: source } : undefined
}

const format: Rule = (schema, value) => {
  const name = firstWord(value)
  const formatNames = knownFormats()
  if (!formatNames.includes(name)) {
    throw new UnreadableType(`@format ${name} is unknown (${suggest(name, formatNames)})`)
  }
  const fitsType = NUMBER_FORMATS.includes(name) ? schema.type === 'number' : isPlainString(schema)
  const describesDate = schema['x-type'] === 'date' && (name === 'date' || name === 'date-time')
  return fitsType || describesDate ? { ...schema, format: name } : undefined
}

const RULES = new Map<string, Rule>([
  ['minimum', bound],
  ['maximum', bound],
  ['minLength', length],
  ['maxLength', length],
  ['pattern', pattern],
  ['format', format],
])

/** Adds a rule to the branches that it applies to, or to a list's items. Returns `undefined` if there are none. */
function applyRule(schema: Schema, apply: (schema: Schema) => Schema | undefined): Schema | undefined {
  if (schema.anyOf) {
    const ruled = schema.anyOf.map((branch) => applyRule(branch, apply))
    const anyOf = schema.anyOf.map((branch, index) => ruled[index] ?? branch)
    return ruled.some(Boolean) ? { ...schema, anyOf } : undefined
  }
  const ruled = apply(schema)
  const items = !ruled && schema.items && applyRule(schema.items, apply)
  return items ? { ...schema, items } : ruled
}

/** A misspelt or inapplicable rule is an error: ignoring it would accept input that its author meant to reject. */
function withTag(schema: Schema, [tag, value]: Doc['tags'][number]): Schema {
  if (tag === 'default') return { ...schema, default: readDefault(schema, value) }
  if (tag === 'short') return { ...schema, 'x-short': value.replace(/^-/, '') }
  if (tag === 'count') return { ...schema, 'x-count': true }
  const rule = RULES.get(tag)
  if (!rule) {
    const [meant] = nearMisses(tag, RULES.keys())
    if (meant) throw new UnreadableType(`@${tag} is not a rule, but @${meant} is`)
    return withFileTag(schema, tag, value, (change) =>
      applyRule(schema, (part) => (part['x-type'] === 'file' ? change(part) : undefined)),
    )
  }
  const ruled = applyRule(schema, (part) => rule(part, value, tag))
  if (!ruled) throw new UnreadableType(`@${tag} cannot apply to ${describeSchema(schema)}`)
  return ruled
}

export function withDoc(schema: Schema, doc: Doc | undefined): Schema {
  if (!doc) return schema
  // Several `@accept` tags in one comment make one list.
  const accepted = doc.tags.filter(([tag]) => tag === 'accept').map(([, value]) => value.split('\n')[0])
  const tags = doc.tags.filter(([tag]) => tag !== 'accept')
  if (accepted.length > 0) tags.push(['accept', accepted.join(' ')])
  return tags.reduce(withTag, doc.text ? { ...schema, description: doc.text } : schema)
}

function asJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** The value after `@default`, in the form that JSON would hold it. It may be JSON, single-quoted, or a bare word. */
function readDefault(schema: Schema, written: string): unknown {
  const line = written.split('\n')[0]!
  const word = line.replace(/^(['"`])(.*)\1$/, '$2')
  const converted = isAnything(schema) ? word : converterFor(schema)(word)
  const readings = [
    ...[written, line].flatMap((text) => [asJson(text), asJson(text.replaceAll("'", '"'))]),
    typeof converted === 'object' || typeof converted === 'bigint' ? word : converted,
  ]
  const value = readings.find(
    (one) => one !== undefined && validateDefault({ ...schema, default: one }).errors.length === 0,
  )
  if (value === undefined) throw new UnreadableType(`@default ${written} is not ${describeSchema(schema)}`)
  return value
}
