import type { Node, NodeOf } from './nodes.js'
import { childrenOf, findNode } from './tree.js'

/** What must run before a block can be rendered alone: the declarations that it would see in the whole page. */
export interface FragmentSetup {
  topLevel: Node[]
  /** From the blocks, loops and conditions around the block. */
  enclosing: Node[]
}

/** With no `block`, it is the setup for a block of another template. */
export function fragmentSetup(root: NodeOf<'Root'>, block: Node | undefined): FragmentSetup {
  const [topLevel = root.children, ...enclosing] = block ? statementsBefore(block, root) : []
  // The blocks of a template with a layout run after all of its top level.
  const hasLayout = findNode(root, ({ typename }) => typename === 'Extends')
  return {
    topLevel: (hasLayout ? root.children : topLevel).flatMap(declarations),
    enclosing: enclosing.flat().flatMap(declarations),
  }
}

/** For each list of statements on the way down to `target`, those that come before it. */
function statementsBefore(target: Node, node: Node): Node[][] {
  if (node === target) return []
  const children = childrenOf(node)
  const index = children.findIndex((child) => findNode(child, (one) => one === target))
  const deeper = statementsBefore(target, children[index]!)
  return node.typename === 'Root' || node.typename === 'NodeList' ? [children.slice(0, index), ...deeper] : deeper
}

/** A statement without all that only prints. It is dropped if that leaves nothing. */
function declarations(node: Node): Node[] {
  switch (node.typename) {
    case 'Set':
    case 'Macro':
    case 'Import':
    case 'FromImport':
    case 'Extends':
      return [node]
    case 'NodeList': {
      const children = node.children.flatMap(declarations)
      return children.length > 0 ? [copyWith(node, { children })] : []
    }
    case 'If':
    case 'IfAsync':
    case 'For':
    case 'AsyncEach':
    case 'AsyncAll':
      if (![node.body, node.else_].some(declares)) return []
      return [copyWith(node, { body: pruneBody(node.body), else_: node.else_ && pruneBody(node.else_) })]
    case 'Switch': {
      if (![...node.cases.map(({ body }) => body), node.default].some(declares)) return []
      const cases = node.cases.map((one) => copyWith(one, { body: pruneBody(one.body) }))
      return [copyWith(node, { cases, default: node.default && pruneBody(node.default) })]
    }
    default:
      return []
  }
}

function declares(node: Node | null): boolean {
  return node !== null && declarations(node).length > 0
}

/** Each dropped statement leaves an empty list, since a `case` with no statements would fall through. */
function pruneBody(body: Node): Node {
  const empty = copyWith(body, { typename: 'NodeList', children: [] })
  const prune = (node: Node): Node => declarations(node)[0] ?? empty
  return body.typename === 'NodeList' ? copyWith(body, { children: body.children.map(prune) }) : prune(body)
}

function copyWith(node: Node, fields: object): Node {
  return Object.create(Object.getPrototypeOf(node), Object.getOwnPropertyDescriptors({ ...node, ...fields }))
}
