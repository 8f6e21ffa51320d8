import type { Node, TSEnumDeclaration, TSTypeParameter, TSTypeReference } from 'oxc-parser'
import type { Module } from '../../../../conventions/scan/modules/declarations.js'
import { partsOf, type Lookup } from '../../../../conventions/scan/modules/lookup.js'
import { TypeReader } from '../../../../conventions/schema/from-typescript/reader.js'
import { UnreadableType } from '../../../../conventions/schema/schema.js'

interface Scope {
  module: Module
  /** The type parameters around the type. */
  parameters: TSTypeParameter[]
  /** The aliases that led here. Behind an alias `tsc` looks only at the kind of type, and a class counts as `Object`. */
  aliases?: Node[]
}

const NOTHING = 'void 0'
const BY_NODE: Record<string, string> = {
  TSStringKeyword: 'String',
  TSTemplateLiteralType: 'String',
  TSNumberKeyword: 'Number',
  TSBooleanKeyword: 'Boolean',
  TSBigIntKeyword: 'BigInt',
  TSSymbolKeyword: 'Symbol',
  TSArrayType: 'Array',
  TSTupleType: 'Array',
  TSFunctionType: 'Function',
  TSConstructorType: 'Function',
  TSVoidKeyword: NOTHING,
  TSUndefinedKeyword: NOTHING,
  TSNullKeyword: NOTHING,
  TSNeverKeyword: NOTHING,
}
const BY_NAME: Record<string, string> = {
  string: 'String',
  number: 'Number',
  boolean: 'Boolean',
  bigint: 'BigInt',
  array: 'Array',
}

/** Turns a type into the constructor that `tsc` records for it, as code. */
export class DesignTypes {
  constructor(
    private readonly lookup: Lookup,
    private readonly strictNullChecks: boolean,
    private readonly classExpression: (name: Node) => string,
  ) {}

  of(scope: Scope, node: Node | null | undefined): string {
    switch (node?.type) {
      case undefined:
        return 'Object'
      case 'TSTypeAnnotation':
        return this.of(scope, node.typeAnnotation)
      case 'TSTypePredicate':
        return node.asserts ? NOTHING : 'Boolean'
      case 'TSLiteralType':
        return ofLiteral(node.literal)
      case 'TSUnionType':
        return this.#union(scope, node.types)
      case 'TSConditionalType':
        return this.#union(scope, [node.trueType, node.falseType])
      case 'TSIntersectionType': {
        const members = node.types.map((one) => this.of(scope, one))
        // A branded `string & { brand: 'id' }` is a string.
        return scope.aliases ? (members.find((one) => one !== 'Object') ?? 'Object') : common(members)
      }
      case 'TSTypeReference':
        return this.#reference(scope, node)
      case 'TSTypeOperator':
        return node.operator === 'readonly' ? this.of(scope, node.typeAnnotation) : this.#computed(scope, node)
      case 'TSIndexedAccessType':
      case 'TSTypeQuery':
        return this.#computed(scope, node)
      default:
        return BY_NODE[node!.type] ?? 'Object'
    }
  }

  #union(scope: Scope, members: Node[]): string {
    const skipped = ['TSNeverKeyword', ...(this.strictNullChecks ? [] : ['TSNullKeyword', 'TSUndefinedKeyword'])]
    return common(members.filter(({ type }) => !skipped.includes(type)).map((one) => this.of(scope, one)))
  }

  #reference(scope: Scope, reference: TSTypeReference): string {
    const { module, parameters, aliases = [] } = scope
    const { typeName } = reference
    const name = typeName.type === 'Identifier' ? typeName.name : undefined
    const behind = (alias: Node, type: Node | null, inner: Omit<Scope, 'aliases'>): string =>
      aliases.includes(alias) ? 'Object' : this.of({ ...inner, aliases: [...aliases, alias] }, type)

    const parameter = parameters.findLast((one) => one.name.name === name)
    if (parameter) return behind(parameter, parameter.constraint, scope)
    const meaning = this.lookup.reference(module, typeName)
    if (!meaning && (name === 'Array' || name === 'ReadonlyArray')) return 'Array'
    const nodes = meaning?.kind === 'declared' ? meaning.nodes : this.#enumOfMember(module, typeName)
    const enums = nodes.filter((one) => one.type === 'TSEnumDeclaration')
    if (enums.length > 0) return ofEnum(enums)
    const alias = nodes.find((one) => one.type === 'TSTypeAliasDeclaration')
    if (alias && meaning?.kind === 'declared')
      return behind(alias, alias.typeAnnotation, {
        module: meaning.module,
        parameters: alias.typeParameters?.params ?? [],
      })
    if (nodes.length > 0 && nodes.every((one) => one.type === 'TSInterfaceDeclaration')) {
      const isCallable = nodes.some(({ body }) => body.body.some(({ type }) => type === 'TSCallSignatureDeclaration'))
      return isCallable ? 'Function' : 'Object'
    }
    return scope.aliases ? 'Object' : this.classExpression(typeName)
  }

  /** The declarations of `Size`, for the type `Size.Small`. */
  #enumOfMember(module: Module, name: Node): Node[] {
    const [left] = partsOf(name) ?? []
    const owner = left && this.lookup.reference(module, left)
    return owner?.kind === 'declared' ? owner.nodes.filter(({ type }) => type === 'TSEnumDeclaration') : []
  }

  /** `keyof T`, `T[K]` and `typeof x`, which `tsc` works out only behind an alias. */
  #computed({ module, aliases }: Scope, node: Node): string {
    if (!aliases) return 'Object'
    try {
      const schema = new TypeReader(this.lookup).type(module, node)
      return (!schema['x-type'] && BY_NAME[schema.type ?? '']) || 'Object'
    } catch (error) {
      if (error instanceof UnreadableType) return 'Object'
      throw error
    }
  }
}

function common(types: string[]): string {
  return new Set(types).size > 1 ? 'Object' : (types[0] ?? NOTHING)
}

function ofLiteral(node: Node): string {
  if (node.type === 'UnaryExpression') return ofLiteral(node.argument)
  if (node.type === 'TemplateLiteral') return 'String'
  return (node.type === 'Literal' && BY_NAME[typeof node.value]) || 'Object'
}

function ofEnum(declarations: TSEnumDeclaration[]): string {
  const initializers = declarations.flatMap(({ body }) => body.members.map(({ initializer }) => initializer))
  // A member that names another has that one's type.
  const own = initializers.filter((one) => one?.type !== 'Identifier' && one?.type !== 'MemberExpression')
  return own.length === 0
    ? 'Number'
    : common(own.map((one) => (one && ofLiteral(one) === 'String' ? 'String' : 'Number')))
}
