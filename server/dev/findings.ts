import { ProblemError } from '../../conventions/problems.js'
import { relativeName } from '../../support/paths.js'
import { readText, SourceError } from '../../support/text.js'
import { messageOf } from '../../support/values.js'
import { appFrames } from '../modules/failures.js'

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
}

const LINES_AROUND = 4
const DEEPEST_CAUSE = 4

function excerpt(root: string, file: string | undefined, line = 1): Pick<Finding, 'file' | 'line' | 'source'> {
  if (!file) return { source: [] }
  let lines: string[] = []
  try {
    // The lines around a mistake in .env are secrets.
    if (!file.endsWith('.env')) lines = readText(file).trimEnd().split(/\r?\n/)
  } catch {
    // The message stands without them.
  }
  const source = lines
    .map((text, index) => ({ number: index + 1, text: text.slice(0, 400) }))
    .filter(({ number }) => Math.abs(number - line) <= LINES_AROUND)
  return { file: relativeName(root, file), line, source }
}

export function findingsOf(root: string, error: unknown, depth = 0): Finding[] {
  if (error instanceof ProblemError) {
    return error.problems.map(({ code, message, fix, file, line }) => ({
      kind: code,
      message,
      fix,
      ...excerpt(root, file, line),
      stack: [],
    }))
  }
  const frames = appFrames(error)
  const place = error instanceof SourceError ? error : frames[0]
  const kind = error instanceof SourceError ? error.code : error instanceof Error ? error.name : 'Thrown value'
  const stack = frames.map(({ name, file, line }) => `${relativeName(root, file)}:${line}${name ? `  ${name}` : ''}`)
  const cause =
    error instanceof Error && error.cause && depth < DEEPEST_CAUSE ? findingsOf(root, error.cause, depth + 1) : []
  // A template's error repeats its cause, which adds something only where it has a place in the app's code.
  const causes = error instanceof SourceError ? cause.filter(({ file }) => file) : cause
  return [{ kind, message: messageOf(error), ...excerpt(root, place?.file, place?.line), stack }, ...causes]
}
