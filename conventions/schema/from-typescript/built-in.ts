import { BIGINT, branchesOf, literalSchema, TEXT, unionOf, UnreadableType, type Schema } from '../schema.js'
import { fieldsOf, namesIn, objectSchema } from './objects.js'

/** The function's `length` is the number of type arguments. */
type Generic = (...types: Schema[]) => Schema

const FILE: Schema = { type: 'string', format: 'binary', 'x-type': 'file' }
const CONTEXT: Schema = { 'x-type': 'context' }

/** By the type of their node in the syntax tree. */
export const KEYWORDS = new Map<string, Schema>([
  ['TSStringKeyword', TEXT],
  ['TSNumberKeyword', { type: 'number' }],
  ['TSBooleanKeyword', { type: 'boolean' }],
  ['TSBigIntKeyword', BIGINT],
  ['TSNullKeyword', { type: 'null' }],
  ['TSAnyKeyword', {}],
  ['TSUnknownKeyword', {}],
])

const GLOBALS = new Map<string, Schema>([
  ['Date', { type: 'string', format: 'date-time', 'x-type': 'date' }],
  ['File', FILE],
  ['Context', CONTEXT],
])

const NUMBER_KEYS: Schema = { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' }

/** Built-in generics that only wrap their argument, and so accept a type that is still being read. */
export const CONTAINERS = new Map<string, Generic>([
  ['Array', listOf],
  ['ReadonlyArray', listOf],
  ['Readonly', (schema) => schema],
  ['Record', record],
])

/** Built-in generics that inspect their argument. */
export const UTILITIES = new Map<string, Generic>([
  ['Partial', (schema) => unionOf(branchesOf(schema).map(partial))],
  ['Required', (schema) => unionOf(branchesOf(schema).map(required))],
  ['NonNullable', nonNullable],
  ['Pick', pick],
  ['Omit', omit],
  ['Exclude', (from, listed) => filterLiterals('Exclude', from, listed)],
  ['Extract', (from, listed) => filterLiterals('Extract', from, listed)],
])

export function globalType(name: string): Schema {
  const schema = GLOBALS.get(name)
  if (!schema) throw new UnreadableType(`${name} is not declared at the top level of one of the app's own files`)
  return schema
}

/** The few types that are known although they come from a package. */
export function packageType(written: string, { from, name }: { from: string; name: string }): Schema {
  if (name === 'File' && /^(node:)?buffer$/.test(from)) return FILE
  if (name === 'Context' && from === 'wayfold') return CONTEXT
  throw new UnreadableType(`${written} comes from "${from}", which is not one of the app's own files`)
}

export function listOf(items: Schema): Schema {
  return { type: 'array', items }
}

/** A `Record`, or an index signature. */
export function record(keys: Schema, value: Schema): Schema {
  if (keys.enum || keys['x-type'] || (keys.type !== 'string' && keys.type !== 'number')) {
    const names = namesIn(keys, 'A Record whose keys are not strings or numbers')
    const fields = names.map((name): [string, Schema] => [name, value])
    return objectSchema(fields, value['x-optional'] ? [] : names)
  }
  const propertyNames = keys.type === 'number' ? NUMBER_KEYS : keys
  return objectSchema([], [], { additionalProperties: value, ...(keys !== TEXT && { propertyNames }) })
}

function withFields(schema: Schema, use: string, isKept: (name: string) => boolean): Schema {
  const fields = fieldsOf(schema, use).filter(([name]) => isKept(name))
  return objectSchema(fields, (schema.required ?? []).filter(isKept))
}

function pick(schema: Schema, keys: Schema): Schema {
  const names = namesIn(keys, 'Pick')
  const picked = withFields(schema, 'Pick', (name) => names.includes(name))
  const missing = names.find((name) => !Object.hasOwn(picked.properties!, name))
  if (missing !== undefined) throw new UnreadableType(`there is no field "${missing}" to pick`)
  return picked
}

function omit(schema: Schema, keys: Schema): Schema {
  if (schema.additionalProperties) throw new UnreadableType('Omit cannot take a type with any key')
  const names = namesIn(keys, 'Omit')
  return withFields(schema, 'Omit', (name) => !names.includes(name))
}

/** A partial update must not bring back the defaults of the fields that it leaves out. */
function partial(schema: Schema): Schema {
  const fields = fieldsOf(schema, 'Partial').map(([name, field]): [string, Schema] => {
    const bare = { ...field }
    delete bare.default
    return [name, bare]
  })
  return objectSchema(fields, [], schema)
}

function required(schema: Schema): Schema {
  return { ...schema, required: fieldsOf(schema, 'Required').map(([name]) => name) }
}

export function nonNullable(schema: Schema): Schema {
  const filled = { ...unionOf(branchesOf(schema).filter(({ type }) => type !== 'null')) }
  delete filled['x-optional']
  return filled
}

function filterLiterals(use: 'Exclude' | 'Extract', from: Schema, listed: Schema): Schema {
  if (!from.enum || !listed.enum) throw new UnreadableType(`${use} needs unions of literals`)
  return literalSchema(from.enum.filter((value) => listed.enum!.includes(value) === (use === 'Extract')))
}
