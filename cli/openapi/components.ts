import { DEFINITIONS, type Schema } from '../../conventions/schema/schema.js'
import { dictionary, isPlainObject, type Dictionary } from '../../support/values.js'

const MAPS_OF_SCHEMAS = ['properties', 'patternProperties']
const NOT_SCHEMAS = ['default', 'enum', 'const', 'examples', 'required']
/** A Standard Schema that holds itself says `"$ref": "#"`, and has no name of its own. */
const ROOT_NAME = 'Input'

type Rename = (reference: string) => string

/** Turns our schemas into OpenAPI's, and gathers those that need a name. */
export class Components {
  readonly schemas = dictionary<unknown>()

  publish(schema: Schema): Schema {
    const { $defs = {}, ...own } = schema
    const definitions = JSON.stringify(schema).includes('"$ref":"#"') ? { ...$defs, [ROOT_NAME]: own } : $defs
    // Two files can each have a type of one name.
    for (let attempt = 1; ; attempt++) {
      const nameOf = (name: string): string => name.replace(/[^\w.-]/g, '_') + (attempt > 1 ? attempt : '')
      const rename: Rename = (reference) => nameOf(reference === '#' ? ROOT_NAME : reference.slice(DEFINITIONS.length))
      const named = Object.entries(definitions).map(([name, one]) => [nameOf(name), rewrite(one, rename)] as const)
      if (named.some(([name, definition]) => this.#isTaken(name, definition))) continue
      Object.assign(this.schemas, Object.fromEntries(named))
      return rewrite(own, rename) as Schema
    }
  }

  /** Adds a named schema, and returns a `$ref` to it. */
  publishAs(name: string, schema: Schema): Schema {
    return this.publish({ $ref: DEFINITIONS + name, $defs: { [name]: schema } })
  }

  #isTaken(name: string, definition: unknown): boolean {
    return name in this.schemas && JSON.stringify(this.schemas[name]) !== JSON.stringify(definition)
  }
}

function rewrite(node: unknown, rename: Rename): unknown {
  if (Array.isArray(node)) return node.map((item) => rewrite(item, rename))
  if (!isPlainObject(node)) return node
  const entries = Object.entries(node)
    .filter(([key, value]) => !key.startsWith('x-') && key !== '$schema' && value !== undefined)
    .map(([key, value]) => [key, rewriteKeyword(key, value, rename)])
  const published: Schema = Object.fromEntries(entries)
  if (node['x-type'] === 'bigint') published.pattern = '^-?\\d+$'
  // A field with a default may be left out.
  published.required &&= published.required.filter((name) => published.properties?.[name]?.default === undefined)
  return published
}

function rewriteKeyword(key: string, value: unknown, rename: Rename): unknown {
  if (key === '$ref') return `#/components/schemas/${rename(value as string)}`
  if (NOT_SCHEMAS.includes(key)) return value
  if (!MAPS_OF_SCHEMAS.includes(key)) return rewrite(value, rename)
  return Object.fromEntries(Object.entries(value as Dictionary).map(([name, field]) => [name, rewrite(field, rename)]))
}
