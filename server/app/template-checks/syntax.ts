// Small readers of the app's own source.
import type { Node } from 'oxc-parser'
import { keyName, parseSource, withoutAssertions } from '../../../conventions/scan/parse.js'
import { SourceError } from '../../../support/text.js'

/** Calls `visit` for each node of a file, outer ones first. Returns `false` if the file does not parse. */
export function visitSource(file: string, text: string, visit: (node: Node, parent: Node) => void): boolean {
  const walk = (value: unknown, parent: Node): void => {
    if (typeof value !== 'object' || value === null) return
    const isNode = 'type' in value
    if (isNode) visit(value as Node, parent)
    // `(ctx.data as Data).title` is a use of `ctx.data` by the member, not by the assertion.
    const inner = isNode && withoutAssertions(value as Node) === value ? (value as Node) : parent
    for (const child of Object.values(value)) walk(child, inner)
  }
  try {
    const { program } = parseSource(file, text)
    walk(program.body, program)
    return true
  } catch (error) {
    if (error instanceof SourceError) return false
    throw error
  }
}

/** `c` of `c` and of `a.b.c`. */
export function lastName(written: Node): string | undefined {
  const node = withoutAssertions(written)
  if (node.type === 'Identifier') return node.name
  if (node.type !== 'MemberExpression') return undefined
  if (node.property.type === 'PrivateIdentifier') return node.property.name
  return keyName({ key: node.property, computed: node.computed })
}

/** The strings that an expression can be, and the known start of each one that is computed. */
export function stringsOf(written: Node): { text: string; isWhole: boolean }[] {
  const node = withoutAssertions(written)
  if (node.type === 'Literal' && typeof node.value === 'string') return [{ text: node.value, isWhole: true }]
  if (node.type === 'TemplateLiteral') {
    return [{ text: node.quasis[0]!.value.cooked ?? '', isWhole: node.expressions.length === 0 }]
  }
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(stringsOf)
  if (node.type === 'LogicalExpression')
    return (node.operator === '&&' ? [node.right] : [node.left, node.right]).flatMap(stringsOf)
  const starts = node.type === 'BinaryExpression' ? stringsOf(node.left) : [{ text: '' }]
  return starts.map(({ text }) => ({ text, isWhole: false }))
}
