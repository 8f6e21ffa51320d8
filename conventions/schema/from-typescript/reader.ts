import type { Node, TSInterfaceDeclaration, TSSignature, TSTypeAliasDeclaration } from 'oxc-parser'
import type { Module } from '../../scan/modules/declarations.js'
import { docBefore, docOfStatement } from '../../scan/docs.js'
import type { Lookup, Resolved } from '../../scan/modules/lookup.js'
import { keyName, sourceOf } from '../../scan/parse.js'
import { literalSchema, unionOf, UnreadableType, type Schema } from '../schema.js'
import { Budget } from './budget.js'
import { CONTAINERS, globalType, KEYWORDS, listOf, packageType, record, UTILITIES } from './built-in.js'
import { enumMember, enumMembers, literalValue } from './constants.js'
import { Definitions } from './definitions.js'
import { schemaOfValue } from './inferred.js'
import { extend, fieldAt, intersect, keysOf, objectSchema } from './objects.js'
import { withDoc } from './tags.js'

/** Where a type is written, and what the type parameters around it stand for. */
interface Scope {
  module: Module
  parameters?: Map<string, Schema>
}

type Declared = Extract<Resolved, { kind: 'declared' }>
type Named = TSInterfaceDeclaration | TSTypeAliasDeclaration

/** Converts one type to JSON Schema. Throws `UnreadableType` for anything unsupported. */
export class TypeReader {
  readonly #definitions = new Definitions()
  readonly #budget = new Budget()

  /** `readSpecial` is asked first about each type, for a caller that knows more types than the reader does. */
  constructor(
    private readonly lookup: Lookup,
    private readonly readSpecial?: (module: Module, node: Node) => Schema | undefined,
  ) {}

  type(module: Module, node: Node): Schema {
    return this.#definitions.complete(this.#read({ module }, node))
  }

  /** The type of a default value. */
  value(module: Module, node: Node): Schema {
    return this.#definitions.complete(this.#infer(module, node, false))
  }

  #infer(module: Module, node: Node, exact: boolean): Schema {
    const readType = (from: Module, type: Node): Schema => this.#read({ module: from }, type)
    return schemaOfValue({ lookup: this.lookup, budget: this.#budget, module, readType, exact }, node)
  }

  #read(scope: Scope, node: Node): Schema {
    return this.#budget.spend(() => this.readSpecial?.(scope.module, node) ?? this.#byKind(scope, node))
  }

  #derive(operands: Schema[], build: (...operands: Schema[]) => Schema): Schema {
    return this.#definitions.derived(operands, (...opened) => this.#budget.spend(() => build(...opened)))
  }

  #byKind(scope: Scope, node: Node): Schema {
    const read = (inner: Node): Schema => this.#read(scope, inner)
    switch (node.type) {
      case 'TSLiteralType': {
        const value = literalValue(node.literal)
        if (value !== undefined) return literalSchema([value])
        break
      }
      case 'TSArrayType':
        return listOf(read(node.elementType))
      case 'TSUnionType':
        return this.#union(scope, node.types)
      case 'TSIntersectionType':
        return node.types.map(read).reduce((left, right) => this.#derive([left, right], intersect))
      case 'TSTypeLiteral':
        return this.#members(scope, node.members)
      case 'TSTypeOperator':
        if (node.operator === 'readonly') return read(node.typeAnnotation)
        if (node.operator === 'keyof') return this.#derive([read(node.typeAnnotation)], keysOf)
        break
      case 'TSIndexedAccessType':
        return this.#derive([read(node.objectType), read(node.indexType)], fieldAt)
      case 'TSTypeQuery':
        return this.#infer(scope.module, node.exprName, true)
      case 'TSTypeReference':
        return this.#reference(scope, node.typeName, node.typeArguments?.params)
    }
    const keyword = KEYWORDS.get(node.type)
    if (!keyword) throw new UnreadableType(`${sourceOf(scope.module, node)} is not a kind of type that can be read`)
    return keyword
  }

  #union(scope: Scope, types: Node[]): Schema {
    const defined = types.filter(({ type }) => type !== 'TSUndefinedKeyword' && type !== 'TSVoidKeyword')
    const members = defined.map((type) => this.#read(scope, type))
    const optional = defined.length < types.length || members.some((member) => member['x-optional'])
    return optional ? { ...unionOf(members), 'x-optional': true } : unionOf(members)
  }

  #members(scope: Scope, members: TSSignature[]): Schema {
    const fields: [string, Schema][] = []
    const required: string[] = []
    let open: Schema | undefined
    for (const member of members) {
      const typeOf = (type: Node): Schema => withDoc(this.#read(scope, type), docBefore(scope.module, member))
      if (member.type === 'TSIndexSignature' && member.parameters[0] && member.typeAnnotation && !open) {
        const keys = this.#read(scope, member.parameters[0].typeAnnotation.typeAnnotation)
        open = record(keys, typeOf(member.typeAnnotation.typeAnnotation))
        continue
      }
      const name = member.type === 'TSPropertySignature' ? keyName(member) : undefined
      if (member.type !== 'TSPropertySignature' || !member.typeAnnotation || name === undefined) {
        throw new UnreadableType(`${sourceOf(scope.module, member)} is not a plain field with a type`)
      }
      const field = typeOf(member.typeAnnotation.typeAnnotation)
      fields.push([name, field])
      if (!member.optional && !field['x-optional']) required.push(name)
    }
    return objectSchema(fields, required, open)
  }

  #reference(scope: Scope, nameNode: Node, argumentNodes: Node[] = []): Schema {
    const name = sourceOf(scope.module, nameNode)
    const known = scope.parameters?.get(name) ?? enumMember(this.lookup, scope.module, nameNode)?.one
    if (known) return known
    const resolved = this.lookup.reference(scope.module, nameNode)
    if (resolved?.kind === 'outside') return packageType(name, resolved)
    const readArguments = (): Schema[] => argumentNodes.map((node) => this.#read(scope, node))
    if (resolved?.kind === 'declared') return this.#declared(resolved, readArguments())
    if (scope.module.imports.has(name))
      throw new UnreadableType(`${name} is imported, but its file exports no such type`)
    const generic = CONTAINERS.get(name) ?? UTILITIES.get(name)
    if (generic?.length !== argumentNodes.length) return globalType(name)
    return CONTAINERS.has(name) ? generic(...readArguments()) : this.#derive(readArguments(), generic)
  }

  #declared({ module, name, nodes }: Declared, typeArguments: Schema[]): Schema {
    const enums = nodes.filter((node) => node.type === 'TSEnumDeclaration')
    if (enums.length > 0) return literalSchema([...new Set(enums.flatMap((one) => [...enumMembers(one).values()]))])
    const named = nodes.filter(
      (node) => node.type === 'TSInterfaceDeclaration' || node.type === 'TSTypeAliasDeclaration',
    )
    if (named.length === 0) throw new UnreadableType(`${name} is not an interface, an alias or an enum`)
    return this.#definitions.named(`${module.file} ${name} ${JSON.stringify(typeArguments)}`, name, () => {
      const parts = named.map((node) => this.#named(this.#bind(module, node, typeArguments), node))
      return parts.length === 1 ? parts[0]! : this.#derive(parts, extend)
    })
  }

  #bind(module: Module, node: Named, typeArguments: Schema[]): Scope {
    const scope = { module, parameters: new Map<string, Schema>() }
    node.typeParameters?.params.forEach(({ name, default: fallback }, index) => {
      const schema = typeArguments[index] ?? (fallback && this.#read(scope, fallback))
      if (!schema) throw new UnreadableType(`${node.id.name} needs a type for ${name.name}`)
      scope.parameters.set(name.name, schema)
    })
    return scope
  }

  #named(scope: Scope, node: Named): Schema {
    if (node.type === 'TSTypeAliasDeclaration') {
      return withDoc(this.#read(scope, node.typeAnnotation), docOfStatement(scope.module, node))
    }
    const bases = node.extends.map(({ expression, typeArguments }) =>
      this.#budget.spend(() => this.#reference(scope, expression, typeArguments?.params)),
    )
    const context = bases.find((base) => base['x-type'] === 'context')
    return context ?? this.#derive([...bases, this.#members(scope, node.body.body)], extend)
  }
}
