import type { TemplateLocation } from '../../template-error.js'
import type { Node } from './nodes.js'
import { childrenOf, locationOf } from './tree.js'

/** A template that another names in a literal. */
export interface Reference {
  name: string
  /** It is named in `view()`, and not in `include`, `extends`, `import` or `from`. */
  isView: boolean
  location: TemplateLocation
}

export function referencesIn(node: Node, file: string): Reference[] {
  const isView = node.typename === 'FunCall' && node.name?.typename === 'Symbol' && node.name.value === 'view'
  const nameNode = isView ? node.args.children[0] : 'template' in node ? node.template : undefined
  const own = literalsOf(nameNode).map((name) => ({ name, isView, location: locationOf(node, file) }))
  return [...own, ...childrenOf(node).flatMap((child) => referencesIn(child, file))]
}

/** The strings that an expression can give as they are written. */
function literalsOf(node: Node | null | undefined): string[] {
  switch (node?.typename) {
    case 'Literal':
      return typeof node.value === 'string' ? [node.value] : []
    case 'Group':
      return literalsOf(node.children.at(-1))
    case 'InlineIf':
      return [node.body, node.else_].flatMap(literalsOf)
    case 'Or':
      return [node.left, node.right].flatMap(literalsOf)
    case 'Filter':
      return ['default', 'd'].includes(node.name.value) ? node.args.children.slice(0, 2).flatMap(literalsOf) : []
    default:
      return []
  }
}
