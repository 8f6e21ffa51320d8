import type { TemplateLocation } from '../../template-error.js'
import { nunjucks } from '../library.js'
import type { Node, NodeOf } from './nodes.js'

/** Unlike Nunjucks' `findAll`, this also reaches into the bodies of `set`, `case` and custom tags. */
export function childrenOf(node: Node): Node[] {
  const { Node } = nunjucks().nodes
  const children: Node[] = []
  for (const field of Object.values(node)) {
    if (field instanceof Node) children.push(field)
    else if (Array.isArray(field)) for (const item of field) if (item instanceof Node) children.push(item)
  }
  return children
}

/** The first node that passes the test, of `node` and all that is inside it. */
export function findNode(node: Node, test: (node: Node) => boolean): Node | undefined {
  if (test(node)) return node
  for (const child of childrenOf(node)) {
    const found = findNode(child, test)
    if (found) return found
  }
  return undefined
}

/** The blocks that a template defines, outer ones first. As in Nunjucks, one inside `set` or `case` defines nothing. */
export function blocksOf(root: Node): NodeOf<'Block'>[] {
  return root.findAll(nunjucks().nodes.Block) as NodeOf<'Block'>[]
}

export function locationOf({ lineno, colno }: { lineno: number; colno: number }, file: string): TemplateLocation {
  return { file, line: lineno + 1, column: colno + 1 }
}
