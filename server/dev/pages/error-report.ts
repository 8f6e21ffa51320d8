import { ProblemError, type Problem } from '../../../conventions/problems.js'
import { relativeName } from '../../../support/paths.js'
import { readText, SourceError } from '../../../support/text.js'
import { messageOf } from '../../../support/values.js'
import { sorted } from '../../app/check.js'
import { appFrames } from '../../app/modules/errors.js'

/** One thing that went wrong, ready to show as HTML or JSON. */
export interface Finding {
  /** A problem's code, or an error's name. */
  kind: string
  message: string
  fix?: string
  file?: string
  line?: number
  source: { number: number; text: string }[]
  stack: string[]
  /** It is the `cause` of the finding before it. */
  isCause?: boolean
}

const LINES_AROUND = 4
const LONGEST_LINE = 400
const DEEPEST_CAUSE = 4

function linesOf(file: string): string[] {
  try {
    // The lines around a mistake in .env are secrets.
    return file.endsWith('.env') ? [] : readText(file).split(/\r?\n/)
  } catch {
    // The message stands without them.
    return []
  }
}

function excerpt(root: string, file: string | undefined, line = 1): Pick<Finding, 'file' | 'line' | 'source'> {
  if (!file) return { source: [] }
  const source = linesOf(file)
    .map((text, index) => ({ number: index + 1, text: text.slice(0, LONGEST_LINE) }))
    .filter(({ number }) => Math.abs(number - line) <= LINES_AROUND)
  // An unclosed bracket is found on the empty line that ends the file, so that one stays if it is the place.
  while (source.at(-1)?.text === '' && source.at(-1)!.number > line) source.pop()
  return { file: relativeName(root, file), line, source }
}

function problemFinding(root: string, { code, message, fix, file, line }: Problem): Finding {
  return { kind: code, message, fix, ...excerpt(root, file, line), stack: [] }
}

function kindOf(error: unknown): string {
  if (error instanceof SourceError) return error.code
  return error instanceof Error ? error.name : 'Thrown value'
}

function errorFinding(root: string, error: unknown): Finding {
  const frames = appFrames(error)
  const place = error instanceof SourceError ? error : frames[0]
  const stack = frames.map(({ name, file, line }) => `${relativeName(root, file)}:${line}${name ? `  ${name}` : ''}`)
  return { kind: kindOf(error), message: messageOf(error), ...excerpt(root, place?.file, place?.line), stack }
}

/** Each problem of a `ProblemError`, or else an error and its causes. */
export function findingsOf(root: string, error: unknown, depth = 0): Finding[] {
  if (error instanceof ProblemError) return sorted(error.problems).map((one) => problemFinding(root, one))
  const hasCause = error instanceof Error && error.cause && depth < DEEPEST_CAUSE
  const causes = (hasCause ? findingsOf(root, error.cause, depth + 1) : [])
    // A template's error repeats its cause, which adds something only where it has a place in the app's code.
    .filter(({ file }) => file || !(error instanceof SourceError))
  return [errorFinding(root, error), ...causes.map((cause) => ({ ...cause, isCause: true }))]
}
