import { readdirSync, rmSync } from 'node:fs'
import Module from 'node:module'
import path from 'node:path'
import { realPath, statOf } from '../../../support/paths.js'

/** Node 20 has neither. */
const { enableCompileCache, flushCompileCache } = Module as {
  enableCompileCache?: (folder: string) => unknown
  flushCompileCache?: () => void
}

const FOLDER = '.wayfold/cache/code'
/** Node adds a file for each version of a module, and removes none. */
const MAX_FILES = 10_000

/** Has Node reuse V8's code for the modules that load from now on. Node checks each entry against its source. */
export function useCodeCache(root: string): void {
  // V8's coverage is less exact for cached code. And Node would create a root that is missing.
  if (process.env.NODE_V8_COVERAGE || !statOf(root)?.isDirectory()) return
  enableCompileCache?.(path.resolve(root, FOLDER))
}

/** Node would write it only on a clean exit, and keep it in memory until then. */
export function saveCodeCache(root: string): void {
  flushCompileCache?.()
  const folder = path.join(root, FOLDER)
  // A link may lead to files that are not ours to remove.
  if (realPath(folder) !== folder) return
  try {
    if (readdirSync(folder, { recursive: true }).length > MAX_FILES) rmSync(folder, { recursive: true })
  } catch {
    // There is none, or it is read-only.
  }
}
