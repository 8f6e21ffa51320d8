/** A pattern, parsed. The same tokens are matched, printed and filled to build URLs. */
export type Token =
  | { kind: 'slash' }
  | { kind: 'text'; text: string }
  | { kind: 'parameter'; name: string; constraint?: string }
  | { kind: 'rest'; name: string }
  | { kind: 'optional'; tokens: Token[] }

export const SLASH: Token = { kind: 'slash' }

export function literalTokens(parts: readonly string[]): Token[] {
  return parts.flatMap((text): Token[] => [SLASH, { kind: 'text', text }])
}

export function parameterNames(tokens: readonly Token[]): string[] {
  return tokens.flatMap((token) => {
    if (token.kind === 'optional') return parameterNames(token.tokens)
    return 'name' in token ? [token.name] : []
  })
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
  return words
    .map((word) =>
      word
        .split(/[-_.]*\0[-_.]*/)
        .filter(Boolean)
        .join('-'),
    )
    .filter(Boolean)
}

function print(tokens: readonly Token[]): string {
  const printOne = (token: Token, index: number): string => {
    if (token.kind === 'slash') return '/'
    if (token.kind === 'text') return token.text.replace(/[\\/:*?[\]{}]/g, '\\$&')
    if (token.kind === 'optional') return `[${print(token.tokens)}]`
    if (token.kind === 'rest') return `*${token.name}`
    if (token.constraint) return `{${token.name}:${token.constraint}}`
    const next = tokens[index + 1]
    return next?.kind === 'text' && /^[\p{L}\p{N}_$]/u.test(next.text) ? `{${token.name}}` : `:${token.name}`
  }
  return tokens.map(printOne).join('')
}

export function printPattern(tokens: readonly Token[]): string {
  return print(tokens) || '/'
}
