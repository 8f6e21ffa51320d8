import type { Node, TSEnumDeclaration } from 'oxc-parser'
import type { Module } from '../source/declarations.js'
import { partsOf, type Lookup } from '../source/lookup.js'
import { keyName, sourceOf, withoutAssertions } from '../source/parse.js'
import { objectSchema } from './objects.js'
import { literalSchema, unionOf, type Literal, type Schema } from './schema.js'
import { UnreadableType } from './unreadable.js'

const DEEPEST_CONSTANT = 16

export function literalValue(node: Node): Literal | undefined {
  if (node.type === 'Literal' && ['string', 'number', 'boolean'].includes(typeof node.value))
    return node.value as Literal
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
    members.set(id.type === 'Identifier' ? id.name : String(literalValue(id)), (previous = value))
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

export interface ValueReading {
  lookup: Lookup
  /** Reads a type annotation met on the way. */
  readType: (module: Module, node: Node) => Schema
  /** As under `as const`: a literal stands for itself, not for its type. */
  exact: boolean
}

/** The type that TypeScript would infer for a default value or a constant. */
export function schemaOfValue(reading: ValueReading, module: Module, node: Node, depth = 0): Schema {
  const inner = (value: Node, exact = reading.exact, from = module): Schema =>
    schemaOfValue({ ...reading, exact }, from, value, depth + 1)
  const unreadable = (): Error => new UnreadableType(`the type of ${sourceOf(module, node)} is not written out`)
  if (depth > DEEPEST_CONSTANT) throw unreadable()

  if (node.type === 'TSAsExpression') {
    const constant = sourceOf(module, node.typeAnnotation) === 'const'
    return constant ? inner(node.expression, true) : reading.readType(module, node.typeAnnotation)
  }
  if (withoutAssertions(node) !== node) return inner((node as { expression: Node }).expression)
  const value = literalValue(node)
  if (value !== undefined) return reading.exact ? literalSchema([value]) : { type: typeof value as Schema['type'] }
  if (/^-?\d+n$/.test(sourceOf(module, node))) return { type: 'string', 'x-type': 'bigint' }
  if (node.type === 'ArrayExpression' && node.elements.length > 0) {
    return { type: 'array', items: unionOf(node.elements.map((element) => inner(element ?? node))) }
  }
  if (node.type === 'ObjectExpression' && node.properties.length > 0) {
    const fields = node.properties.map((property): [string, Schema] => {
      const name = property.type === 'Property' ? keyName(property) : undefined
      if (name === undefined || property.type !== 'Property') throw unreadable()
      return [name, inner(property.value)]
    })
    return objectSchema(fields, Object.keys(Object.fromEntries(fields)))
  }
  const member = enumMember(reading.lookup, module, node)
  if (member) return reading.exact ? member.one : member.all

  const meaning = reading.lookup.reference(module, node)
  const variable = meaning?.kind === 'declared' && meaning.nodes.find((one) => one.type === 'VariableDeclarator')
  if (!variable) throw unreadable()
  const annotation = (variable.id as { typeAnnotation?: { typeAnnotation: Node } }).typeAnnotation
  if (annotation) return reading.readType(meaning.module, annotation.typeAnnotation)
  if (!variable.init) throw unreadable()
  return inner(variable.init, reading.exact && literalValue(variable.init) !== undefined, meaning.module)
}
