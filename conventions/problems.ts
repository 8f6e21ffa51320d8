import { relativeName } from '../support/paths.js'
import { SourceError } from '../support/text.js'
import { count } from '../support/values.js'
import type { ProblemCode, WarningCode } from './problem-codes.js'
import { lineOfKeys } from './scan/locate.js'

type Key = string | number

/** A position in the app's source. For a value read at run time, `keys` is its path from the default export. */
export interface SourceLocation {
  file: string
  line?: number
  keys?: readonly Key[]
}

export interface Problem {
  severity: 'problem' | 'warning'
  code: ProblemCode | WarningCode
  file: string
  line: number
  /** Names the wrong value and the rule that it breaks. */
  message: string
  fix: string
}

export function within(location: SourceLocation, ...keys: Key[]): SourceLocation {
  return { file: location.file, line: location.line, keys: [...(location.keys ?? []), ...keys] }
}

export function lineOf(location: SourceLocation): number {
  return (location.keys && lineOfKeys(location.file, location.keys)) ?? location.line ?? 1
}

export function problem(code: ProblemCode, location: SourceLocation, message: string, fix: string): Problem {
  return { severity: 'problem', code, file: location.file, line: lineOf(location), message, fix }
}

export function warning(code: WarningCode, location: SourceLocation, message: string, fix: string): Problem {
  return { severity: 'warning', code, file: location.file, line: lineOf(location), message, fix }
}

export function sourceProblem(error: SourceError): Problem {
  const fix = error.code === 'bad-encoding' ? 'Save it as UTF-8.' : 'Correct that line and save.'
  return problem(error.code, error, error.message, fix)
}

/** Runs `read`. A file that cannot be read or parsed becomes a problem. */
export function readOrReport<T>(problems: Problem[], read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (!(error instanceof SourceError)) throw error
    problems.push(sourceProblem(error))
    return undefined
  }
}

export function isFatal({ severity }: Problem): boolean {
  return severity === 'problem'
}

export function problemKey({ code, file, line, message }: Problem): string {
  return `${code} ${file}:${line} ${message}`
}

/** Removes repeats, since several routes often report the same mistake. */
export function distinct(problems: Problem[]): Problem[] {
  return [...new Map(problems.map((one) => [problemKey(one), one])).values()]
}

export function formatProblem(root: string, { severity, code, file, line, message, fix }: Problem): string {
  const heading = `${relativeName(root, file)}:${line}  ${severity === 'warning' ? `warning: ${code}` : code}`
  return [heading, ...message.split('\n'), fix].join('\n  ')
}

export function summarize(problems: Problem[]): string {
  const fatal = problems.filter(isFatal).length
  return `${count(fatal, 'problem')}, ${count(problems.length - fatal, 'warning')}`
}

/** Mistakes in the app that stop it, or a part of it, from serving. */
export class ProblemError extends Error {
  readonly problems: Problem[]

  constructor(root: string, problems: Problem[]) {
    const listed = distinct(problems)
    super(listed.map((one) => formatProblem(root, one)).join('\n\n'))
    this.name = 'ProblemError'
    this.problems = listed
  }
}
