import type { TemplateLocation } from '../../template-error.js'
import { stringsOf } from './expressions.js'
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
  const own = stringsOf(nameNode).map((name) => ({ name, isView, location: locationOf(node, file) }))
  return [...own, ...childrenOf(node).flatMap((child) => referencesIn(child, file))]
}
