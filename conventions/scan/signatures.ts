import type { ArrowFunctionExpression, Function as FunctionNode, Node, ParamPattern } from 'oxc-parser'
import { lineAt, SourceError } from '../../support/text.js'
import { literalValue } from '../schema/from-typescript/constants.js'
import { TypeReader } from '../schema/from-typescript/reader.js'
import { UnreadableType, type Literal, type Schema } from '../schema/schema.js'
import type { Module } from './modules/declarations.js'
import { docBefore, type Doc } from './docs.js'
import type { Lookup } from './modules/lookup.js'
import { sourceOf } from './parse.js'
import { findSchemaValue, type SchemaValue } from './schema-values.js'

export interface Parameter {
  /** Empty when the parameter is destructured. */
  name: string
  line: number
  optional: boolean
  rest: boolean
  /** As written, for messages. */
  typeText?: string
  /** The type's local name and its exported name, to compare with `bindings`. */
  typeNames: string[]
  /** Missing when there is no type, or when it is unreadable. */
  schema?: Schema
  /** Why the type cannot be read. Whether that matters depends on the parameter's use. */
  unreadable?: string
  /** For a `query` or `body` whose type is inferred from a value, as by `z.infer`. */
  schemaValue?: SchemaValue
  default?: Literal
  description?: string
}

export type Callable = FunctionNode | ArrowFunctionExpression
type Annotated = { typeAnnotation?: { typeAnnotation: Node } | null; optional?: boolean }

export function readSchema(read: () => Schema): Pick<Parameter, 'schema' | 'unreadable'> {
  try {
    return { schema: read() }
  } catch (error) {
    if (error instanceof UnreadableType) return { unreadable: error.message }
    if (error instanceof SourceError) return { unreadable: `a file that it needs is broken (${error.message})` }
    throw error
  }
}

export function readParameters(lookup: Lookup, module: Module, callable: Callable, doc?: Doc): Parameter[] {
  return callable.params
    .filter((node) => node.type !== 'Identifier' || node.name !== 'this')
    .map((node) => readParameter(lookup, module, node, doc))
}

function readParameter(lookup: Lookup, module: Module, node: ParamPattern, doc?: Doc): Parameter {
  const fallback = node.type === 'AssignmentPattern' ? node.right : undefined
  const binding = bindingOf(node)
  const type = ((node as Annotated).typeAnnotation ?? (binding as Annotated).typeAnnotation)?.typeAnnotation
  const name = binding.type === 'Identifier' ? binding.name : ''
  const parameter: Parameter = {
    name,
    line: lineAt(module.text, node.start),
    optional: fallback !== undefined || (binding as Annotated).optional === true,
    rest: node.type === 'RestElement',
    typeText: type && sourceOf(module, type),
    typeNames: type ? namesOfType(module, type) : [],
    default: fallback && literalValue(fallback),
    description: docBefore(module, node)?.text ?? describedIn(doc, name),
  }
  if (name === 'ctx') return parameter
  if (type) {
    const read = readSchema(() => new TypeReader(lookup).type(module, type))
    const mayBeInferred = read.unreadable !== undefined && (name === 'query' || name === 'body')
    return { ...parameter, ...read, ...(mayBeInferred && { schemaValue: findSchemaValue(lookup, module, type) }) }
  }
  if (!fallback || /^(undefined|null|\{ ?\})$/.test(sourceOf(module, fallback))) return parameter
  return { ...parameter, ...readSchema(() => new TypeReader(lookup).value(module, fallback)) }
}

function bindingOf(node: ParamPattern): Node {
  if (node.type === 'AssignmentPattern') return node.left
  return node.type === 'RestElement' ? node.argument : node
}

function namesOfType(module: Module, type: Node): string[] {
  if (type.type === 'TSUnionType') {
    const named = type.types.filter((member) => !['TSUndefinedKeyword', 'TSNullKeyword'].includes(member.type))
    return named.length === 1 ? namesOfType(module, named[0]!) : []
  }
  if (type.type !== 'TSTypeReference') return []
  const name = sourceOf(module, type.typeName).split('.').at(-1)!
  return [name, module.imports.get(name)?.name ?? name]
}

function describedIn(doc: Doc | undefined, name: string): string | undefined {
  const tag = doc?.tags.find(([kind, value]) => kind === 'param' && value.split(/\s/)[0] === name)
  return tag?.[1].slice(name.length).replace(/^\s*-?\s*/, '')
}
