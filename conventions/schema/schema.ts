export type Literal = string | number | boolean

/** The key of the reasons why some of a schema's doc tags have no effect. */
export const IGNORED_TAGS = Symbol('ignored tags')

/** The JSON Schema that a TypeScript type is read into. Keys that start with `x-` are ours. */
export interface Schema {
  type?: 'string' | 'number' | 'boolean' | 'null' | 'array' | 'object'
  enum?: Literal[]
  anyOf?: Schema[]
  items?: Schema
  properties?: Record<string, Schema>
  required?: string[]
  additionalProperties?: Schema
  propertyNames?: Schema
  $ref?: string
  $defs?: Record<string, Schema>
  description?: string
  default?: unknown
  minimum?: number
  maximum?: number
  minLength?: number
  maxLength?: number
  minItems?: number
  maxItems?: number
  pattern?: string
  format?: string
  /** A type that JSON does not have. */
  'x-type'?: 'date' | 'bigint' | 'file' | 'context'
  /** Marks a union that held `undefined`. */
  'x-optional'?: true
  'x-short'?: string
  'x-count'?: true
  /** Of a file, in bytes. */
  'x-max-size'?: number
  /** Of a file: media types such as `image/*`, and endings such as `.pdf`. */
  'x-accept'?: string[]
  [IGNORED_TAGS]?: string[]
}

export const DEFINITIONS = '#/$defs/'
export const TEXT: Schema = { type: 'string' }
export const BIGINT: Schema = { type: 'string', 'x-type': 'bigint' }

export function branchesOf(schema: Schema): Schema[] {
  return schema.anyOf ?? [schema]
}

export function isAnything(schema: Schema): boolean {
  return !schema.type && !schema.enum && !schema.anyOf && !schema.$ref && !schema['x-type']
}

export function isNullable(schema: Schema): boolean {
  return branchesOf(schema).some(({ type }) => type === 'null')
}

/** Whether one segment of a URL can hold it. */
export function isScalar(schema: Schema): boolean {
  const filled = branchesOf(schema).filter(({ type }) => type !== 'null')
  return filled.length > 0 && filled.every(isScalarBranch)
}

function isScalarBranch(branch: Schema): boolean {
  if (branch['x-type']) return branch['x-type'] === 'bigint'
  return branch.enum !== undefined || ['string', 'number', 'boolean'].includes(branch.type ?? '')
}

/** Why doc tags anywhere in a schema have no effect. */
export function ignoredTagsOf(schema: Schema): string[] {
  const parts = new Set([schema])
  for (const { anyOf = [], properties = {}, $defs = {}, items, additionalProperties } of parts) {
    for (const part of [...anyOf, ...Object.values(properties), ...Object.values($defs), items, additionalProperties])
      if (part) parts.add(part)
  }
  return [...parts].flatMap((part) => part[IGNORED_TAGS] ?? [])
}

/** Memoizes a function of a schema. */
export function perSchema<T>(compute: (schema: Schema) => T): (schema: Schema) => T {
  const known = new WeakMap<Schema, T>()
  return (schema) => {
    if (!known.has(schema)) known.set(schema, compute(schema))
    return known.get(schema)!
  }
}

export function literalSchema(values: Literal[]): Schema {
  const types = new Set(values.map((value) => typeof value))
  return { ...(types.size === 1 && { type: [...types][0] as Schema['type'] }), enum: values }
}

export function unionOf(members: Schema[]): Schema {
  const branches = members.flatMap(branchesOf)
  if (branches.some(isAnything)) return {}
  const literals = [...new Set(branches.flatMap((branch) => branch.enum ?? []))]
  const others = branches.filter((branch) => !branch.enum)
  if (literals.length === 2 && literals.includes(true) && literals.includes(false)) others.unshift({ type: 'boolean' })
  else if (literals.length > 0) others.unshift(literalSchema(literals))
  const different = [...new Map(others.map((branch) => [JSON.stringify(branch), branch])).values()]
  return different.length === 1 ? different[0]! : { anyOf: different }
}

/** What a schema allows, phrased to follow "must be". */
export function describeSchema(schema: Schema): string {
  if (schema.anyOf) return [...new Set(schema.anyOf.map(describeSchema))].join(' or ')
  if (schema.enum) {
    const values = schema.enum.map((value) => JSON.stringify(value))
    return values.length === 1 ? values[0]! : `one of ${values.join(', ')}`
  }
  const special = { date: 'a date', bigint: 'a whole number', file: 'a file', context: 'the context' }
  const plain = { string: 'text', number: 'a number', boolean: 'true or false', null: 'null', array: 'a list' }
  if (schema['x-type']) return special[schema['x-type']]
  return schema.type && schema.type !== 'object' ? plain[schema.type] : 'an object'
}

/** A type that the reader cannot turn into a schema. The message says which part, and why. */
export class UnreadableType extends Error {}
