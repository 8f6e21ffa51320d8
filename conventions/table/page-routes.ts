import { splitCapitals } from '../names.js'
import { SLASH, type Token } from '../patterns/tokens.js'
import { problem, type Problem } from '../problems.js'
import type { Draft } from './create-route.js'
import type { Template } from './templates.js'

const BRACKETS = /\[(\.\.\.)?([\p{L}_$][\p{L}\p{N}_$-]*)\]/u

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

export function pageDraft(template: Template): Draft {
  const parts = template.stem.split('/')
  const tokensOf = (some: string[]): Token[] => some.flatMap((part) => [SLASH, ...segmentTokens(part)])
  const isIndex = parts.at(-1)!.toLowerCase() === 'index'
  const afterCatchAll = isIndex && parts.at(-2)?.startsWith('[...')
  return {
    kind: 'page',
    verb: 'GET',
    holder: template.block,
    patterns: [...(isIndex ? [tokensOf(parts.slice(0, -1))] : []), ...(afterCatchAll ? [] : [tokensOf(parts)])],
    words: parts.map((part) => splitCapitals(part.replace(/\[(?:\.\.\.)?|\]/g, ''))),
    target: { kind: 'template' },
    template,
    place: { file: template.file },
    // Nobody knows what a broken controller owns, or what guards its folder.
    problems: [...template.problems, ...checkCatchAll(template), ...(template.controller?.problems ?? [])],
  }
}

function checkCatchAll({ stem, file }: Template): Problem[] {
  const shared = stem.split('/').find((part) => part.indexOf('[...') > 0)
  if (!shared) return []
  const message = `"${shared}" has text before its catch-all, and a catch-all takes whole segments.`
  return [problem('bad-pattern', { file }, message, 'Make that text a folder.')]
}
