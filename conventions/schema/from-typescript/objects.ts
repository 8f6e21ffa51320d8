import { ownValue } from '../../../support/values.js'
import { branchesOf, literalSchema, TEXT, unionOf, UnreadableType, type Schema } from '../schema.js'

const MAX_BRANCHES = 1000

/** `open` is the schema whose index signature the new one takes over. */
export function objectSchema(fields: [string, Schema][], required: string[], open: Schema = {}): Schema {
  if (fields.some(([name]) => name === '__proto__')) throw new UnreadableType('no field can be named __proto__')
  const { additionalProperties, propertyNames } = open
  return {
    type: 'object',
    properties: Object.fromEntries(fields),
    ...(required.length > 0 && { required: [...new Set(required)] }),
    ...(additionalProperties && { additionalProperties }),
    ...(propertyNames && { propertyNames }),
  }
}

export function fieldsOf(schema: Schema, use: string): [string, Schema][] {
  if (schema.type !== 'object') throw new UnreadableType(`${use} needs an object type`)
  return Object.entries(schema.properties ?? {})
}

export function namesIn(keys: Schema, use: string): string[] {
  if (!keys.enum) throw new UnreadableType(`${use} needs literal keys`)
  return keys.enum.map(String)
}

/** For `extends` and merged interfaces: a later field replaces an earlier one. */
export function extend(...parts: Schema[]): Schema {
  const fields = parts.flatMap((part) => fieldsOf(part, '"extends"'))
  let required: string[] = []
  for (const part of parts) {
    required = [...required.filter((name) => !ownValue(part.properties, name)), ...(part.required ?? [])]
  }
  const open = parts.findLast((part) => part.additionalProperties)
  return objectSchema(fields, required, open)
}

export function intersect(left: Schema, right: Schema): Schema {
  if (left.anyOf || right.anyOf) {
    const [ones, others] = [branchesOf(left), branchesOf(right)]
    if (ones.length * others.length > MAX_BRANCHES) throw new UnreadableType('it expands to too many types')
    return unionOf(ones.flatMap((one) => others.map((other) => intersect(one, other))))
  }
  const fields = new Map(fieldsOf(left, '"&"'))
  for (const [name, field] of fieldsOf(right, '"&"')) {
    const earlier = fields.get(name)
    fields.set(name, earlier ? narrow(name, earlier, field) : field)
  }
  if (left.additionalProperties && right.additionalProperties) {
    throw new UnreadableType('both sides of "&" take any key')
  }
  const required = [...(left.required ?? []), ...(right.required ?? [])]
  return objectSchema([...fields], required, right.additionalProperties ? right : left)
}

/** A field that both sides of `&` have. It keeps the rules of both. */
function narrow(name: string, left: Schema, right: Schema): Schema {
  const isSame = (one: unknown, other: unknown): boolean => JSON.stringify(one) === JSON.stringify(other)
  if (isSame(left, right)) return left
  if (left.type === 'object' && right.type === 'object') return intersect(left, right)
  const common = left.enum?.filter((value) => right.enum?.includes(value))
  if (common?.length) return { ...left, ...right, ...literalSchema(common) }
  const shared = (Object.keys(left) as (keyof Schema)[]).filter((key) => key !== 'description' && key in right)
  const isOneKind = left.type === right.type && left['x-type'] === right['x-type'] && !left.$ref === !right.$ref
  if (isOneKind && shared.every((key) => isSame(left[key], right[key]))) return { ...left, ...right }
  throw new UnreadableType(`both sides of "&" have a field "${name}", with different types`)
}

export function keysOf(schema: Schema): Schema {
  const names = fieldsOf(schema, '"keyof"').map(([name]) => name)
  return schema.additionalProperties ? (schema.propertyNames ?? TEXT) : literalSchema(names)
}

export function fieldAt(schema: Schema, key: Schema): Schema {
  if (schema.items && key.type === 'number') return schema.items
  const fields = new Map(fieldsOf(schema, 'An index'))
  const names = namesIn(key, 'An index')
  const found = names.map((name) => {
    const field = fields.get(name)
    if (!field) throw new UnreadableType(`there is no field "${name}"`)
    return field
  })
  const type = found.length === 1 ? found[0]! : unionOf(found)
  return names.every((name) => schema.required?.includes(name)) ? type : { ...type, 'x-optional': true }
}
