import type Classic from 'typescript'
import { record } from '../../conventions/schema/from-typescript/built-in.js'
import { BIGINT, DEFINITIONS, literalSchema, TEXT, unionOf, type Schema } from '../../conventions/schema/schema.js'
import { dictionary, getOrMake } from '../../support/values.js'
import type { Checker, Type, TypeSymbol } from './checker.js'
import { alternativesOf, isBuiltIn, isObjectType, methodOf, signatureOf } from './types.js'

const NULL: Schema = { type: 'null' }
const NUMBER: Schema = { type: 'number' }
const DATE: Schema = { type: 'string', format: 'date-time' }

/** They keep their contents where `JSON.stringify` does not look. */
const OPAQUE = /^((Readonly|Weak)?(Map|Set)|RegExp|Promise|(Shared)?ArrayBuffer|Blob|File|Headers|URLSearchParams)$/
const ERROR_FIELDS = ['name', 'message', 'stack', 'cause']
/** How the compilers spell the names of `#private` fields and of symbol keys. */
const HIDDEN_NAME = /^(__|\W)[@#]/

/** A generic type can grow with each level, and so never repeat. */
const MAX_DEPTH = 20
const MAX_TYPES = 2000
/** A type that is met again and is longer than this gets a name, or shared types could multiply the document. */
const MAX_REPEATED_LENGTH = 4000

/** Describes what `JSON.stringify` makes of values of the compiler's types. One instance reads one response. */
export class JsonTypes {
  readonly #definitions = dictionary<Schema>()
  readonly #names = new Map<Type, string>()
  readonly #open = new Set<Type>()
  readonly #finished = new Map<Type, Schema>()

  constructor(private readonly checker: Checker) {}

  /** A value of any of these types, as a whole document. */
  describe(types: readonly Type[]): Schema {
    const schema = this.#item(types)
    for (const [type, name] of this.#names) this.#definitions[name] = this.#finished.get(type)!
    return { ...schema, $defs: this.#definitions }
  }

  /** In a list, what JSON cannot hold becomes `null`. */
  #item(types: readonly Type[]): Schema {
    const { schemas, mayBeMissing } = this.#read(types)
    return unionOf(mayBeMissing ? [...schemas, NULL] : schemas)
  }

  #read(types: readonly Type[]): { schemas: Schema[]; mayBeMissing: boolean } {
    const all = types.flatMap((type) => alternativesOf(this.checker, type)).map((type) => this.#single(type))
    // Compilers order a union differently, and the document should not change with the version.
    const keyOf = (schema: Schema): string => (schema === NULL ? '~' : JSON.stringify(schema))
    const schemas = all.filter((one) => one !== undefined).sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1))
    return { schemas, mayBeMissing: schemas.length < all.length }
  }

  /** Gives `undefined` for what JSON leaves out. */
  #single(type: Type): Schema | undefined {
    const { checker } = this
    const { TypeFlags } = checker
    const is = (flags: number): boolean => (type.flags & flags) !== 0
    if (is(TypeFlags.VoidLike | TypeFlags.ESSymbolLike)) return undefined
    if (is(TypeFlags.Null)) return NULL
    if (is(TypeFlags.BooleanLiteral)) return literalSchema([checker.isTrue(type)])
    if (is(TypeFlags.StringLiteral | TypeFlags.NumberLiteral))
      return literalSchema([(type as Classic.StringLiteralType).value])
    if (is(TypeFlags.StringLike)) return TEXT
    if (is(TypeFlags.NumberLike)) return NUMBER
    if (is(TypeFlags.BigIntLike)) return BIGINT
    if (!isObjectType(checker, type)) return {}
    // A branded type, such as `string & { brand: 'id' }`, is its primitive or its list.
    const parts = is(TypeFlags.Intersection) ? checker.membersOf(type) : []
    const branded = parts.find((part) => !isObjectType(checker, part) || checker.api.isArrayType(part))
    if (branded) return this.#single(branded)
    const isFunction =
      signatureOf(checker, type) ?? checker.api.getSignaturesOfType(type, checker.SignatureKind.Construct)[0]
    return isFunction ? undefined : this.#named(type)
  }

  #named(type: Type): Schema {
    const finished = this.#finished.get(type)
    const isReferred = finished
      ? this.#names.has(type) || JSON.stringify(finished).length > MAX_REPEATED_LENGTH
      : this.#open.has(type)
    if (isReferred) return { $ref: DEFINITIONS + this.#nameOf(type) }
    if (finished) return finished
    if (this.#open.size >= MAX_DEPTH || this.#finished.size >= MAX_TYPES) return {}
    this.#open.add(type)
    const schema = this.#object(type)
    this.#open.delete(type)
    // A `toJSON` that gives its own type says nothing about the JSON.
    const isItself = this.#names.has(type) && schema.$ref === DEFINITIONS + this.#nameOf(type)
    this.#finished.set(type, isItself ? {} : schema)
    return this.#finished.get(type)!
  }

  #nameOf(type: Type): string {
    return getOrMake(this.#names, type, () => {
      const written = (this.checker.aliasOf(type) ?? type.getSymbol())?.name ?? ''
      const wanted = /^(?!__)[\w$]+$/.test(written) && written !== 'Array' ? written : 'Item'
      const taken = new Set(this.#names.values())
      let name = wanted
      for (let number = 2; taken.has(name); number++) name = wanted + number
      return name
    })
  }

  #object(type: Type): Schema {
    const { checker } = this
    const { api } = checker
    const symbol = type.getSymbol()
    const toJSON = methodOf(checker, type, 'toJSON')
    if (toJSON) {
      const isDate = methodOf(checker, type, 'getUTCDate') !== undefined
      return isDate ? DATE : this.#item([api.getReturnTypeOfSignature(toJSON)])
    }
    if (api.isTupleType(type)) return this.#tuple(type)
    const indexes = checker.indexesOf(type)
    const numbered = indexes.find(({ key }) => key.flags & checker.TypeFlags.Number)
    // Not only `T[]`: a database driver's rows often extend Array.
    if (numbered && methodOf(checker, type, 'flatMap')) return this.#list([numbered.value])
    if (symbol && OPAQUE.test(symbol.name) && isBuiltIn(checker, symbol)) return { type: 'object', properties: {} }

    const properties = api.getPropertiesOfType(type)
    // The type `{}` allows any value, unlike the value `{}`.
    const isValue = symbol !== undefined && (symbol.flags & checker.SymbolFlags.TypeLiteral) === 0
    if (properties.length === 0 && indexes.length === 0 && !isValue && !checker.aliasOf(type)) return {}
    const index = indexes.find(({ key }) => !(key.flags & checker.TypeFlags.ESSymbolLike))
    const values = index ? this.#read([index.value]).schemas : []
    const open = values.length > 0 ? record(index === numbered ? NUMBER : TEXT, unionOf(values)) : {}
    const isBytes = api.getPropertyOfType(type, 'BYTES_PER_ELEMENT') !== undefined
    return { ...open, ...this.#fields(isBytes ? [] : properties.filter((one) => this.#isSent(type, one))) }
  }

  #list(types: readonly Type[]): Schema {
    const items = this.#item(types)
    // The type of `[]` is a list of `never`.
    return items.anyOf?.length === 0 ? ({ type: 'array', maxItems: 0 } as Schema) : { type: 'array', items }
  }

  #tuple(type: Type): Schema {
    const { api, TypeFlags } = this.checker
    const elements = api.getTypeArguments(type as Classic.TypeReference)
    const length = api.getTypeOfSymbol(api.getPropertyOfType(type, 'length')!)
    if (!(length.flags & TypeFlags.NumberLiteral) || elements.length === 0) return this.#list(elements)
    const prefixItems = elements.map((element) => this.#item([element]))
    return { type: 'array', prefixItems, minItems: elements.length, maxItems: elements.length } as Schema
  }

  /** Only a value's own, enumerable fields are sent. Those that are `private` to TypeScript alone are among them. */
  #isSent(owner: Type, property: TypeSymbol): boolean {
    const { checker } = this
    const { SymbolFlags, api } = checker
    if (HIDDEN_NAME.test(String(property.escapedName))) return false
    const isOfClass = ((owner.getSymbol()?.flags ?? 0) & SymbolFlags.Class) !== 0
    if (isOfClass && property.flags & SymbolFlags.Accessor) return false
    return !(
      ERROR_FIELDS.includes(property.name) &&
      api.getPropertyOfType(owner, 'stack') &&
      isBuiltIn(checker, property)
    )
  }

  #fields(properties: TypeSymbol[]): Schema {
    const { checker } = this
    const fields: [string, Schema][] = []
    const required: string[] = []
    for (const property of properties) {
      const { schemas, mayBeMissing } = this.#read([checker.api.getTypeOfSymbol(property)])
      if (schemas.length === 0) continue
      const isOwn = !checker.filesOf(property).some((file) => /\/node_modules\/|^bundled:/.test(file))
      const description = isOwn && checker.descriptionOf(property).trim()
      fields.push([property.name, { ...unionOf(schemas), ...(description && { description }) }])
      if (!mayBeMissing && !(property.flags & checker.SymbolFlags.Optional)) required.push(property.name)
    }
    return { type: 'object', properties: Object.fromEntries(fields), ...(required.length > 0 && { required }) }
  }
}
