import type { Node } from 'oxc-parser'
import { lineAt } from '../../../support/text.js'
import type { Module } from '../modules/declarations.js'
import { baseClasses, classOf, type FoundClass } from './find-class.js'
import type { Lookup } from '../modules/lookup.js'
import { sourceOf } from '../parse.js'

/** A constructor that `new Class()` cannot satisfy. */
export interface NeedyConstructor {
  line: number
  /** Its required parameters. */
  names: string[]
  /** The base class that declares it, if the class has no constructor of its own. */
  inheritedFrom?: string
}

export function findNeedyConstructor(lookup: Lookup, module: Module, exportName: string): NeedyConstructor | undefined {
  const found = classOf(lookup, lookup.exported(module, exportName))
  if (!found || found.node.abstract) return undefined
  const owner = constructorOf(found) ? found : baseClasses(lookup, found).find(constructorOf)
  if (!owner) return undefined
  const { start, parameters } = constructorOf(owner)!
  const names = parameters.flatMap((parameter) => requiredName(owner.module, parameter) ?? [])
  if (names.length === 0) return undefined
  const isOwn = owner === found
  return {
    line: found.module === module ? lineAt(module.text, isOwn ? start : found.node.start) : 1,
    names,
    inheritedFrom: isOwn ? undefined : (owner.node.id?.name ?? 'its base class'),
  }
}

function constructorOf({ node }: FoundClass): { start: number; parameters: Node[] } | undefined {
  // Overloads come before the implementation.
  const member = node.body.body.findLast((one) => one.type === 'MethodDefinition' && one.kind === 'constructor')
  return member?.type === 'MethodDefinition' ? { start: member.start, parameters: member.value.params } : undefined
}

function requiredName(module: Module, node: Node): string | undefined {
  if (node.type === 'TSParameterProperty') return requiredName(module, node.parameter)
  const { optional, typeAnnotation } = node as { optional?: boolean; typeAnnotation?: Node | null }
  if (node.type === 'AssignmentPattern' || node.type === 'RestElement' || optional) return undefined
  if (node.type === 'Identifier') return node.name
  return sourceOf(module, { start: node.start, end: typeAnnotation?.start ?? node.end })
}
