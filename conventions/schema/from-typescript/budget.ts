import { perSchema, UnreadableType, type Schema } from '../schema.js'

const MAX_WORK = 500_000
const MAX_DEPTH = 200

/** How many parts a schema has when written out. Parts are shared, so a few lines of generics can make billions. */
const sizeOf: (schema: Schema) => number = perSchema((schema) => {
  const parts = [schema.items, schema.additionalProperties, schema.anyOf, Object.values(schema.properties ?? {})].flat()
  return parts.reduce((size, part) => size + (part ? sizeOf(part) : 0), 1 + (schema.enum?.length ?? 0))
})

/** Bounds the reading of one type, so that no source can stall a scan or overflow the stack. */
export class Budget {
  #work = 0
  #depth = 0

  spend(read: () => Schema): Schema {
    if (++this.#depth > MAX_DEPTH) throw new UnreadableType('it expands without end')
    const schema = read()
    this.#depth--
    this.#work += sizeOf(schema)
    if (this.#work > MAX_WORK) throw new UnreadableType('it expands to too many types')
    if ((schema.enum ?? schema.anyOf)?.length === 0) throw new UnreadableType('a part of it allows no value at all')
    return schema
  }
}
