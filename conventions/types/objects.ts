import { branchesOf, literalSchema, unionOf, type Schema } from './schema.js'
import { UnreadableType } from './unreadable.js'

export function objectSchema(properties: [string, Schema][], required: string[], others?: Schema): Schema {
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required: [...new Set(required)] }),
    ...(others && { additionalProperties: others }),
  }
}

function fieldsOf(schema: Schema, use: string): [string, Schema][] {
  if (schema.$ref) throw new UnreadableType(`${use} cannot take a type that is still being defined`)
  if (schema.type !== 'object') throw new UnreadableType(`${use} needs an object type`)
  return Object.entries(schema.properties ?? {})
}

/** For `extends` and merged interfaces: a later field replaces an earlier one. */
export function extend(parts: Schema[]): Schema {
  const required = parts.reduce<string[]>(
    (names, part) => [...names.filter((name) => !part.properties?.[name]), ...(part.required ?? [])],
    [],
  )
  const fields = parts.flatMap((part) => fieldsOf(part, '"extends"'))
  return objectSchema(fields, required, parts.findLast((part) => part.additionalProperties)?.additionalProperties)
}

export function intersect(left: Schema, right: Schema): Schema {
  if (left.anyOf || right.anyOf) {
    return unionOf(branchesOf(left).flatMap((one) => branchesOf(right).map((other) => intersect(one, other))))
  }
  const fields = new Map(fieldsOf(left, '"&"'))
  for (const [name, field] of fieldsOf(right, '"&"')) {
    const earlier = fields.get(name)
    fields.set(
      name,
      earlier && JSON.stringify(earlier) !== JSON.stringify(field) ? narrow(name, earlier, field) : field,
    )
  }
  const required = [...(left.required ?? []), ...(right.required ?? [])]
  return objectSchema([...fields], required, right.additionalProperties ?? left.additionalProperties)
}

function narrow(name: string, left: Schema, right: Schema): Schema {
  if (left.type === 'object' && right.type === 'object') return intersect(left, right)
  const agree = Object.entries(left).every(
    ([key, value]) =>
      key === 'description' ||
      !(key in right) ||
      `${JSON.stringify(value)}` === JSON.stringify(right[key as keyof Schema]),
  )
  if (agree && left.type && left.type === right.type) return { ...left, ...right }
  throw new UnreadableType(`both sides of "&" have a field "${name}", with different types`)
}

export function keysOf(schema: Schema): Schema {
  return literalSchema(fieldsOf(schema, '"keyof"').map(([name]) => name))
}

function namesIn(keys: Schema, use: string): string[] {
  if (!keys.enum) throw new UnreadableType(`${use} needs literal keys`)
  return keys.enum.map(String)
}

export function fieldAt(schema: Schema, key: Schema): Schema {
  if (schema.items && key.type === 'number') return schema.items
  const fields = new Map(fieldsOf(schema, 'An index'))
  const found = namesIn(key, 'An index').map((name) => {
    const field = fields.get(name)
    if (!field) throw new UnreadableType(`there is no field "${name}"`)
    return field
  })
  return unionOf(found)
}

function select(use: 'Pick' | 'Omit', schema: Schema, keys: Schema): Schema {
  const names = namesIn(keys, use)
  const kept = (name: string): boolean => names.includes(name) === (use === 'Pick')
  const fields = fieldsOf(schema, use).filter(([name]) => kept(name))
  if (use === 'Omit' && schema.additionalProperties) throw new UnreadableType('Omit cannot take a type with any key')
  return objectSchema(fields, (schema.required ?? []).filter(kept))
}

function record(keys: Schema, value: Schema): Schema {
  if (keys.type === 'string' && !keys.enum) return objectSchema([], [], value)
  const names = namesIn(keys, 'A Record whose keys are not strings')
  return objectSchema(
    names.map((name) => [name, value]),
    value['x-optional'] ? [] : names,
  )
}

/** A partial update must not bring back the defaults of the fields that it leaves out. */
function partial(schema: Schema): Schema {
  const fields = fieldsOf(schema, 'Partial').map(([name, field]): [string, Schema] => {
    const bare = { ...field }
    delete bare.default
    return [name, bare]
  })
  return objectSchema(fields, [], schema.additionalProperties)
}

function filterLiterals(use: 'Exclude' | 'Extract', from: Schema, listed: Schema): Schema {
  if (!from.enum || !listed.enum) throw new UnreadableType(`${use} needs unions of literals`)
  return literalSchema(from.enum.filter((value) => listed.enum!.includes(value) === (use === 'Extract')))
}

type Generic = (first: Schema, second: Schema) => Schema

/** TypeScript's own generic types that can be read, each with the number of arguments that it takes. */
export const GENERICS = new Map<string, [arity: number, Generic]>([
  ['Array', [1, (items) => ({ type: 'array', items })]],
  ['ReadonlyArray', [1, (items) => ({ type: 'array', items })]],
  ['Readonly', [1, (schema) => schema]],
  ['Partial', [1, (schema) => unionOf(branchesOf(schema).map(partial))]],
  ['Required', [1, (schema) => ({ ...schema, required: fieldsOf(schema, 'Required').map(([name]) => name) })]],
  ['NonNullable', [1, (schema) => unionOf(branchesOf(schema).filter(({ type }) => type !== 'null'))]],
  ['Pick', [2, (schema, keys) => select('Pick', schema, keys)]],
  ['Omit', [2, (schema, keys) => select('Omit', schema, keys)]],
  ['Record', [2, record]],
  ['Exclude', [2, (from, listed) => filterLiterals('Exclude', from, listed)]],
  ['Extract', [2, (from, listed) => filterLiterals('Extract', from, listed)]],
])
