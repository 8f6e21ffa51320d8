import { dictionary, getOrMake } from '../../../support/values.js'
import { branchesOf, DEFINITIONS, unionOf, UnreadableType, type Schema } from '../schema.js'

function hasReference(schema: Schema): boolean {
  return branchesOf(schema).some(({ $ref }) => $ref !== undefined)
}

/** The named types met in one reading. One that holds itself becomes a definition, with references to it. */
export class Definitions {
  readonly #schemas = dictionary<Schema>()
  readonly #names = new Map<unknown, string>()
  readonly #open = new Set<string>()
  readonly #finished = new Map<string, Schema>()
  readonly #postponed = new Map<string, () => Schema>()

  /** Reads a named type, unless that is done or under way. `key` tells it from others of its name. */
  named(key: string, name: string, read: () => Schema): Schema {
    const finished = this.#finished.get(key)
    if (finished) return finished
    if (this.#open.has(key)) return { $ref: DEFINITIONS + this.#nameFor(key, name) }
    this.#open.add(key)
    const schema = read()
    this.#open.delete(key)
    const definition = this.#names.get(key)
    if (definition) this.#schemas[definition] = schema
    this.#finished.set(key, schema)
    return schema
  }

  /**
   * Builds a type from the fields of others. If one is still being read, as in `parent: Partial<Self>`, it is
   * postponed.
   */
  derived(operands: Schema[], build: (...operands: Schema[]) => Schema): Schema {
    const [reference] = operands.flatMap(branchesOf).flatMap(({ $ref }) => $ref ?? [])
    if (!reference) return build(...operands)
    const name = this.#nameFor(Symbol(), reference.slice(DEFINITIONS.length))
    this.#postponed.set(name, () => build(...operands.map((operand) => this.#opened(operand))))
    return { $ref: DEFINITIONS + name }
  }

  /** The finished schema. Neither it nor a definition is itself a reference, so one step resolves any. */
  complete(schema: Schema): Schema {
    if (this.#names.size === 0) return schema
    const definitions = [...this.#names.values()].map((name) => [name, this.#opened({ $ref: DEFINITIONS + name })])
    return { ...this.#opened(schema), $defs: Object.fromEntries(definitions) }
  }

  #opened(schema: Schema, passed: string[] = []): Schema {
    if (!hasReference(schema)) return schema
    const { $ref, anyOf, ...own } = schema
    if (anyOf) return { ...unionOf(anyOf.map((branch) => this.#opened(branch, passed))), ...own }
    const name = $ref!.slice(DEFINITIONS.length)
    const definition = this.#schemas[name] ?? this.#build(name)
    if (!definition || passed.includes(name)) throw new UnreadableType(`${passed[0] ?? name} is defined as itself`)
    return { ...this.#opened(definition, [...passed, name]), ...own }
  }

  /** Returns `undefined` while that same type is being built. */
  #build(name: string): Schema | undefined {
    const build = this.#postponed.get(name)
    this.#postponed.delete(name)
    if (build) this.#schemas[name] = build()
    return this.#schemas[name]
  }

  #nameFor(key: unknown, wanted: string): string {
    return getOrMake(this.#names, key, () => {
      const taken = new Set(this.#names.values())
      let name = wanted
      for (let number = 2; taken.has(name); number++) name = wanted + number
      return name
    })
  }
}
