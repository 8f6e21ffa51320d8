import { branchesOf, literalSchema, TEXT, unionOf, UnreadableType, type Schema } from '../schema.js'
import { fieldsOf, namesIn, objectSchema } from './objects.js'

const NUMBER_KEYS: Schema = { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' }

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

/** It takes as many type arguments as it has parameters. */
type Generic = (...types: Schema[]) => Schema

/** TypeScript's own generics that hold a type whole, and so can take one that is still being read. */
export const CONTAINERS = new Map<string, Generic>([
  ['Array', listOf],
  ['ReadonlyArray', listOf],
  ['Readonly', (schema) => schema],
  ['Record', record],
])

/** Those that look inside a type. */
export const UTILITIES = new Map<string, Generic>([
  ['Partial', (schema) => unionOf(branchesOf(schema).map(partial))],
  ['Required', (schema) => unionOf(branchesOf(schema).map(required))],
  ['NonNullable', nonNullable],
  ['Pick', pick],
  ['Omit', omit],
  ['Exclude', (from, listed) => filterLiterals('Exclude', from, listed)],
  ['Extract', (from, listed) => filterLiterals('Extract', from, listed)],
])
