import path from 'node:path'
import { isInNodeModules } from '../../../support/packages.js'
import { isFile, SOURCE_FILE } from '../../../support/paths.js'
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
    const isOurs = path.dirname(file) === OWN_FOLDER || isInNodeModules(file)
    // The compiler's helpers have no line in the source, so their frames keep the module's URL.
    const isHelper = name?.startsWith('__') && location.startsWith('file:')
    return !isOurs && !isHelper && SOURCE_FILE.test(file) && isFile(file) ? [{ file, line: Number(line), name }] : []
  })
}
