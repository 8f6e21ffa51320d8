import { ProblemError, type Problem } from '../../../conventions/problems.js'
import { relativeName } from '../../../support/paths.js'
import { readText, SourceError } from '../../../support/text.js'
import { messageOf } from '../../../support/values.js'
import { TemplateError } from '../../../views/template-error.js'
import { sorted } from '../../app/check.js'
import { appFrames } from '../../app/modules/errors.js'
import { fixForError } from '../../app/modules/fixes.js'
import { locationInFile, templateStack } from '../../app/templates.js'

/** One thing that went wrong, ready to show as HTML or JSON. */
export interface ErrorReport {
  /** A problem's code, or an error's name. */
  kind: string
  message: string
  fix?: string
  file?: string
  line?: number
  /** Known only in a template. */
  column?: number
  source: { number: number; text: string }[]
  stack: string[]
  /** It is the `cause` of the error before it. */
  isCause?: boolean
}

const LINES_AROUND = 4
const MAX_LINE_LENGTH = 400
const MAX_CAUSE_DEPTH = 4

function linesOf(file: string): string[] {
  try {
    // The lines around a mistake in .env are secrets.
    return file.endsWith('.env') ? [] : readText(file).split(/\r?\n/)
  } catch {
    // The error can be shown without its source.
    return []
  }
}

function excerpt(root: string, file: string | undefined, line = 1): Pick<ErrorReport, 'file' | 'line' | 'source'> {
  if (!file) return { source: [] }
  const source = linesOf(file)
    .map((text, index) => ({ number: index + 1, text: text.slice(0, MAX_LINE_LENGTH) }))
    .filter(({ number }) => Math.abs(number - line) <= LINES_AROUND)
  // An unclosed bracket is found on the empty line that ends the file, so that line stays if the error is on it.
  while (source.at(-1)?.text === '' && source.at(-1)!.number > line) source.pop()
  return { file: relativeName(root, file), line, source }
}

function problemReport(root: string, { code, message, fix, file, line }: Problem): ErrorReport {
  return { kind: code, message, fix, ...excerpt(root, file, line), stack: [] }
}

function kindOf(error: unknown): string {
  if (error instanceof SourceError) return error.code
  return error instanceof Error ? error.name : 'Thrown value'
}

function thrownReport(root: string, error: unknown): ErrorReport {
  if (error instanceof TemplateError) {
    const { code, message } = error
    const { file, line, column } = locationInFile(error)
    return { kind: code, message, ...excerpt(root, file, line), column, stack: templateStack(root, error) }
  }
  const frames = appFrames(error)
  const location = error instanceof SourceError ? error : frames[0]
  const stack = frames.map(({ name, file, line }) => `${relativeName(root, file)}:${line}${name ? `  ${name}` : ''}`)
  return {
    kind: kindOf(error),
    message: messageOf(error),
    fix: fixForError(error),
    ...excerpt(root, location?.file, location?.line),
    stack,
  }
}

/** Each problem of a `ProblemError`, or else an error and its causes. */
export function errorReportsOf(root: string, error: unknown, depth = 0): ErrorReport[] {
  if (error instanceof ProblemError) return sorted(error.problems).map((one) => problemReport(root, one))
  const hasCause = error instanceof Error && error.cause && depth < MAX_CAUSE_DEPTH
  const causes = (hasCause ? errorReportsOf(root, error.cause, depth + 1) : [])
    // A template's error repeats its cause, so the cause is shown only if it points into the app's code.
    .filter(({ file }) => file || !(error instanceof SourceError))
  return [thrownReport(root, error), ...causes.map((cause) => ({ ...cause, isCause: true }))]
}
