import { DEFINITIONS, type Schema } from '../../conventions/types/schema.js'
import { isPlainObject, type Dictionary } from '../../support/values.js'

const MAPS_OF_SCHEMAS = ['properties', 'patternProperties']
const NOT_SCHEMAS = ['default', 'enum', 'const', 'examples', 'required']

/** Turns our schemas into OpenAPI's, and gathers the recursive ones, which need a name. */
export class Components {
  readonly schemas: Dictionary = {}

  publish(schema: Schema, hint = 'Input'): Dictionary {
    const { $defs = {}, ...own } = schema
    const definitions: Dictionary = JSON.stringify(schema).includes('"$ref":"#"') ? { ...$defs, [hint]: own } : $defs
    // Two files can each have a type of one name.
    for (let suffix = ''; ; suffix = String(Number(suffix || 1) + 1)) {
      const nameOf = (name: string): string => name.replace(/[^\w.-]/g, '_') + suffix
      const rewrite = (node: unknown): unknown =>
        this.#rewrite(node, (ref) => nameOf(ref === '#' ? hint : ref.slice(DEFINITIONS.length)))
      const named = Object.entries(definitions).map(
        ([name, definition]) => [nameOf(name), rewrite(definition)] as const,
      )
      if (
        named.some(
          ([name, definition]) =>
            name in this.schemas && JSON.stringify(this.schemas[name]) !== JSON.stringify(definition),
        )
      )
        continue
      Object.assign(this.schemas, Object.fromEntries(named))
      return rewrite(own) as Dictionary
    }
  }

  #rewrite(node: unknown, nameOf: (ref: string) => string): unknown {
    if (Array.isArray(node)) return node.map((item) => this.#rewrite(item, nameOf))
    if (!isPlainObject(node)) return node
    const entries = Object.entries(node).flatMap(([key, value]): [string, unknown][] => {
      if (key === 'x-type' && value === 'bigint') return [['pattern', '^-?\\d+$']]
      if (key.startsWith('x-') || key === '$schema' || value === undefined) return []
      if (key === '$ref') return [[key, `#/components/schemas/${nameOf(value as string)}`]]
      if (NOT_SCHEMAS.includes(key)) return [[key, value]]
      if (!MAPS_OF_SCHEMAS.includes(key)) return [[key, this.#rewrite(value, nameOf)]]
      return [
        [
          key,
          Object.fromEntries(
            Object.entries(value as Dictionary).map(([name, field]) => [name, this.#rewrite(field, nameOf)]),
          ),
        ],
      ]
    })
    const published = Object.fromEntries(entries)
    // A field with a default may be left out.
    const { required, properties } = published as Schema
    if (required) published.required = required.filter((name) => properties?.[name]?.default === undefined)
    return published
  }
}

/** The JSON Schema of a Standard Schema, where its library offers one. */
export function schemaOfStandard(standard: unknown): Schema {
  try {
    const { jsonSchema } = (standard as { '~standard': { jsonSchema: { input(options: object): Schema } } })[
      '~standard'
    ]
    return jsonSchema.input({ target: 'draft-2020-12' })
  } catch {
    return {}
  }
}
