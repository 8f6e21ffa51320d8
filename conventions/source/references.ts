import { lineAt } from '../../support/text.js'

/** A template that some source names in a literal. */
export interface Reference {
  name: string
  line: number
  /** The literal is the whole name, and nothing says that it may be missing. */
  certain: boolean
}

const STRING = /(?<![=!]= ?)(['"`])([^'"`\n]+)\1/g
const VIEW_CALL = /\bview\s*(?:<[^()]{0,200}>)?\(([^,)]{1,500})/g
const TEMPLATE_TAG = /\{%-?\s*(?:extends|include|import|from)\b([^%]{1,500})%\}/g
const TEMPLATE_COMMENT = /\{#[^]*?(?:#\}|$)/g

function literalsIn(text: string, pattern: RegExp): Reference[] {
  return [...text.matchAll(pattern)].flatMap(({ 1: expression = '', index }) => {
    const certain = /^\s*(['"`])[^'"`$]+\1\s*(-|(as|import)\s[^]*)?$/.test(expression)
    return [...expression.matchAll(STRING)].map((literal) => ({
      name: literal[2]!,
      line: lineAt(text, index),
      certain,
    }))
  })
}

// Patterns find these, not a parser: parsing every template would slow the launch, and other engines have no parser.

export function referencesInCode(code: string): Reference[] {
  return code.includes('view') ? literalsIn(code, VIEW_CALL) : []
}

export function referencesInTemplate(source: string): Reference[] {
  const text = source.replace(TEMPLATE_COMMENT, (comment) =>
    comment.endsWith('#}') ? comment.replace(/[^\n]/g, '') : comment,
  )
  const otherEngines = literalsIn(text, /\b(?:include|layout)\s*\(([^,)]{1,500})/g)
  const possible = [...literalsIn(text, VIEW_CALL), ...otherEngines].map((one) => ({ ...one, certain: false }))
  return [...literalsIn(text, TEMPLATE_TAG), ...possible]
}
