import type { Node, TSEnumDeclaration } from 'oxc-parser'
import type { Module } from '../../scan/modules/declarations.js'
import { partsOf, type Lookup } from '../../scan/modules/lookup.js'
import { literalSchema, UnreadableType, type Literal, type Schema } from '../schema.js'

export function literalValue(node: Node): Literal | undefined {
  if (node.type === 'Literal' && ['string', 'number', 'boolean'].includes(typeof node.value)) {
    return node.value as Literal
  }
  if (node.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]?.value.cooked ?? undefined
  if (node.type !== 'UnaryExpression' || node.operator !== '-') return undefined
  const value = literalValue(node.argument)
  return typeof value === 'number' ? -value : undefined
}

export function enumMembers(declaration: TSEnumDeclaration): Map<string, Literal> {
  const members = new Map<string, Literal>()
  let previous: Literal = -1
  for (const { id, initializer } of declaration.body.members) {
    const value: Literal | undefined = initializer ? literalValue(initializer) : Number(previous) + 1
    if (value === undefined) throw new UnreadableType(`the enum ${declaration.id.name} has a computed member`)
    members.set(id.type === 'Identifier' ? id.name : String(literalValue(id)), value)
    previous = value
  }
  return members
}

/** The enum and the value behind `Size.Small`. */
export function enumMember(lookup: Lookup, module: Module, node: Node): { all: Schema; one: Schema } | undefined {
  const [left, right] = partsOf(node) ?? []
  const owner = left && lookup.reference(module, left)
  const declaration = owner?.kind === 'declared' && owner.nodes.find((one) => one.type === 'TSEnumDeclaration')
  if (!declaration || right?.type !== 'Identifier') return undefined
  const members = enumMembers(declaration)
  const value = members.get(right.name)
  return value === undefined ? undefined : { all: literalSchema([...members.values()]), one: literalSchema([value]) }
}
