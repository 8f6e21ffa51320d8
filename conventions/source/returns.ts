import type { Node } from 'oxc-parser'
import { TypeReader } from '../types/reader.js'
import type { Schema } from '../types/schema.js'
import type { Module } from './declarations.js'
import type { Lookup } from './lookup.js'
import { sourceOf } from './parse.js'
import { readSchema, type Callable } from './signatures.js'

/** The written return type, without its `Promise`, where it can be read. */
export function readReturnType(lookup: Lookup, module: Module, callable: Callable): Schema | undefined {
  let type: Node | undefined = callable.returnType?.typeAnnotation
  if (type?.type === 'TSTypeReference' && sourceOf(module, type.typeName) === 'Promise') {
    type = type.typeArguments?.params[0]
  }
  const written = type
  if (written?.type === 'TSVoidKeyword') return { type: 'null', 'x-optional': true }
  return written && readSchema(() => new TypeReader(lookup).type(module, written)).schema
}

function returnedValues(node: unknown): Node[] {
  if (typeof node !== 'object' || node === null) return []
  const { type = '', argument } = node as { type?: string; argument?: Node }
  if (type === 'ReturnStatement') return argument ? [argument] : []
  return /Function|Class/.test(type) ? [] : Object.values(node).flatMap(returnedValues)
}

export function neverReturnsJson(module: Module, { body }: Callable): boolean {
  const isOther = (value: Node): boolean => {
    if (value.type === 'ConditionalExpression') return isOther(value.consequent) && isOther(value.alternate)
    if (value.type === 'BinaryExpression')
      return value.operator === '+' && (isOther(value.left) || isOther(value.right))
    if (value.type === 'CallExpression')
      return /^ctx\.(view|html|text|file|redirect)$/.test(sourceOf(module, value.callee))
    return value.type === 'TemplateLiteral' || (value.type === 'Literal' && typeof value.value === 'string')
  }
  const values = !body || body.type === 'BlockStatement' ? returnedValues(body) : [body]
  return values.length > 0 && values.every(isOther)
}
