import path from 'node:path'
import { problem, sourceProblem, type Problem } from '../../../conventions/problems.js'
import { isFile } from '../../../support/paths.js'
import { lineAt, readText, SourceError } from '../../../support/text.js'
import { messageOf } from '../../../support/values.js'
import { fileOfUrl } from './urls.js'

export interface StackFrame {
  file: string
  line: number
  /** The function's name, where the stack has one. */
  name?: string
}

const OWN_FOLDER = path.dirname(fileOfUrl(import.meta.url)!)
const FRAME = /^(?:\s+at (?:async )?(?:(.+?) \()?)?((?:file:\/\/|\/|[a-z]:\\|\\\\).+?):(\d+)(?::\d+)?\)?$/i

/** A syntax error's message can hold any text, and so a URL that names no file. */
function fileOfLocation(location: string): string {
  try {
    return fileOfUrl(location) ?? location
  } catch {
    return location
  }
}

/** The frames of a stack that are in the app's own files. */
export function appFrames(error: unknown): StackFrame[] {
  const lines = error instanceof Error ? String(error.stack).split('\n') : []
  // A message can hold a visitor's text, so only a link error's own first line may name a file without "at".
  const messageLines = error instanceof Error && !(error instanceof SyntaxError) ? error.message.split('\n').length : 0
  return lines.slice(messageLines).flatMap((text) => {
    const [, name, location = '', line] = FRAME.exec(text) ?? []
    const file = fileOfLocation(location)
    const isOurs = path.dirname(file) === OWN_FOLDER || file.includes(`${path.sep}node_modules${path.sep}`)
    return !isOurs && /\.m?[jt]s$/.test(file) && isFile(file) ? [{ file, line: Number(line), name }] : []
  })
}

/** Why importing `file` failed. Errors from the hooks' thread arrive as copies, without their class. */
export function importProblem(file: string, error: unknown): Problem {
  const { name, specifier, importer } = Object(error) as { name?: string; specifier?: string; importer?: string }
  if (name === SourceError.name) return sourceProblem(error as SourceError)
  if (specifier && importer) {
    const text = isFile(importer) ? readText(importer) : ''
    const location = {
      file: importer,
      line: lineAt(text, text.search(new RegExp(`['"]${specifier.replace(/\W/g, '\\$&')}['"]`))),
    }
    const isPackage = /^(@\w|\w)/.test(specifier)
    const fix = isPackage ? 'Install the package, or correct the name.' : 'Create the file, or correct the path.'
    const cause = /^(ERR_)?MODULE_NOT_FOUND$/.test((error as { code?: string }).code ?? '')
      ? 'finds nothing.'
      : `failed: ${messageOf(error)}`
    return problem('load-failed', location, `The import of '${specifier}' ${cause}`, fix)
  }
  const message = `Loading this module threw${error instanceof Error ? ` ${error.name}` : ''}: ${messageOf(error)}`
  return problem(
    'load-failed',
    appFrames(error)[0] ?? { file },
    message,
    'Correct it, or move the work into a function that runs later.',
  )
}
