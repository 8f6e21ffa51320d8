import { problem, type Problem, type SourceLocation } from '../problems.js'
import { parsePattern, PatternError } from '../router/patterns/parse.js'
import { expand, isRest } from '../router/patterns/paths.js'
import type { Token } from '../router/patterns/tokens.js'
import type { ListedFile } from '../scan/files.js'

/** What reading a definition needs to know of the app, and where its problems go. */
export interface ParseContext {
  root: string
  middlewareFiles: Map<string, ListedFile>
  conditionNames: string[]
  problems: Problem[]
}

export function patternProblem(source: string, error: unknown, location: SourceLocation): Problem {
  if (!(error instanceof PatternError)) throw error
  const pointer = error.index === undefined ? '' : `\n  ${source}\n  ${' '.repeat(error.index)}^`
  return problem('bad-pattern', location, `'${source}' is not a valid pattern. ${error.message}${pointer}`, error.fix)
}

export function readPattern(source: string, location: SourceLocation, problems: Problem[]): Token[] | undefined {
  try {
    return parsePattern(source)
  } catch (error) {
    problems.push(patternProblem(source, error, location))
    return undefined
  }
}

/** A block's own prefix, which follows `outer`. One with a mistake is empty. */
export function readPrefix(source: string, outer: Token[], location: SourceLocation, problems: Problem[]): Token[] {
  try {
    const tokens = parsePattern(source)
    const paths = expand([...outer, ...tokens], (name) => ({ name, checks: [] }))
    if (!paths.some((path) => isRest(path.at(-1)))) return tokens
    throw new PatternError('A prefix cannot have a catch-all, since no route could follow it.', 'Put it in a route.')
  } catch (error) {
    problems.push(patternProblem(source, error, location))
    return []
  }
}
