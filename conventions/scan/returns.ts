// What the source of a function says about its response.
import type { Node } from 'oxc-parser'
import type { Module } from './modules/declarations.js'
import { sourceOf } from './parse.js'
import type { Callable } from './signatures.js'

/** A response that is not JSON, by the name of the method of `ctx` that makes it. */
export type OtherResponse = 'view' | 'html' | 'text' | 'file' | 'redirect'

/** One thing that a function can return. */
export type Returned =
  | { kind: OtherResponse | 'nothing' }
  /** `json` is the argument of `ctx.json()`, and `value` is any other expression. The left side of `??` is present. */
  | { kind: 'json' | 'value'; node: Node; isPresent?: boolean }

const SETS_CONTENT_TYPE = /\.header\( ?['"]content-type['"], ?['"]([\w.+-]+\/[\w.+-]+)/i
const MAKES_RESULT = /^(?:this\.)?([\w$]+)\.(json|view|html|text|file|redirect)$/

/** The type that it sets with `ctx.header()`, where that is written out. */
export function contentTypeOf(module: Module, code: Node): string | undefined {
  return SETS_CONTENT_TYPE.exec(sourceOf(module, code))?.[1]
}

/** The written return type, without its `Promise`. */
export function writtenReturnType(module: Module, callable: Callable): Node | undefined {
  const whole = callable.returnType?.typeAnnotation
  const isPromise = whole?.type === 'TSTypeReference' && sourceOf(module, whole.typeName) === 'Promise'
  return isPromise ? whole.typeArguments?.params[0] : whole
}

/** What each `return` gives. `contextName` is the function's own name for `ctx`. */
export function returnsOf(module: Module, { body }: Callable, contextName: string): Returned[] {
  const split = (node: Node | null): Returned[] => {
    if (!node) return [{ kind: 'nothing' }]
    if (node.type === 'AwaitExpression') return split(node.argument)
    if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(split)
    if (node.type === 'LogicalExpression' && node.operator !== '&&') {
      return [...split(node.left).map((left) => ({ ...left, isPresent: true })), ...split(node.right)]
    }
    if (isText(node)) return [{ kind: 'text' }]
    if (node.type !== 'CallExpression') return [{ kind: 'value', node }]
    const [, owner, method] = MAKES_RESULT.exec(sourceOf(module, node.callee)) ?? []
    const isContext = owner === contextName || owner === 'ctx'
    const [argument] = node.arguments
    if (method !== 'json') return [isContext ? { kind: method as OtherResponse } : { kind: 'value', node }]
    return [
      argument && (isContext || owner === 'Response') ? { kind: 'json', node: argument } : { kind: 'value', node },
    ]
  }
  return (!body || body.type === 'BlockStatement' ? returnedValues(body) : [body]).flatMap(split)
}

function returnedValues(node: unknown): (Node | null)[] {
  if (typeof node !== 'object' || node === null) return []
  const { type = '', argument = null } = node as { type?: string; argument?: Node }
  if (type === 'ReturnStatement') return [argument]
  return /Function|Class/.test(type) ? [] : Object.values(node).flatMap(returnedValues)
}

function isText(node: Node): boolean {
  if (node.type === 'BinaryExpression') return node.operator === '+' && (isText(node.left) || isText(node.right))
  return node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value === 'string')
}
