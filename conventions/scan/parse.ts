import type * as Oxc from 'oxc-parser'
import { requirePackage } from '../../support/require.js'
import { lineAt, SourceError } from '../../support/text.js'

export interface Parsed {
  file: string
  text: string
  program: Oxc.Program
  comments: Oxc.Comment[]
}

export function parseSource(file: string, text: string): Parsed {
  const { parseSync } = requirePackage<typeof Oxc>('oxc-parser')
  const result = parseSync(file, text, { sourceType: 'module', preserveParens: false })
  const [error] = result.errors
  if (!error) return { file, text, program: result.program, comments: result.comments }
  // An unclosed bracket is reported at the very end, which is past the last line.
  const offset = Math.min(error.labels[0]?.start ?? 0, text.trimEnd().length)
  throw new SourceError(error.message, file, lineAt(text, offset), 'syntax-error')
}

/** The name of a property or member, unless it is computed or `#private`. */
export function keyName({ key, computed }: { key: Oxc.PropertyKey; computed: boolean }): string | undefined {
  if (key.type === 'Literal') return String(key.value)
  return key.type === 'Identifier' && !computed ? key.name : undefined
}

/** The value under any `as`, `satisfies` and `!`. */
export function withoutAssertions(node: Oxc.Node): Oxc.Node {
  const wraps = ['TSAsExpression', 'TSSatisfiesExpression', 'TSNonNullExpression', 'TSTypeAssertion']
  return wraps.includes(node.type) ? withoutAssertions((node as Oxc.TSAsExpression).expression) : node
}

export function sourceOf({ text }: Parsed, node: Oxc.Span): string {
  return text.slice(node.start, node.end).replace(/\s+/g, ' ')
}

/** The code alone, with every line where it was. */
export function withoutComments({ text, comments }: Parsed): string {
  let code = ''
  let copied = 0
  for (const { start, end, value } of comments) {
    code += text.slice(copied, start) + lineEndsOf(value)
    copied = end
  }
  return code + text.slice(copied)
}

export function lineEndsOf(text: string): string {
  return text.replace(/[^\n]/g, '')
}

/** The nodes under `root` that pass a test. It does not search inside those. */
export function findNodes<T extends Oxc.Node>(root: unknown, test: (node: Oxc.Node) => node is T): T[] {
  if (typeof root !== 'object' || root === null) return []
  if ('type' in root && test(root as Oxc.Node)) return [root as T]
  return Object.values(root).flatMap((child) => findNodes(child, test))
}
