import type { Span } from 'oxc-parser'
import type { Parsed } from './parse.js'

export interface Doc {
  text: string
  tags: [name: string, value: string][]
}

// A tag may share a line with others. `@minimum(1)` counts as one too, so that it is reported and not ignored.
const TAG = /(?:^|\s)@([a-zA-Z]+)(?=[\s(:=]|$)/

/** The doc comment directly before a node. */
export function docBefore({ text, comments }: Parsed, node: Span): Doc | undefined {
  let end = node.start
  for (let index = comments.findLastIndex((comment) => comment.end <= end); index >= 0; index--) {
    const comment = comments[index]!
    if (text.slice(comment.end, end).trim() !== '') return undefined
    if (comment.type === 'Block' && comment.value.startsWith('*')) return readDoc(comment.value)
    end = comment.start
  }
  return undefined
}

/** The doc comment of a top-level declaration, which comes before `export` if there is one. */
export function docOfStatement(parsed: Parsed, node: Span): Doc | undefined {
  const statement = parsed.program.body.find(({ start, end }) => start <= node.start && node.end <= end)
  return docBefore(parsed, statement ?? node)
}

function readDoc(comment: string): Doc {
  const lines = comment.split(/\r?\n/).map((line) => line.replace(/^\s*\* ?/, '').trim())
  const [text = '', ...rest] = lines.join('\n').split(TAG)
  const tags: Doc['tags'] = []
  for (let index = 0; index < rest.length; index += 2) tags.push([rest[index]!, rest[index + 1]!.trim()])
  return { text: text.trim(), tags }
}

/** A description's first paragraph, on one line. */
export function summaryOf(description: string): string {
  return description.split(/\n\n/)[0]!.replaceAll('\n', ' ')
}
