// How a parameter is written. Route patterns, redirects, placeholders and file names all use these definitions.

/** A parameter as it appears in a pattern or a redirect. */
interface WrittenParameter {
  name: string
  constraint?: string
  /** The index after its last character. */
  end: number
}

const NAME_START = String.raw`[\p{L}_$]`
export const NAME_CHARACTERS = String.raw`\p{L}\p{N}_$`
export const PARAMETER_NAME = `${NAME_START}[${NAME_CHARACTERS}]*`
/** `[id]` or `[...rest]` in a file's name. It captures the dots and the name. */
export const FILE_NAME_PARAMETER = String.raw`\[(\.\.\.)?(${NAME_START}[${NAME_CHARACTERS}-]*)\]`
/** `{id}` in a middleware's argument. The name may come from a file's name, so it can have hyphens. */
export const ARGUMENT_PARAMETER = String.raw`\{(${NAME_START}[${NAME_CHARACTERS}.-]*)\}`

const NAME = new RegExp(PARAMETER_NAME, 'uy')

export class PatternError extends Error {
  constructor(
    message: string,
    readonly fix: string,
    /** The index of the wrong character. */
    readonly index?: number,
  ) {
    super(message)
  }
}

export function escapeFix(character: string): string {
  return `For the character itself, put a backslash before "${character}".`
}

/**
 * Reads the `:id`, `*rest`, `{id}` or `{id:[0-9]+}` that begins at `start`. The error is returned, not thrown, since
 * in a redirect a lone ":" is text. `bracedName` is a sticky expression for the names allowed in braces.
 */
export function scanParameter(source: string, start: number, bracedName = NAME): WrittenParameter | PatternError {
  const mark = source[start]!
  const expression = mark === '{' ? bracedName : NAME
  expression.lastIndex = start + 1
  const name = expression.exec(source)?.[0]
  if (!name) {
    const example = mark === '{' ? '{id}' : `${mark}name`
    return new PatternError(`"${mark}" needs a name after it, as in "${example}".`, escapeFix(mark), start)
  }
  const afterName = start + 1 + name.length
  if (mark !== '{') return { name, end: afterName }

  const end = endOfBraces(source, afterName)
  if (end === undefined) return new PatternError('This "{" is never closed.', 'Add a "}".', start)
  const inside = source.slice(afterName, end - 1)
  if (inside === '') return { name, end }
  if (/^:./s.test(inside)) return { name, constraint: inside.slice(1), end }
  const fix = `Write "{${name}}" or "{${name}:[0-9]+}".`
  return new PatternError('A name in braces can only be followed by a constraint.', fix, afterName)
}

/** The index after the closing brace. A constraint may have braces of its own, also escaped or in a character class. */
function endOfBraces(source: string, from: number): number | undefined {
  let depth = 1
  let inClass = false
  for (let index = from; index < source.length; index++) {
    const character = source[index]
    if (character === '\\') index++
    else if (character === '[' || character === ']') inClass = character === '['
    else if (!inClass && character === '{') depth++
    else if (!inClass && character === '}' && --depth === 0) return index + 1
  }
  return undefined
}
