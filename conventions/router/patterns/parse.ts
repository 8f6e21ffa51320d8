import { escapeFix, FILE_NAME_PARAMETER, PatternError, scanParameter } from './syntax.js'
import { SLASH, type Token } from './tokens.js'

const FILE_NAME_SPELLING = new RegExp(String.raw`${FILE_NAME_PARAMETER}(?=[-./\]]|$)`, 'uy')
const MAX_SECTION_DEPTH = 32

/**
 * Parses a route's pattern or a block's prefix. The result starts with a slash or a section, with no trailing slash.
 */
export function parsePattern(source: string): Token[] {
  const verb = /^([A-Z]+) +\//.exec(source)?.[1]
  if (verb)
    throw new PatternError('A pattern is a path alone.', `Write the verb as { method: '${verb}', use: ... }.`, 0)
  const tokens = new Parser(source).sequence()
  if (tokens.at(-1) === SLASH) tokens.pop()
  return startsSegment(tokens) ? tokens : [SLASH, ...tokens]
}

/** Whether every path of these tokens is empty or starts with a slash, so that none extends a prefix's last segment. */
function startsSegment(tokens: Token[]): boolean {
  for (const token of tokens) {
    if (token.kind !== 'optional') return token === SLASH
    if (!startsSegment(token.tokens)) return false
  }
  return true
}

class Parser {
  #at = 0

  constructor(private readonly source: string) {}

  sequence(opened?: number, depth = 0): Token[] {
    const tokens: Token[] = []
    while (this.#at < this.source.length) {
      const start = this.#at
      const character = this.source[this.#at++]!
      if (character === ']' && opened !== undefined) return tokens
      if (character === '/') {
        if (tokens.at(-1) === SLASH) throw new PatternError('A segment is empty.', 'Remove one of the slashes.', start)
        tokens.push(SLASH)
      } else if (character === '[') tokens.push(this.#section(start, depth))
      else if (character === ':' || character === '{') this.#addParameter(tokens, this.#parameter(start))
      else if (character === '*') tokens.push(this.#rest(start))
      else addText(tokens, this.#literal(character, start))
    }
    if (opened !== undefined) throw new PatternError('This "[" is never closed.', 'Add a "]".', opened)
    return tokens
  }

  #literal(character: string, start: number): string {
    if (character === '?') {
      throw new PatternError('A "?" can only follow a parameter.', 'To match on the query, use "when".', start)
    }
    if (character === ']' || character === '}') {
      throw new PatternError(`This "${character}" closes nothing.`, escapeFix(character), start)
    }
    if (character !== '\\') return character
    const escaped = this.source[this.#at++]
    if (escaped === undefined) throw new PatternError('A backslash escapes nothing here.', 'Remove it.', start)
    return escaped
  }

  #startsSegment(index: number): boolean {
    return index === 0 || (this.source[index - 1] === '/' && this.source[index - 2] !== '\\')
  }

  #section(start: number, depth: number): Token {
    FILE_NAME_SPELLING.lastIndex = start
    const spelt = FILE_NAME_SPELLING.exec(this.source)
    if (spelt && this.#startsSegment(start)) {
      const fix = `Write "${spelt[1] ? '*' : ':'}${spelt[2]}".`
      throw new PatternError(`"${spelt[0]}" is how a file's name spells a parameter.`, fix, start)
    }
    if (depth >= MAX_SECTION_DEPTH) throw new PatternError('Sections are nested too deeply.', 'Split the route.', start)
    const tokens = this.sequence(start, depth + 1)
    if (tokens.length === 0) throw new PatternError('This section is empty.', 'Remove the brackets.', start)
    return { kind: 'optional', tokens }
  }

  #rest(start: number): Token {
    const { name } = this.#parameter(start)
    if (!/^\]*\/?$/.test(this.source.slice(this.#at)) || !this.#startsSegment(start)) {
      const fix = `For a part of the path, use ":${name}".`
      throw new PatternError(`"*${name}" must be the whole last segment.`, fix, start)
    }
    return { kind: 'rest', name }
  }

  #parameter(start: number): Extract<Token, { kind: 'parameter' }> {
    const written = scanParameter(this.source, start)
    if (written instanceof PatternError) throw written
    const { name, constraint, end } = written
    this.#at = end
    if (constraint === undefined) return { kind: 'parameter', name }
    try {
      wholeMatch(constraint)
    } catch (error) {
      throw new PatternError(`${(error as Error).message}.`, 'Correct the constraint.', end - 1 - constraint.length)
    }
    return { kind: 'parameter', name, constraint }
  }

  /** A `?` makes the parameter optional, with the slash of its own segment or the dot before it. */
  #addParameter(tokens: Token[], parameter: Token): void {
    if (this.source[this.#at] !== '?') {
      tokens.push(parameter)
      return
    }
    const endsSegment = /^[/[\]]?$/.test(this.source[++this.#at] ?? '')
    const previous = tokens.at(-1)
    const section = [parameter]
    if (previous === SLASH && endsSegment) section.unshift(tokens.pop()!)
    else if (previous?.kind === 'text' && previous.text.endsWith('.')) {
      previous.text = previous.text.slice(0, -1)
      if (previous.text === '') tokens.pop()
      section.unshift({ kind: 'text', text: '.' })
    }
    tokens.push({ kind: 'optional', tokens: section })
  }
}

function addText(tokens: Token[], text: string): void {
  const last = tokens.at(-1)
  if (last?.kind === 'text') last.text += text
  else tokens.push({ kind: 'text', text })
}

/** A regular expression that tests a whole value, whatever flags and anchors the original has. */
export function wholeMatch(expression: string | RegExp): RegExp {
  const needsUnicode = typeof expression === 'string' && /\\[pP]\{/.test(expression)
  const original = new RegExp(expression, needsUnicode ? 'u' : undefined)
  return new RegExp(`^(?:${original.source})$`, original.flags.replace(/[gmy]/g, ''))
}
