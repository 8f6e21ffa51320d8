import type { Node, ObjectExpression } from 'oxc-parser'
import type { Module } from '../../scan/modules/declarations.js'
import type { Lookup } from '../../scan/modules/lookup.js'
import { keyName, sourceOf, withoutAssertions } from '../../scan/parse.js'
import { BIGINT, literalSchema, unionOf, UnreadableType, type Schema } from '../schema.js'
import type { Budget } from './budget.js'
import { enumMember, enumMembers, literalValue } from './constants.js'
import { objectSchema } from './objects.js'

interface InferContext {
  lookup: Lookup
  budget: Budget
  module: Module
  /** Reads a type annotation met on the way. */
  readType: (module: Module, node: Node) => Schema
  /** As under `as const`: a literal has its literal type, and is not widened. */
  exact: boolean
}

/** The type that TypeScript would infer for a default value or a constant. */
export function schemaOfValue(context: InferContext, node: Node): Schema {
  return context.budget.spend(() => infer(context, node))
}

function infer(context: InferContext, node: Node): Schema {
  const { lookup, module, exact } = context
  if (node.type === 'TSAsExpression' || node.type === 'TSTypeAssertion') {
    if (sourceOf(module, node.typeAnnotation) !== 'const') return context.readType(module, node.typeAnnotation)
    return schemaOfValue({ ...context, exact: true }, node.expression)
  }
  if (withoutAssertions(node) !== node) return schemaOfValue(context, (node as { expression: Node }).expression)
  const value = literalValue(node)
  if (value !== undefined) return exact ? literalSchema([value]) : { type: typeof value as Schema['type'] }
  if (/^-?\d[\d_]*n$/.test(sourceOf(module, node))) return BIGINT
  if (node.type === 'ArrayExpression' && node.elements.length > 0) {
    return { type: 'array', items: unionOf(node.elements.map((element) => schemaOfValue(context, element ?? node))) }
  }
  if (node.type === 'ObjectExpression' && node.properties.length > 0) return inferObject(context, node)
  const member = enumMember(lookup, module, node)
  if (member) return exact ? member.one : member.all
  return inferNamed(context, node)
}

function inferObject(context: InferContext, node: ObjectExpression): Schema {
  return withEveryField(
    node.properties.map((property) => {
      const name = property.type === 'Property' ? keyName(property) : undefined
      if (name === undefined || property.type !== 'Property') throw notWrittenOut(context, node)
      return [name, schemaOfValue(context, property.value)]
    }),
  )
}

function inferNamed(context: InferContext, node: Node): Schema {
  const resolved = context.lookup.reference(context.module, node)
  if (resolved?.kind !== 'declared') throw notWrittenOut(context, node)
  const { module, nodes } = resolved
  const enumeration = nodes.find((one) => one.type === 'TSEnumDeclaration')
  if (enumeration) {
    return withEveryField([...enumMembers(enumeration)].map(([name, value]) => [name, literalSchema([value])]))
  }
  const variable = nodes.find((one) => one.type === 'VariableDeclarator')
  const annotation = (variable?.id as { typeAnnotation?: { typeAnnotation: Node } } | undefined)?.typeAnnotation
  if (annotation) return context.readType(module, annotation.typeAnnotation)
  if (!variable?.init) throw notWrittenOut(context, node)
  const exact = context.exact && literalValue(variable.init) !== undefined
  return schemaOfValue({ ...context, module, exact }, variable.init)
}

function withEveryField(fields: [string, Schema][]): Schema {
  const names = fields.map(([name]) => name)
  return objectSchema(fields, names)
}

function notWrittenOut({ module }: InferContext, node: Node): UnreadableType {
  return new UnreadableType(`the type of ${sourceOf(module, node)} is not written out`)
}
