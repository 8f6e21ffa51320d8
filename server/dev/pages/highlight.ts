import { SOURCE_FILE } from '../../../support/paths.js'
import { markup, type Markup } from './markup.js'

// Each has three groups: a comment, a string and a keyword.
const IN_SCRIPTS =
  /(\/\/.*|\/\*.*?\*\/)|('[^']*'|"[^"]*"|`[^`]*`)|\b(async|await|class|const|default|else|export|extends|for|from|function|if|import|interface|let|new|private|return|static|throw)\b(?![:(])/g
/** A template's prose has apostrophes and words such as "if", so only its tags are coloured. */
const IN_TEMPLATES = /(\{#.*?#\}|<!--.*?-->)|((?<==)"[^"{]*")|(\{\{.*?\}\}|\{%.*?%\}|\{[{%])/g

/** Just enough colour to read a few lines of a file by. */
export function highlight(code: string, file: string): Markup {
  const tokens = code.matchAll(SOURCE_FILE.test(file) ? IN_SCRIPTS : IN_TEMPLATES)
  const parts: Markup[] = []
  let copied = 0
  for (const { 0: token, 1: comment, 2: quoted, index } of tokens) {
    const kind = comment ? 'comment' : quoted ? 'string' : 'keyword'
    parts.push(markup`${code.slice(copied, index)}<span class="${kind}">${token}</span>`)
    copied = index + token.length
  }
  return markup`${parts}${code.slice(copied)}`
}
