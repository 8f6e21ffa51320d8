import { lineAt } from '../../support/text.js'
import type { Node } from '../nunjucks/syntax/nodes.js'
import { childrenOf, findNode } from '../nunjucks/syntax/tree.js'
import type { ParsedTemplate } from './templates.js'

export interface Attribute {
  /** Its text, and the expressions and tags between. */
  pieces: (string | Node)[]
  line: number
}

/** An HTML start tag, or an end tag, whose name starts with a slash. */
export interface Tag {
  name: string
  attributes: Map<string, Attribute>
  /** An expression or a template tag stands between the attributes, so there may be more, or fewer. */
  isComputed: boolean
}

// A template cannot hold a NUL, so two of them can stand around the index of a node.
const PLACEHOLDER = /\0(\d+)\0/
const ATTRIBUTES = String.raw`(?:"[^"]*"|'[^']*'|[^'"<>])*`
const TAG = new RegExp(String.raw`<!--[^]*?(?:-->|$)|<(/?[a-z][\w-]*)(?![\w-])(${ATTRIBUTES})>`, 'gi')
const ATTRIBUTE = /([^\s"'=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g
const HOLDS_TEXT = ['script', 'style', 'textarea']

/** The HTML tags in a template's own text. */
export function tagsOf(template: ParsedTemplate): Tag[] {
  const { text, nodes, lineOf } = flatten(template)
  const tags: Tag[] = []
  let closing: string | undefined
  for (const { 1: written, 2: rest = '', index } of text.matchAll(TAG)) {
    const name = written?.toLowerCase()
    if (!name || (closing && name !== closing)) continue
    closing = HOLDS_TEXT.includes(name) ? `/${name}` : undefined
    const tag: Tag = { name, attributes: new Map(), isComputed: false }
    for (const match of rest.matchAll(ATTRIBUTE)) {
      const [, key, double, single, bare] = match
      const parts = (double ?? single ?? bare ?? '').split(PLACEHOLDER)
      const pieces = parts.map((part, at) => (at % 2 ? nodes[Number(part)]! : part)).filter(Boolean)
      const offset = index + 1 + name.length + match.index
      tag.isComputed ||= key!.includes('\0')
      tag.attributes.set(key!.toLowerCase(), {
        pieces,
        get line() {
          return lineOf(offset)
        },
      })
    }
    tags.push(tag)
  }
  return tags
}

/** The template's text in order, with a placeholder for each expression and at each edge of a tag's body. */
function flatten({ tree, source }: ParsedTemplate): { text: string; nodes: Node[]; lineOf(offset: number): number } {
  const nodes: Node[] = []
  const runs: { start: number; value: string; lineno: number }[] = []
  let text = ''
  const mark = (node: Node): void => void (text += `\0${nodes.push(node) - 1}\0`)
  const add = (node: Node): void => {
    if (node.typename === 'TemplateData') {
      runs.push({ start: text.length, value: node.value, lineno: node.lineno })
      text += node.value
    } else if (node.typename === 'Output' || node.typename === 'NodeList' || node.typename === 'Root') {
      childrenOf(node).forEach(add)
    } else {
      mark(node)
      for (const body of bodiesOf(node)) {
        add(body)
        mark(body)
      }
    }
  }
  add(tree)

  const lineOf = (offset: number): number => {
    const { start, value, lineno } = runs.findLast((run) => run.start <= offset)!
    // `-%}` strips line ends from the start of the text, so it may begin below its node's line.
    const found = source.indexOf(value, source.split('\n', lineno).join('\n').length)
    return found === -1 ? lineno + lineAt(value, offset - start) : lineAt(source, found + offset - start)
  }
  return { text, nodes, lineOf }
}

function bodiesOf(node: Node): Node[] {
  const printing = childrenOf(node).filter((child) => findNode(child, ({ typename }) => typename === 'Output'))
  return printing.flatMap((child) => (child.typename === 'NodeList' ? [child] : bodiesOf(child)))
}
