import type { Node } from 'oxc-parser'
import { lineAt, readText } from '../../support/text.js'
import { indexModule, type Module } from './modules/declarations.js'
import { keyName, parseSource, withoutAssertions } from './parse.js'

const MAX_INDIRECTIONS = 10

// One file usually has several problems, and each asks for its line.
let latest: Module | undefined

function openModule(file: string): Module | undefined {
  try {
    const text = readText(file)
    if (latest?.file !== file || latest.text !== text) latest = indexModule(parseSource(file, text))
    return latest
  } catch {
    return undefined
  }
}

/**
 * The line of the value at a key path in the file's default export. If part of the path is computed, this is the line
 * of the last key that could be followed.
 */
export function lineOfKeys(file: string, keys: readonly (string | number)[]): number | undefined {
  const module = openModule(file)
  if (!module) return undefined
  const exported = module.exports.get('default')
  let node = exported && 'local' in exported ? module.declarations.get(exported.local)?.[0] : undefined
  node ??= [...module.declarations.values()].flat().findLast((one) => one.type === 'ClassDeclaration')
  if (!node) return undefined
  let start = node.start
  for (const key of keys) {
    const child = childAt(literalOf(module, node), key)
    if (!child) break
    start = child.start
    node = child.type === 'Property' || child.type === 'PropertyDefinition' ? (child.value ?? child) : child
  }
  return lineAt(module.text, start)
}

/** Looks through `defineRoutes(...)`, assertions and constants. */
function literalOf(module: Module, node: Node, depth = 0): Node {
  const value = withoutAssertions(node)
  let inner: Node | null | undefined
  if (value.type === 'CallExpression') inner = value.arguments[0]
  else if (value.type === 'VariableDeclarator') inner = value.init
  else if (value.type === 'Identifier') inner = module.declarations.get(value.name)?.[0]
  return inner && depth < MAX_INDIRECTIONS ? literalOf(module, inner, depth + 1) : value
}

/** The element, property or member that a key names. */
export function childAt(node: Node, key: string | number): Node | undefined {
  if (node.type === 'ArrayExpression') {
    const spread = node.elements.slice(0, Number(key) + 1).find((element) => element?.type === 'SpreadElement')
    return spread ?? node.elements[Number(key)] ?? undefined
  }
  let members: Node[] = []
  if (node.type === 'ObjectExpression') members = node.properties
  else if (node.type === 'ClassDeclaration') members = node.body.body
  return members.findLast((member) => 'key' in member && 'computed' in member && keyName(member) === String(key))
}
