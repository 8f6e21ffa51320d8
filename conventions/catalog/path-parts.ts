// How the names of folders and files become a pattern and a route name, for controllers and pages alike.
import { splitCapitals } from '../names.js'
import { FILE_NAME_PARAMETER } from '../router/patterns/syntax.js'
import { SLASH, type Token } from '../router/patterns/tokens.js'

const BRACKETS = new RegExp(FILE_NAME_PARAMETER, 'u')

/** Whether a name has `[id]` or `[...rest]` in it. */
export function hasParameter(part: string): boolean {
  return BRACKETS.test(part)
}

export function partTokens(parts: readonly string[]): Token[] {
  return parts.flatMap((part) => [SLASH, ...segmentTokens(part)])
}

function segmentTokens(part: string): Token[] {
  const found = BRACKETS.exec(part)
  if (!found) return part ? [{ kind: 'text', text: splitCapitals(part) }] : []
  const parameter: Token = { kind: found[1] ? 'rest' : 'parameter', name: found[2]! }
  return [
    ...segmentTokens(part.slice(0, found.index)),
    parameter,
    ...segmentTokens(part.slice(found.index + found[0].length)),
  ]
}

/** What a name adds to a route's name: `[articleId]` gives `article-id`. */
export function partWord(part: string): string {
  return splitCapitals(part.replace(/\[(?:\.\.\.)?|\]/g, ''))
}

/** Equal for paths that differ only in what they call their parameters. */
export function withoutParameterNames(path: string): string {
  return path.replace(new RegExp(BRACKETS, 'gu'), '[$1]')
}
