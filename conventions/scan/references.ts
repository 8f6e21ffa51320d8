import { lineAt } from '../../support/text.js'
import { lineEndsOf } from './parse.js'

/** A template that some source names in a literal. */
export interface Reference {
  name: string
  line: number
  /** The literal is the whole name, and nothing says that it may be missing. */
  certain: boolean
}

// Regular expressions find these: parsing every template would slow the launch, and other engines have no parser. Each
// match ends where the expression for the template's name starts.
const CALL_IN_CODE = /\.view\s*(?:<[^()]{0,200}>)?\(/g
const RENDERING_CALL = /\b(?:view|render)\s*(?:<[^()]{0,200}>)?\(/g
/** After a space, a bracket is most likely prose, as in "prices include (see ...)". */
const CALL_IN_TEMPLATE = /\b(?:view|include|layout)(?:\(|\s+\((?=['"]))/g
const TEMPLATE_TAG = /\{%-?\s*(?:extends|include|import|from)\b/g

/** Comments and raw blocks. One that is never closed runs to the end, which keeps the search linear. */
const NOT_RUN = /\{#[^]*?(?:(#\})|$)|\{%-?\s*(raw|verbatim)\s*-?%\}[^]*?(?:(\{%-?\s*end\2\s*-?%\})|$)/g
const STRING_OR_PUNCTUATION = /(['"`])(.*?)\1|[(),]|%\}/g
const WHOLE_NAME = /^\s*(['"])[^'"]+\1\s*(?:-?%\}|(?:as|import)\s)/
/** Beside one of these, a literal is compared with something or is a piece of a name. */
const OPERATOR_BEFORE = /(?:[=!]=|[+~])\s*$/
const OPERATOR_AFTER = /^\s*(?:[=!]=|[+~])/
const MAX_EXPRESSION_LENGTH = 500

export function referencesInCode(code: string): Reference[] {
  return referencesAfter(CALL_IN_CODE, code)
}

/** Looser than `referencesInCode`: any call of something named `view` or `render`. */
export function renderedInCode(code: string): Reference[] {
  return referencesAfter(RENDERING_CALL, code)
}

export function referencesInTemplate(source: string): Reference[] {
  const text = source.replace(NOT_RUN, (part, commentEnd, _tag, rawEnd) =>
    commentEnd || rawEnd ? lineEndsOf(part) : part,
  )
  return [...referencesAfter(TEMPLATE_TAG, text), ...referencesAfter(CALL_IN_TEMPLATE, text)]
}

function referencesAfter(opening: RegExp, text: string): Reference[] {
  return [...text.matchAll(opening)].flatMap(({ 0: opener, index }) => {
    const start = index + opener.length
    const ahead = text.slice(start, start + MAX_EXPRESSION_LENGTH)
    const certain = opening === TEMPLATE_TAG && WHOLE_NAME.test(ahead)
    return namesInExpression(ahead).map((name) => ({ name, line: lineAt(text, index), certain }))
  })
}

/**
 * The string literals that the expression at the start of `text` could evaluate to. It ends with its argument or tag.
 */
function namesInExpression(text: string): string[] {
  const names: string[] = []
  let depth = 0
  for (const { 0: token, 2: literal, index } of text.matchAll(STRING_OR_PUNCTUATION)) {
    if (token === '(') depth++
    if (token === ')') depth--
    if (depth < 0 || token === '%}' || (token === ',' && depth === 0)) break
    if (!literal) continue
    const isOperand =
      OPERATOR_BEFORE.test(text.slice(0, index)) || OPERATOR_AFTER.test(text.slice(index + token.length))
    if (!isOperand) names.push(literal)
  }
  return names
}
