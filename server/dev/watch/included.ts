import path from 'node:path'
import { isPathImport } from '../../../support/imports.js'
import { isFile, isInside, relativeName, SOURCE_FILE, statOf } from '../../../support/paths.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { findImports, stringsIn } from '../../app/modules/syntax.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { filesUnder, isIgnored } from './watcher.js'

/** Modules through which code reads files, itself or by another thread or process. */
const READS_FILES = /^(node:)?(fs|child_process|worker_threads)(\/|$)|(^|[/-])(fs|glob|globby)($|[/-])/

export function includedPaths({ project, settings }: AppSnapshot): string[] {
  return (settings.watch?.include ?? []).map((name) => path.resolve(project.root, name))
}

/** The files of `watch.include`. They can be large or binary, so they are compared by their stats, and never read. */
export class IncludedFiles {
  #roots: string[] = []
  #states = new Map<string, string>()

  /** Follows the setting. A file that is new to the list counts as unchanged. */
  update(snapshot: AppSnapshot): void {
    const roots = includedPaths(snapshot)
    if (roots.join('\0') === this.#roots.join('\0')) return
    this.#roots = roots
    this.#states = new Map(roots.flatMap((root) => filesUnder(root)).map((file) => [file, stateOf(file)]))
  }

  /** The files at or under these paths that were edited, added or removed. */
  changed(touched: Iterable<string>): string[] {
    const covers = (outer: string, inner: string): boolean => outer === inner || isInside(outer, inner)
    const targets = [...touched].flatMap((one) =>
      this.#roots.flatMap((root) => (covers(root, one) ? one : covers(one, root) ? root : [])),
    )
    const files = [...new Set(targets)].flatMap((target) =>
      isFile(target)
        ? target
        : [...filesUnder(target), ...[...this.#states.keys()].filter((file) => covers(target, file))],
    )
    return [...new Set(files)].filter((file) => stateOf(file) !== (this.#states.get(file) ?? ''))
  }

  /** The watcher passes over dot files, so those that are listed by name are polled. */
  changedUnwatched(): string[] {
    return this.changed(this.#roots.filter((root) => isIgnored(root) && !statOf(root)?.isDirectory()))
  }

  accept(files: string[]): void {
    for (const file of files) this.#states.set(file, stateOf(file))
  }
}

function stateOf(file: string): string {
  const stats = statOf(file)
  return stats?.isFile() ? `${stats.ino} ${stats.mtimeMs} ${stats.size}` : ''
}

/** The modules that may have read these files: those that import a way to read files, or name one or its folder. */
export function readersOf(files: string[], { project, settings }: AppSnapshot): string[] {
  if (files.length === 0) return []
  const names = new Set(
    files.flatMap((file) => relativeName(project.root, file).split('/')).filter((name) => name !== '..'),
  )
  const sources = [...project.scanner.files.texts].filter(
    ([file]) => SOURCE_FILE.test(file) && moduleLoader().has(file),
  )
  const mayRead = ([file, text]: [string, string]): boolean => {
    const imports = Object.values(findImports(file, text)).flat() as string[]
    if (imports.some((specifier) => !isPathImport(specifier) && READS_FILES.test(specifier))) return true
    if (![...names].some((name) => text.includes(name))) return false
    // The config names them in `watch.include` itself.
    const known = [...imports, ...(file === settings.file ? (settings.watch?.include ?? []) : [])]
    return stringsIn(file, text).some((string) => {
      const at = known.indexOf(string)
      if (at !== -1) known.splice(at, 1)
      return at === -1 && string.split(/[\\/]/).some((part) => names.has(part))
    })
  }
  return sources.filter(mayRead).map(([file]) => file)
}
