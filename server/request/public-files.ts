import { readdirSync, type Dirent } from 'node:fs'
import path from 'node:path'
import { Literals } from '../../conventions/router/literals.js'
import { isFile, isInside, realPath, statOf } from '../../support/paths.js'
import { isHiddenName } from '../response/files.js'

interface Folder {
  /** From a name in NFC to the name on disk. */
  names: Literals<string>
  modified: number
  listedAt: number
  /** A timer clears this, since reading the clock on every request shows in the benchmark. */
  isTrusted: boolean
}

/** How long a listing is believed for a URL that a route would answer and that does not look like a file's. */
const TRUSTED_MS = 250
/** A folder's time can be this coarse, so a listing taken sooner after a change may lack a later one. */
const CLOCK_GRAIN_MS = 2000
const MAX_FOLDERS = 10_000

/** Finds files in `public/` by comparing segments with listed names, so request text never becomes a path. */
export class PublicFiles {
  readonly #folders = new Map<string, Folder>()

  constructor(private readonly root: string) {}

  find(segments: readonly string[], hasRoute: boolean): string | undefined {
    if (segments.length === 0) return undefined
    const mustBeFresh = !hasRoute || segments[segments.length - 1]!.includes('.')
    let at = this.root
    for (const segment of segments) {
      const name = this.#names(at, mustBeFresh)?.get(mustBeFresh ? segment.normalize('NFC') : segment)
      if (name === undefined) return undefined
      at += path.sep + name
    }
    return isFile(at) ? at : undefined
  }

  #names(directory: string, mustBeFresh: boolean): Literals<string> | undefined {
    let folder = this.#folders.get(directory)
    if (folder?.isTrusted && !mustBeFresh) return folder.names
    const stats = statOf(directory)
    if (!stats?.isDirectory() && directory !== this.root) {
      this.#folders.delete(directory)
      return undefined
    }
    const modified = stats?.ctimeMs ?? 0
    if (folder?.modified !== modified || Math.abs(folder.listedAt - modified) < CLOCK_GRAIN_MS) {
      folder = { names: listNames(directory), modified, listedAt: Date.now(), isTrusted: false }
      // Through two links that lead to each other, there is no end to the paths of one folder.
      if (this.#folders.size > MAX_FOLDERS) this.#folders.clear()
      this.#folders.set(directory, folder)
    }
    if (!mustBeFresh) trustForAWhile(folder)
    return folder.names
  }
}

function trustForAWhile(folder: Folder): void {
  folder.isTrusted = true
  setTimeout(() => (folder.isTrusted = false), TRUSTED_MS).unref()
}

function listNames(directory: string): Literals<string> {
  const names = new Literals<string>()
  try {
    const entries = readdirSync(directory, { withFileTypes: true })
    const shown = entries.filter((entry) => !isHiddenName(entry.name) && !leadsUp(directory, entry))
    for (const [normal, name] of new Map(shown.map(({ name }) => [name.normalize('NFC'), name])))
      names.add(normal, name)
  } catch {
    // A folder that cannot be listed has no files.
  }
  return names
}

/** A link to a folder above would publish all that is there, such as the app's source. */
function leadsUp(directory: string, entry: Dirent): boolean {
  if (!entry.isSymbolicLink()) return false
  return isInside(realPath(path.join(directory, entry.name)), realPath(directory) + path.sep)
}
