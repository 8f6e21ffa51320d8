import type { Node } from 'oxc-parser'
import { readOrReport } from '../../problems.js'
import type { Module } from '../modules/declarations.js'
import type { FoundClass } from './find-class.js'
import type { Lookup } from '../modules/lookup.js'
import { findNodes, withoutAssertions } from '../parse.js'

/**
 * Every class that a class may inherit from, also inside mixins: for `extends Paged(Base)`, `Base` and the classes
 * written in `Paged`. It can find too many, so it serves only for warnings.
 */
export function possibleAncestors(lookup: Lookup, { module, node }: FoundClass): FoundClass[] {
  const found: FoundClass[] = []
  const seen = new Set<Node>([node])
  const follow = (from: Module, written: Node | null | undefined): void => {
    const value = written && withoutAssertions(written)
    if (!value || seen.has(value)) return
    seen.add(value)
    if (isClassNode(value)) {
      found.push({ module: from, node: value })
      follow(from, value.superClass)
    } else if (value.type === 'CallExpression')
      for (const part of [value.callee, ...value.arguments]) follow(from, part)
    else if (value.type === 'VariableDeclarator') follow(from, value.init)
    else if (value.type.includes('Function')) for (const inner of findNodes(value, isClassNode)) follow(from, inner)
    else {
      // A file that does not parse is reported when it is imported.
      const resolved = readOrReport([], () => lookup.reference(from, value))
      if (resolved?.kind === 'declared') for (const declared of resolved.nodes) follow(resolved.module, declared)
    }
  }
  follow(module, node.superClass)
  return found
}

function isClassNode(node: Node): node is FoundClass['node'] {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression'
}
