import type { Node, ObjectExpression } from 'oxc-parser'
import type { Module } from '../../scan/declarations.js'
import type { Lookup } from '../../scan/lookup.js'
import { keyName, sourceOf, withoutAssertions } from '../../scan/parse.js'
import { BIGINT, literalSchema, unionOf, UnreadableType, type Schema } from '../schema.js'
import type { Budget } from './budget.js'
import { enumMember, enumMembers, literalValue } from './constants.js'
import { objectSchema } from './objects.js'

interface Reading {
  lookup: Lookup
  budget: Budget
  module: Module
  /** Reads a type annotation met on the way. */
  readType: (module: Module, node: Node) => Schema
  /** As under `as const`: a literal stands for itself, not for its type. */
  exact: boolean
}

/** The type that TypeScript would infer for a default value or a constant. */
export function schemaOfValue(reading: Reading, node: Node): Schema {
  return reading.budget.spend(() => infer(reading, node))
}

function infer(reading: Reading, node: Node): Schema {
  const { lookup, module, exact } = reading
  if (node.type === 'TSAsExpression' || node.type === 'TSTypeAssertion') {
    if (sourceOf(module, node.typeAnnotation) !== 'const') return reading.readType(module, node.typeAnnotation)
    return schemaOfValue({ ...reading, exact: true }, node.expression)
  }
  if (withoutAssertions(node) !== node) return schemaOfValue(reading, (node as { expression: Node }).expression)
  const value = literalValue(node)
  if (value !== undefined) return exact ? literalSchema([value]) : { type: typeof value as Schema['type'] }
  if (/^-?\d[\d_]*n$/.test(sourceOf(module, node))) return BIGINT
  if (node.type === 'ArrayExpression' && node.elements.length > 0) {
    return { type: 'array', items: unionOf(node.elements.map((element) => schemaOfValue(reading, element ?? node))) }
  }
  if (node.type === 'ObjectExpression' && node.properties.length > 0) return inferObject(reading, node)
  const member = enumMember(lookup, module, node)
  if (member) return exact ? member.one : member.all
  return inferNamed(reading, node)
}

function inferObject(reading: Reading, node: ObjectExpression): Schema {
  return withEveryField(
    node.properties.map((property) => {
      const name = property.type === 'Property' ? keyName(property) : undefined
      if (name === undefined || property.type !== 'Property') throw notWrittenOut(reading, node)
      return [name, schemaOfValue(reading, property.value)]
    }),
  )
}

function inferNamed(reading: Reading, node: Node): Schema {
  const meaning = reading.lookup.reference(reading.module, node)
  if (meaning?.kind !== 'declared') throw notWrittenOut(reading, node)
  const { module, nodes } = meaning
  const enumeration = nodes.find((one) => one.type === 'TSEnumDeclaration')
  if (enumeration) {
    return withEveryField([...enumMembers(enumeration)].map(([name, value]) => [name, literalSchema([value])]))
  }
  const variable = nodes.find((one) => one.type === 'VariableDeclarator')
  const annotation = (variable?.id as { typeAnnotation?: { typeAnnotation: Node } } | undefined)?.typeAnnotation
  if (annotation) return reading.readType(module, annotation.typeAnnotation)
  if (!variable?.init) throw notWrittenOut(reading, node)
  const exact = reading.exact && literalValue(variable.init) !== undefined
  return schemaOfValue({ ...reading, module, exact }, variable.init)
}

function withEveryField(fields: [string, Schema][]): Schema {
  const names = fields.map(([name]) => name)
  return objectSchema(fields, names)
}

function notWrittenOut({ module }: Reading, node: Node): UnreadableType {
  return new UnreadableType(`the type of ${sourceOf(module, node)} is not written out`)
}
