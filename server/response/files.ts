import path from 'node:path'
import { isFile, isInside, realPath } from '../../support/paths.js'
import { HttpError } from './http-error.js'
import type { FileResult } from './results.js'

/** `ctx.output` for a file. */
export class FileOutput {
  constructor(readonly file: string) {}
}

export function isHiddenName(name: string): boolean {
  return name.startsWith('.') && name !== '.well-known'
}

/** The name may come from a visitor, so all that is not plainly a file inside the folder is a 404. */
export function findFileInside({ folder, name, trusted }: FileResult): string {
  if (typeof name !== 'string') throw new HttpError(404)
  const file = path.join(folder, name)
  if (!(trusted || isPlainlyInside(folder, name)) || !isFile(file)) throw new HttpError(404)
  return file
}

function isPlainlyInside(folder: string, name: string): boolean {
  // On Windows, a colon names a hidden stream of a file.
  if (process.platform === 'win32' && name.includes(':')) return false
  const [realFolder, realFile] = [realPath(folder), realPath(path.join(folder, name))]
  // A link, or a short name on Windows, can stand for a dot file.
  const parts = [name, path.relative(realFolder, realFile)].flatMap((spelling) => spelling.split(/[\\/]/))
  return isInside(realFolder, realFile) && !parts.some(isHiddenName)
}
