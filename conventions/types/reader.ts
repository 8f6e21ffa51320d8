import type { Node, TSInterfaceDeclaration, TSSignature, TSTypeAliasDeclaration } from 'oxc-parser'
import type { Module } from '../source/declarations.js'
import { docBefore, type Doc } from '../source/docs.js'
import type { Lookup, Meaning } from '../source/lookup.js'
import { keyName, sourceOf } from '../source/parse.js'
import { enumMember, enumMembers, literalValue, schemaOfValue } from './constants.js'
import { extend, fieldAt, GENERICS, intersect, keysOf, objectSchema } from './objects.js'
import { DEFINITIONS, literalSchema, unionOf, type Schema } from './schema.js'
import { withDoc } from './tags.js'
import { UnreadableType } from './unreadable.js'

/** Where a type is written, and what the type parameters around it stand for. */
interface Scope {
  module: Module
  parameters?: Map<string, Schema>
}

type Declared = Extract<Meaning, { kind: 'declared' }>
type Named = TSInterfaceDeclaration | TSTypeAliasDeclaration

const KEYWORDS: Record<string, Schema | undefined> = {
  TSStringKeyword: { type: 'string' },
  TSNumberKeyword: { type: 'number' },
  TSBooleanKeyword: { type: 'boolean' },
  TSBigIntKeyword: { type: 'string', 'x-type': 'bigint' },
  TSNullKeyword: { type: 'null' },
  TSAnyKeyword: {},
  TSUnknownKeyword: {},
}
const GLOBALS = new Map<string, Schema>([
  ['Date', { type: 'string', format: 'date-time', 'x-type': 'date' }],
  ['File', { type: 'string', format: 'binary', 'x-type': 'file' }],
  ['Context', { 'x-type': 'context' }],
])
const MOST_STEPS = 20_000
const DEEPEST = 40

/** Reads one written type into JSON Schema. What it does not know it refuses, with an `UnreadableType`. */
export class TypeReader {
  readonly #reading = new Map<string, { name?: string }>()
  readonly #recursive = new Map<string, string>()
  readonly #definitions: Record<string, Schema> = {}
  #steps = 0

  constructor(private readonly lookup: Lookup) {}

  type(module: Module, node: Node): Schema {
    const schema = this.#read({ module }, node)
    return Object.keys(this.#definitions).length > 0 ? { ...schema, $defs: this.#definitions } : schema
  }

  value(module: Module, node: Node, exact = false): Schema {
    const readType = (from: Module, type: Node): Schema => this.#read({ module: from }, type)
    return schemaOfValue({ lookup: this.lookup, readType, exact }, module, node)
  }

  #read(scope: Scope, node: Node): Schema {
    if (++this.#steps > MOST_STEPS) throw new UnreadableType('it expands to too many types')
    const read = (inner: Node): Schema => this.#read(scope, inner)
    switch (node.type) {
      case 'TSLiteralType': {
        const value = literalValue(node.literal)
        if (value !== undefined) return literalSchema([value])
        break
      }
      case 'TSArrayType':
        return { type: 'array', items: read(node.elementType) }
      case 'TSUnionType': {
        const defined = node.types.filter(({ type }) => type !== 'TSUndefinedKeyword' && type !== 'TSVoidKeyword')
        const members = defined.map(read)
        const optional = defined.length < node.types.length || members.some((member) => member['x-optional'])
        return optional ? { ...unionOf(members), 'x-optional': true } : unionOf(members)
      }
      case 'TSIntersectionType':
        return node.types.map(read).reduce(intersect)
      case 'TSTypeLiteral':
        return this.#members(scope, node.members)
      case 'TSTypeOperator':
        if (node.operator === 'unique') break
        return node.operator === 'keyof' ? keysOf(read(node.typeAnnotation)) : read(node.typeAnnotation)
      case 'TSIndexedAccessType':
        return fieldAt(read(node.objectType), read(node.indexType))
      case 'TSTypeQuery':
        return this.value(scope.module, node.exprName, true)
      case 'TSTypeReference':
        return this.#reference(scope, node.typeName, node.typeArguments?.params ?? [])
    }
    const keyword = KEYWORDS[node.type]
    if (!keyword) throw new UnreadableType(`${sourceOf(scope.module, node)} is not a kind of type that can be read`)
    return keyword
  }

  #members(scope: Scope, members: TSSignature[]): Schema {
    const fields: [string, Schema][] = []
    const required: string[] = []
    let others: Schema | undefined
    for (const member of members) {
      if (member.type === 'TSIndexSignature') {
        others = this.#read(scope, member.typeAnnotation.typeAnnotation)
        continue
      }
      const name = member.type === 'TSPropertySignature' ? keyName(member) : undefined
      if (
        member.type !== 'TSPropertySignature' ||
        !member.typeAnnotation ||
        name === undefined ||
        name === '__proto__'
      ) {
        throw new UnreadableType(`${sourceOf(scope.module, member)} is not a plain field with a type`)
      }
      const field = withDoc(this.#read(scope, member.typeAnnotation.typeAnnotation), docBefore(scope.module, member))
      fields.push([name, field])
      if (!member.optional && !field['x-optional']) required.push(name)
    }
    return objectSchema(fields, required, others)
  }

  #reference(scope: Scope, nameNode: Node, argumentNodes: Node[]): Schema {
    const name = sourceOf(scope.module, nameNode)
    const known = scope.parameters?.get(name) ?? enumMember(this.lookup, scope.module, nameNode)?.one
    if (known) return known
    const meaning = this.lookup.reference(scope.module, nameNode)
    if (meaning?.kind === 'outside') {
      const fromNode = meaning.name === 'File' && /^(node:)?buffer$/.test(meaning.from)
      if (fromNode || (meaning.name === 'Context' && meaning.from === 'wayfold')) return GLOBALS.get(meaning.name)!
      throw new UnreadableType(`${name} comes from "${meaning.from}", which is not one of the app's own files`)
    }
    const readArguments = (): Schema[] => argumentNodes.map((node) => this.#read(scope, node))
    if (meaning?.kind === 'declared') return this.#declared(meaning, readArguments())
    const [arity, generic] = GENERICS.get(name) ?? []
    if (generic && arity === argumentNodes.length) return generic(...(readArguments() as [Schema, Schema]))
    const global = GLOBALS.get(name)
    if (!global) throw new UnreadableType(`${name} is not declared in the app's own files`)
    return global
  }

  #declared({ module, name, nodes }: Declared, given: Schema[]): Schema {
    const enumeration = nodes.find((node) => node.type === 'TSEnumDeclaration')
    if (enumeration) return literalSchema([...enumMembers(enumeration).values()])
    const named = nodes.filter(
      (node) => node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration',
    )
    if (named.length === 0) throw new UnreadableType(`${name} is not an interface, an alias or an enum`)

    const key = `${module.file} ${name} ${JSON.stringify(given)}`
    if (this.#reading.has(key)) return { $ref: DEFINITIONS + this.#definitionName(key, name) }
    if (this.#reading.size > DEEPEST) throw new UnreadableType(`${name} expands without end`)
    this.#reading.set(key, {})
    const parts = named.map((node) => this.#named(this.#bind(module, node, given), node))
    const schema = parts.length === 1 ? parts[0]! : extend(parts)
    this.#reading.delete(key)

    const definition = this.#recursive.get(key)
    if (definition && (schema.anyOf ?? [schema]).some(({ $ref }) => $ref === DEFINITIONS + definition)) {
      throw new UnreadableType(`${name} is defined as itself`)
    }
    if (definition) this.#definitions[definition] = schema
    return schema
  }

  #definitionName(key: string, name: string): string {
    const taken = new Set(this.#recursive.values())
    if (!this.#recursive.has(key)) this.#recursive.set(key, taken.has(name) ? name + taken.size : name)
    return this.#recursive.get(key)!
  }

  #bind(module: Module, node: Named, given: Schema[]): Scope {
    const scope = { module, parameters: new Map<string, Schema>() }
    node.typeParameters?.params.forEach(({ name, default: fallback }, index) => {
      const schema = given[index] ?? (fallback && this.#read(scope, fallback))
      if (!schema) throw new UnreadableType(`${node.id.name} needs a type for ${name.name}`)
      scope.parameters.set(name.name, schema)
    })
    return scope
  }

  #named(scope: Scope, node: Named): Schema {
    if (node.type === 'TSTypeAliasDeclaration') {
      return withDoc(this.#read(scope, node.typeAnnotation), docOfStatement(scope.module, node))
    }
    const bases = node.extends.map((base) => this.#reference(scope, base.expression, base.typeArguments?.params ?? []))
    return (
      bases.find((base) => base['x-type'] === 'context') ?? extend([...bases, this.#members(scope, node.body.body)])
    )
  }
}

/** The comment stands before `export`, where there is one. */
function docOfStatement(module: Module, node: Node): Doc | undefined {
  return docBefore(module, module.program.body.find(({ start, end }) => start <= node.start && node.end <= end) ?? node)
}
