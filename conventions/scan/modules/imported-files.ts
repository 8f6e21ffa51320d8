import { ImportResolver } from '../../../support/imports.js'
import type { Files } from '../files.js'

// Regular expressions find the imports, since parsing every file again would slow the launch.
const COMMENT_LINES = /^\s*(?:\/\/.*|\/\*[^]*?\*\/)/gm
const IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"\x60])([^'"\x60\n]+)\1/g

/** The text of these source files, and of the app's files that they import, directly or not, statically or not. */
export function withImportedFiles(
  entries: string[],
  files: Files,
  resolver = new ImportResolver(),
): Map<string, string> {
  const texts = new Map(entries.map((file) => [file, files.peek(file)]))
  for (const [importer, text] of texts) {
    for (const [, , specifier] of text.replace(COMMENT_LINES, '').matchAll(IMPORT)) {
      const file = resolver.resolve(specifier!, importer)
      if (file && /\.[cm]?[jt]s$/.test(file) && !texts.has(file)) texts.set(file, files.peek(file))
    }
  }
  return texts
}
