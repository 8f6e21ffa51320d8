import { problem, type Problem, type SourceLocation } from '../problems.js'
import type { Readings } from '../readings.js'
import { parsePattern } from '../router/patterns/parse.js'
import { expand, isRest } from '../router/patterns/paths.js'
import { PatternError } from '../router/patterns/syntax.js'
import type { Token } from '../router/patterns/tokens.js'
import type { ListedFile } from '../scan/files.js'

/** What reading a definition needs to know of the app, and where its problems go. */
export interface ParseContext {
  root: string
  middlewareFiles: Map<string, ListedFile>
  conditionNames: string[]
  readings: Readings
  problems: Problem[]
}

export function patternProblem(source: string, error: unknown, location: SourceLocation): Problem {
  if (!(error instanceof PatternError)) throw error
  const pointer = error.index === undefined ? '' : `\n  ${source}\n  ${' '.repeat(error.index)}^`
  return problem('bad-pattern', location, `'${source}' is not a valid pattern. ${error.message}${pointer}`, error.fix)
}

/** Runs a parser, and turns its `PatternError` into a problem. */
export function parseOrReport<T>(
  parse: (source: string) => T,
  source: string,
  location: SourceLocation,
  problems: Problem[],
): T | undefined {
  try {
    return parse(source)
  } catch (error) {
    problems.push(patternProblem(source, error, location))
    return undefined
  }
}

/** Parses a block's own prefix, which follows `outer`. An invalid one is reported and read as empty. */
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
