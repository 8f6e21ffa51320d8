import type { Node } from 'oxc-parser'
import { TypeReader } from '../types/reader.js'
import type { Schema } from '../types/schema.js'
import type { Module } from './declarations.js'
import type { Lookup } from './lookup.js'
import { sourceOf } from './parse.js'
import { readSchema, type Callable } from './signatures.js'

const NO_VALUE: Schema = { type: 'null', 'x-optional': true }

/** The written return type, without its `Promise`, where it can be read. */
export function readReturnType(lookup: Lookup, module: Module, callable: Callable): Schema | undefined {
  const whole = callable.returnType?.typeAnnotation
  const isPromise = whole?.type === 'TSTypeReference' && sourceOf(module, whole.typeName) === 'Promise'
  const written = isPromise ? whole.typeArguments?.params[0] : whole
  if (written?.type === 'TSVoidKeyword' || written?.type === 'TSUndefinedKeyword') return NO_VALUE
  return written && readSchema(() => new TypeReader(lookup).type(module, written)).schema
}

function returnedValues(node: unknown): Node[] {
  if (typeof node !== 'object' || node === null) return []
  const { type = '', argument } = node as { type?: string; argument?: Node }
  if (type === 'ReturnStatement') return argument ? [argument] : []
  return /Function|Class/.test(type) ? [] : Object.values(node).flatMap(returnedValues)
}

function isNotJson(module: Module, value: Node): boolean {
  switch (value.type) {
    case 'AwaitExpression':
      return isNotJson(module, value.argument)
    case 'ConditionalExpression':
      return isNotJson(module, value.consequent) && isNotJson(module, value.alternate)
    case 'BinaryExpression':
      return value.operator === '+' && (isNotJson(module, value.left) || isNotJson(module, value.right))
    case 'CallExpression':
      return /^ctx\.(view|html|text|file|redirect)$/.test(sourceOf(module, value.callee))
    case 'Literal':
      return typeof value.value === 'string'
    default:
      return value.type === 'TemplateLiteral'
  }
}

/** Whether each `return` plainly gives text, a page, a file or a redirect. */
export function neverReturnsJson(module: Module, { body }: Callable): boolean {
  const values = !body || body.type === 'BlockStatement' ? returnedValues(body) : [body]
  return values.length > 0 && values.every((value) => isNotJson(module, value))
}
