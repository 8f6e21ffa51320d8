import { realpathSync, statSync, type Stats } from 'node:fs'
import path from 'node:path'

export const SOURCE_EXTENSIONS: readonly string[] = ['.ts', '.mts', '.js', '.mjs']
/** Any file of code that the app can import. Only those with `SOURCE_EXTENSIONS` are found by their name. */
export const SOURCE_FILE = /\.([cm]?[jt]s|[jt]sx)$/

export function isInside(folder: string, file: string): boolean {
  return file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep)
}

/** A path as messages and names show it: from `root`, with forward slashes on every system. */
export function relativeName(root: string, file: string): string {
  return path.relative(root, file).replaceAll(path.sep, '/')
}

/** Follows symlinks. Returns `undefined` for a path that cannot be reached, whatever the reason. */
export function statOf(file: string): Stats | undefined {
  try {
    return statSync(file, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

export function isFile(file: string): boolean {
  return statOf(file)?.isFile() ?? false
}

/** Resolves symlinks. For a path that does not exist, it resolves those of the nearest existing folder. */
export function realPath(file: string): string {
  try {
    return realpathSync.native(file)
  } catch {
    const parent = path.dirname(file)
    return parent === file ? file : path.join(realPath(parent), path.basename(file))
  }
}

/** The source file for a path with no extension, such as `routes`. */
export function findSource(stem: string): string | undefined {
  const file = SOURCE_EXTENSIONS.map((extension) => stem + extension).find(isFile)
  return file && realPath(file)
}
