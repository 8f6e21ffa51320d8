import type { Node } from 'oxc-parser'
import type * as Oxc from 'oxc-parser'
import { isPathImport } from '../../../support/imports.js'
import { requirePackage } from '../../../support/require.js'

function parse(file: string, text: string, sourceType: 'module' | 'unambiguous'): Oxc.ParseResult {
  return requirePackage<typeof Oxc>('oxc-parser').parseSync(file, text, { sourceType, preserveParens: false })
}

/** Visits `node` and all below it, parents first. Where `visit` returns `false`, the node's children are skipped. */
export function walk(node: Node, visit: (node: Node, parent?: Node) => boolean | void, parent?: Node): void {
  if (visit(node, parent) === false) return
  for (const child of Object.values(node).flat() as (Node | undefined)[]) {
    if (typeof child?.type === 'string') walk(child, visit, node)
  }
}

/** Whether an identifier stands for a variable, and is not the name of a property. */
export function isVariable(node: Node, parent: Node | undefined): boolean {
  if (parent?.type === 'MemberExpression') return parent.computed || parent.object === node
  if (parent && 'key' in parent && parent.key === node) return 'computed' in parent && parent.computed
  return true
}

export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'Literal' && typeof node.value === 'string') return node.value
  const isPlainTemplate = node?.type === 'TemplateLiteral' && node.expressions.length === 0
  return (isPlainTemplate && node.quasis[0]?.value.cooked) || undefined
}

export interface Imports {
  /** From `import` and `export ... from`, in the order in which they run. Those that name only types are left out. */
  static: string[]
  dynamic: string[]
  required: string[]
  /** From `new Worker(new URL('./file', import.meta.url))`. */
  workers: string[]
}

/** Whether it may load a file in a way that the module hooks do not see. */
export function mayLoadUnseen(text: string): boolean {
  return /require|worker/i.test(text)
}

/** The literal specifiers in a file. One with a syntax error has none. */
export function findImports(file: string, text: string): Imports {
  const parsed = parse(file, text, 'unambiguous')
  const { staticImports, staticExports, dynamicImports } = parsed.module
  const requests = [
    ...staticImports
      .filter(({ entries }) => entries.length === 0 || entries.some(({ isType }) => !isType))
      .map(({ moduleRequest }) => moduleRequest),
    ...staticExports.flatMap(({ entries }) => entries.flatMap((one) => (!one.isType && one.moduleRequest) || [])),
  ]
  const ordered = requests.sort((a, b) => a.start - b.start).map(({ value }) => value)
  const imports: Imports = { static: [...new Set(ordered)], dynamic: [], required: [], workers: [] }
  // Building the tree costs more than parsing, and most files have nothing more to find in it.
  if (dynamicImports.length === 0 && !mayLoadUnseen(text)) return imports
  walk(parsed.program, (node) => {
    const isRequire = node.type === 'CallExpression' && isRequireFunction(node.callee)
    const specifier = stringOf(
      node.type === 'ImportExpression' ? node.source : isRequire ? node.arguments[0] : undefined,
    )
    if (specifier) imports[isRequire ? 'required' : 'dynamic'].push(specifier)
    const worker = workerFileOf(node)
    if (worker) imports.workers.push(worker)
  })
  return imports
}

function workerFileOf(node: Node): string | undefined {
  const [url] = argumentsOfNew('Worker', node)
  const name = stringOf(argumentsOfNew('URL', url)[0])
  return name && (isPathImport(name) ? name : `./${name}`)
}

function argumentsOfNew(className: string, node: Node | undefined): Node[] {
  const isMatch = node?.type === 'NewExpression' && node.callee.type === 'Identifier' && node.callee.name === className
  return isMatch ? node.arguments : []
}

/** `require`, or `createRequire(...)`. */
function isRequireFunction(node: Node): boolean {
  if (node.type === 'CallExpression') return node.callee.type === 'Identifier' && node.callee.name === 'createRequire'
  return node.type === 'Identifier' && node.name === 'require'
}

/** Whether the text has no syntax error, in the language that the file's name gives. */
export function parses(file: string, text: string): boolean {
  return parse(file, text, 'module').errors.length === 0
}

/** Whether any node of the file passes the test. */
export function hasNode(file: string, text: string, test: (node: Node, parent?: Node) => boolean): boolean {
  let found = false
  walk(parse(file, text, 'module').program, (node, parent) => !(found ||= test(node, parent)))
  return found
}

export function hasModuleSyntax(file: string, text: string): boolean {
  return /\b(import|export)\b/.test(text) && parse(file, text, 'unambiguous').module.hasModuleSyntax
}

/** A `.js` file is judged by its code, whatever `package.json` says: generated clients are often CommonJS. */
export function isCommonJs(file: string, text: string): boolean {
  if (!file.endsWith('.js')) return /\.c[jt]s$/.test(file)
  if (!/\bexports\b|\brequire\s*\(/.test(text)) return false
  const parsed = parse(file, text, 'unambiguous')
  if (parsed.module.hasModuleSyntax) return false
  let found = false
  walk(parsed.program, (node, parent) => {
    found ||=
      node.type === 'Identifier' && ['module', 'exports', 'require'].includes(node.name) && isVariable(node, parent)
    return !found
  })
  return found
}

/** The text of every string in a file, and of each fixed part of a template literal. */
export function stringsIn(file: string, text: string): string[] {
  const strings: string[] = []
  walk(parse(file, text, 'unambiguous').program, (node) => {
    const string = node.type === 'TemplateElement' ? node.value.raw : node.type === 'Literal' && stringOf(node)
    if (string) strings.push(string)
  })
  return strings
}
