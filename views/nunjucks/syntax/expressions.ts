// What can be told from an expression's text alone.
import type { Node, NodeOf } from './nodes.js'

type MaybeNode = Node | null | undefined

export function stringOf(node: MaybeNode): string | undefined {
  return node?.typename === 'Literal' && typeof node.value === 'string' ? node.value : undefined
}

/** A name that is being declared, or a key. */
export function nameOf(node: MaybeNode): string {
  return node?.typename === 'Symbol' ? node.value : (stringOf(node) ?? '')
}

/** The expressions that one of `a if b else c`, `a or b` and `a | default(b)` chooses from. */
export function choicesOf(node: MaybeNode): MaybeNode[] {
  if (node?.typename === 'Group') return choicesOf(node.children.at(-1))
  if (node?.typename === 'InlineIf') return [node.body, node.else_].flatMap(choicesOf)
  if (node?.typename === 'Or') return [node.left, node.right].flatMap(choicesOf)
  return node?.typename === 'Filter' && isDefault(node) ? node.args.children.slice(0, 2).flatMap(choicesOf) : [node]
}

export function stringsOf(node: MaybeNode): string[] {
  return choicesOf(node).flatMap((choice) => stringOf(choice) ?? [])
}

/** The text that a computed string is known to start with. */
export function prefixOf(node: MaybeNode): string {
  return node?.typename === 'Add' || node?.typename === 'Concat' ? prefixOf(node.left) : (stringOf(node) ?? '')
}

export function isDefault({ name }: NodeOf<'Filter'>): boolean {
  return name.value === 'default' || name.value === 'd'
}

/** The entries of `{ a: 1 }` or `a=1`. Any other expression may have any. */
export function entriesOf(node: MaybeNode): Map<string, Node> | undefined {
  if (node?.typename !== 'Dict' && node?.typename !== 'KeywordArgs') return undefined
  return new Map(node.children.map(({ key, value }) => [nameOf(key), value]))
}

/** A chain of look-ups as a message shows it, such as `tea.grower`. */
export function spell(node: MaybeNode): string {
  if (node?.typename === 'Symbol') return node.value
  if (node?.typename === 'FunCall') return `${spell(node.name)}()`
  if (node?.typename === 'Group') return `(${spell(node.children.at(-1))})`
  if (node?.typename === 'Filter') return `${spell(node.args.children[0])} | ${node.name.value}`
  if (node?.typename !== 'LookupVal') return '…'
  const key = stringOf(node.val)
  if (key !== undefined) return `${spell(node.target)}.${key}`
  return `${spell(node.target)}[${node.val?.typename === 'Literal' ? node.val.value : spell(node.val)}]`
}

/** The names and members that `{{ node }}` prints with no fallback, and those that lead to them. */
export function printedLookups(node: MaybeNode): Node[] {
  switch (node?.typename) {
    case 'Symbol':
      return [node]
    case 'LookupVal':
      return [...printedLookups(node.target), ...(stringOf(node.val) === undefined ? [] : [node])]
    case 'Group':
      return printedLookups(node.children.at(-1))
    case 'Concat':
      return [node.left, node.right].flatMap(printedLookups)
    case 'Filter':
      return isDefault(node) ? [] : printedLookups(node.args.children[0])
    default:
      return []
  }
}

export function parametersOf({ args }: NodeOf<'Macro' | 'Caller'>): { name: string; fallback?: Node }[] {
  return args.children.flatMap((arg) =>
    arg?.typename === 'KeywordArgs'
      ? arg.children.map(({ key, value }) => ({ name: nameOf(key), fallback: value }))
      : [{ name: nameOf(arg) }],
  )
}

export function importsOf({ names }: NodeOf<'FromImport'>): { node: Node; alias: string }[] {
  return names.children.map((entry) =>
    entry.typename === 'Pair' ? { node: entry.key, alias: nameOf(entry.value) } : { node: entry, alias: nameOf(entry) },
  )
}

export function loopNamesOf({ name }: NodeOf<'For' | 'AsyncEach' | 'AsyncAll'>): string[] {
  return (name.typename === 'Array' ? name.children : [name]).map(nameOf)
}
