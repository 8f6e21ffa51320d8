import type { Schema } from '../../../conventions/schema/schema.js'
import { dictionary, isPlainObject, ownValue, type Dictionary } from '../../../support/values.js'

/** Whether a schema describes what a client sends, or what it gets. */
export type Side = 'input' | 'output'

const COMPONENTS = '#/components/schemas/'
const MAPS_OF_SCHEMAS = ['properties', 'patternProperties', 'dependentSchemas']
const NOT_SCHEMAS = ['default', 'enum', 'const', 'example', 'examples', 'required']
/** Our own marks, and the keywords that would change what the references around them mean. */
const UNPUBLISHED = ['x-type', 'x-optional', 'x-short', 'x-count', '$schema', '$id', 'id']
/** A Standard Schema that holds itself says `"$ref": "#"`, and has no name of its own. */
const ROOT_NAMES = { input: 'Input', output: 'Output' }
const ROOT = Symbol('root')

type Key = string | typeof ROOT

/** Turns our schemas and those of libraries into OpenAPI's, and gathers those that need a name. */
export class Components {
  readonly schemas = dictionary<Schema>()
  readonly #sides = new Map<string, Side>()

  publish(schema: Schema, side: Side): Schema {
    const { $defs = {}, ...own } = schema
    // Each definition that a reference leads to, with the number of names that it has found taken.
    const attempts = new Map<Key, number>()
    const nameOf = (key: Key): string => this.#nameFor(key === ROOT ? ROOT_NAMES[side] : key, side, attempts.get(key)!)
    const relink = (reference: string): string => {
      if (!reference.startsWith('#') || reference.startsWith(COMPONENTS)) return reference
      const [key, rest] = splitReference(reference, $defs)
      if (!attempts.has(key)) attempts.set(key, 0)
      return COMPONENTS + nameOf(key) + rest
    }

    // A definition that takes another name changes those that refer to it, so each clash starts a new round.
    for (;;) {
      const published = rewrite(own, side, relink) as Schema
      const named = new Map<string, Schema>()
      let clash: Key | undefined
      for (const key of attempts.keys()) {
        const name = nameOf(key)
        const definition = rewrite(key === ROOT ? own : $defs[key], side, relink) as Schema
        const taken = named.get(name) ?? this.schemas[name]
        if (taken && JSON.stringify(taken) !== JSON.stringify(definition)) clash = key
        named.set(name, definition)
      }
      if (clash === undefined) {
        for (const [name, definition] of named) this.#add(name, definition, side)
        return published
      }
      attempts.set(clash, attempts.get(clash)! + 1)
    }
  }

  /** Adds a named schema, and returns a `$ref` to it. */
  publishAs(name: string, schema: Schema): Schema {
    return this.publish({ $ref: `#/$defs/${name}`, $defs: { [name]: schema } }, 'output')
  }

  /** A published schema, with what its `$ref` names in place of that. */
  resolve(schema: Schema, passed: string[] = []): Schema {
    const { $ref = '', ...own } = schema
    const target = $ref.startsWith(COMPONENTS) && !passed.includes($ref) && this.schemas[$ref.slice(COMPONENTS.length)]
    return target ? { ...this.resolve(target, [...passed, $ref]), ...own } : schema
  }

  #add(name: string, definition: Schema, side: Side): void {
    this.schemas[name] = definition
    if (!this.#sides.has(name)) this.#sides.set(name, side)
  }

  /** Two files can each have a type of one name, and one schema can have two sides: `User` and `UserInput`. */
  #nameFor(wanted: string, side: Side, attempt: number): string {
    // Libraries number the recursive schemas that have no id, and a generator cannot name a type `0`.
    const name = wanted.replace(/[^\w.-]/g, '_').replace(/^(?:__schema)?(\d*)$|^__proto__$/, 'Schema$1')
    if (attempt === 0) return name
    if (side === 'output' || this.#sides.get(name) !== 'output') return name + (attempt + 1)
    return `${name}Input${attempt > 1 ? attempt : ''}`
  }
}

/** The definition that a JSON Pointer leads into, and the rest of the pointer. */
function splitReference(reference: string, $defs: Dictionary<Schema>): [Key, string] {
  const [, written, rest = ''] = /^#\/\$defs\/([^/]*)(.*)$/s.exec(reference) ?? []
  // Libraries differ in how they escape a name, so the name is looked for in each spelling.
  const spellings = (name: string): string[] => {
    const escaped = name.replaceAll('~', '~0').replaceAll('/', '~1')
    return [escaped, encodeURIComponent(escaped), encodeURI(escaped)]
  }
  if (written !== undefined && ownValue($defs, written + rest)) return [written + rest, '']
  const name = Object.keys($defs).find((one) => written !== undefined && spellings(one).includes(written))
  return name === undefined ? [ROOT, reference.slice(1)] : [name, rest]
}

function rewrite(node: unknown, side: Side, relink: (reference: string) => string): unknown {
  const inner = (value: unknown): unknown => rewrite(value, side, relink)
  if (Array.isArray(node)) return node.map(inner)
  if (!isPlainObject(node)) return node
  const published: Dictionary = {}
  for (const [key, value] of Object.entries(node)) {
    if (UNPUBLISHED.includes(key) || value === undefined) continue
    // A client should accept a response that has gained a field. In an `allOf`, nothing could match at all.
    if (key === 'additionalProperties' && value === false && side === 'output') continue
    if (key === '$ref') published[key] = relink(value as string)
    else if (NOT_SCHEMAS.includes(key) || key.startsWith('x-')) published[key] = value
    else if (!MAPS_OF_SCHEMAS.includes(key)) published[key] = inner(value)
    else published[key] = Object.fromEntries(Object.entries(value as object).map(([name, one]) => [name, inner(one)]))
  }
  if (node['x-type'] === 'bigint') published.pattern = '^-?\\d+$'
  const { required, properties } = published as Schema
  // A client may leave out a field that has a default.
  if (required && side === 'input') {
    published.required = required.filter((name) => ownValue(properties, name)?.default === undefined)
  }
  return published
}
