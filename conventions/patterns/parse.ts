import { SLASH, type Token } from './tokens.js'

export class PatternError extends Error {
  constructor(
    message: string,
    readonly fix: string,
    /** The character at fault. */
    readonly index?: number,
  ) {
    super(message)
  }
}

const NAME = /[\p{L}_$][\p{L}\p{N}_$]*/uy
const DEEPEST_SECTION = 32
const escapeFix = (character: string): string => `For the character itself, put a backslash before "${character}".`

/** Parses a route's pattern or a block's prefix. The result starts with a slash or a section, and has no final slash. */
export function parsePattern(source: string): Token[] {
  const tokens = new Parser(source).sequence()
  if (tokens.at(-1) === SLASH) tokens.pop()
  const [first] = tokens
  const rooted = !first || first === SLASH || (first.kind === 'optional' && first.tokens[0] === SLASH)
  return rooted ? tokens : [SLASH, ...tokens]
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
      else if (character === ':') this.#addParameter(tokens, { kind: 'parameter', name: this.#name(start) })
      else if (character === '{') this.#addParameter(tokens, this.#braces(start))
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
    if (character === ']' || character === '}')
      throw new PatternError(`This "${character}" closes nothing.`, escapeFix(character), start)
    if (character !== '\\') return character
    const escaped = this.source[this.#at++]
    if (escaped === undefined) throw new PatternError('A backslash escapes nothing here.', 'Remove it.', start)
    return escaped
  }

  #name(start: number): string {
    NAME.lastIndex = this.#at
    const name = NAME.exec(this.source)?.[0]
    const mark = this.source[start]!
    if (!name)
      throw new PatternError(
        `"${mark}" needs a name after it, as in "${mark === '{' ? '{id}' : `${mark}name`}".`,
        escapeFix(mark),
        start,
      )
    this.#at += name.length
    return name
  }

  #section(start: number, depth: number): Token {
    const spelt = /^\[(\.\.\.)?([\p{L}_$][\p{L}\p{N}_$]*)\](?=\/|$)/u.exec(this.source.slice(start))
    if (spelt && (start === 0 || this.source[start - 1] === '/')) {
      const fix = `Write "${spelt[1] ? '*' : ':'}${spelt[2]}".`
      throw new PatternError(`"${spelt[0]}" is how a file's name spells a parameter.`, fix, start)
    }
    if (depth >= DEEPEST_SECTION) throw new PatternError('Sections are nested too deeply.', 'Split the route.', start)
    const tokens = this.sequence(start, depth + 1)
    if (tokens.length === 0) throw new PatternError('This section is empty.', 'Remove the brackets.', start)
    return { kind: 'optional', tokens }
  }

  #rest(start: number): Token {
    const name = this.#name(start)
    if (!/^\]*\/?$/.test(this.source.slice(this.#at)) || (start > 0 && this.source[start - 1] !== '/')) {
      throw new PatternError(
        `"*${name}" must be the whole last segment.`,
        `For a part of the path, use ":${name}".`,
        start,
      )
    }
    return { kind: 'rest', name }
  }

  #braces(start: number): Token {
    const name = this.#name(start)
    const from = this.#at
    let inClass = false
    for (let depth = 1; depth > 0; this.#at++) {
      const character = this.source[this.#at]
      if (character === undefined) throw new PatternError('This "{" is never closed.', 'Add a "}".', start)
      if (character === '\\') this.#at++
      else if (character === '[' || character === ']') inClass = character === '['
      else if (!inClass && (character === '{' || character === '}')) depth += character === '{' ? 1 : -1
    }
    const inside = this.source.slice(from, this.#at - 1)
    if (inside === '') return { kind: 'parameter', name }
    const fix = `Write "{${name}}" or "{${name}:[0-9]+}".`
    if (!/^:./s.test(inside))
      throw new PatternError('A name in braces can only be followed by a constraint.', fix, from)
    try {
      wholeMatch(inside.slice(1))
    } catch (error) {
      throw new PatternError(`${(error as Error).message}.`, 'Correct the constraint.', from + 1)
    }
    return { kind: 'parameter', name, constraint: inside.slice(1) }
  }

  /** A `?` makes the parameter optional, with the slash of its own segment or the dot before it. */
  #addParameter(tokens: Token[], parameter: Token): void {
    if (this.source[this.#at] !== '?') return void tokens.push(parameter)
    const endsSegment = /^[/[\]]?$/.test(this.source[++this.#at] ?? '')
    const previous = tokens.at(-1)
    const section = [parameter]
    if (previous === SLASH && endsSegment) section.unshift(tokens.pop()!)
    else if (previous?.kind === 'text' && previous.text.endsWith('.')) {
      previous.text = previous.text.slice(0, -1)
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

/** A regular expression that tests a whole value, whatever flags and anchors the given one has. */
export function wholeMatch(expression: string | RegExp): RegExp {
  const given =
    typeof expression === 'string' ? new RegExp(expression, /\\[pP]\{/.test(expression) ? 'u' : '') : expression
  return new RegExp(`^(?:${given.source})$`, given.flags.replace(/[gmy]/g, ''))
}
