import { NAME_CHARACTERS } from './syntax.js'

/** A pattern, parsed. The same tokens are matched, printed and filled to build URLs. */
export type Token =
  | { kind: 'slash' }
  | { kind: 'text'; text: string }
  | { kind: 'parameter'; name: string; constraint?: string }
  | { kind: 'rest'; name: string }
  | { kind: 'optional'; tokens: Token[] }

export const SLASH: Token = { kind: 'slash' }

const CONTINUES_NAME = new RegExp(`^[${NAME_CHARACTERS}]`, 'u')

export function literalTokens(parts: readonly string[]): Token[] {
  const tokens: Token[] = []
  for (const text of parts) tokens.push(SLASH, { kind: 'text', text })
  return tokens
}

export function parameterNames(tokens: readonly Token[]): string[] {
  const names: string[] = []
  for (const token of tokens) {
    if (token.kind === 'optional') names.push(...parameterNames(token.tokens))
    else if (token.kind === 'parameter' || token.kind === 'rest') names.push(token.name)
  }
  return names
}

/** The constraints written inside a pattern, as in `{id:[0-9]+}`. */
export function inlineConstraints(tokens: readonly Token[], found = new Map<string, string>()): Map<string, string> {
  for (const token of tokens) {
    if (token.kind === 'optional') inlineConstraints(token.tokens, found)
    else if (token.kind === 'parameter' && token.constraint) found.set(token.name, token.constraint)
  }
  return found
}

export function isLiteral(tokens: readonly Token[]): boolean {
  return tokens.every(({ kind }) => kind === 'slash' || kind === 'text')
}

/** The pattern's text with parameters and optional sections left out, a word to a segment. */
export function literalWords(tokens: readonly Token[]): string[] {
  const words = ['']
  for (const token of tokens) {
    if (token.kind === 'slash') words.push('')
    else words[words.length - 1] += token.kind === 'text' ? token.text : '\0'
  }
  return words.map(withoutGaps).filter(Boolean)
}

/** Removes the markers left by parameters, with the punctuation beside them: `user-:id-:slug` becomes `user`. */
function withoutGaps(word: string): string {
  if (!word.includes('\0')) return word
  const pieces = word.split(/[-_.]*\0[-_.]*/)
  return pieces.filter(Boolean).join('-')
}

function print(tokens: readonly Token[]): string {
  const printOne = (token: Token, index: number): string => {
    if (token.kind === 'slash') return '/'
    if (token.kind === 'text') return token.text.replace(/[\\/:*?[\]{}]/g, '\\$&')
    if (token.kind === 'optional') return `[${print(token.tokens)}]`
    if (token.kind === 'rest') return `*${token.name}`
    if (token.constraint) return `{${token.name}:${token.constraint}}`
    const next = tokens[index + 1]
    return next?.kind === 'text' && CONTINUES_NAME.test(next.text) ? `{${token.name}}` : `:${token.name}`
  }
  return tokens.map(printOne).join('')
}

export function printPattern(tokens: readonly Token[]): string {
  return print(tokens) || '/'
}
