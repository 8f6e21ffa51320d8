import { readdirSync, type Stats } from 'node:fs'
import path from 'node:path'
import type * as Chokidar from 'chokidar'
import { isLeftover } from '../../../conventions/scan/files.js'
import { isFile, isInside, realPath, statOf } from '../../../support/paths.js'
import { requirePackage } from '../../../support/require.js'
import { messageOf } from '../../../support/values.js'

export type Depth = 'recursive' | 'shallow'
type Poll = boolean | number | undefined

interface Watch {
  watcher: Chokidar.FSWatcher
  depth: Depth
  identity: string
}

/** The details of chokidar's `raw` event: `watchedPath` from `fs.watch`, or `current` from polling. */
interface RawDetails {
  watchedPath?: string
  current?: Partial<Stats>
}

const POLL_MS = 100
const RESTART_MS = 100
const FIXES: Record<string, string> = {
  ENOSPC: 'The system has run out of file watchers. Raise fs.inotify.max_user_watches',
  EMFILE: 'The system has run out of file watchers. Raise fs.inotify.max_user_instances or the limit on open files',
}

/** Editors' temporary files, `node_modules`, and dot files and folders other than `.env`. */
export function isIgnored(file: string): boolean {
  const name = path.basename(file)
  return name !== '.env' && isLeftover(name)
}

/** Watches a changing list of folders, and calls `onEvent` with each path that may have changed. */
export class Watcher {
  readonly #watches = new Map<string, Watch>()
  readonly #warnedCodes = new Set<string>()
  readonly #toRestart = new Set<string>()
  #restartTimer: NodeJS.Timeout | undefined
  #last: { wanted: Map<string, Depth>; poll: Poll } = { wanted: new Map(), poll: undefined }

  constructor(
    private readonly onEvent: (file: string) => void,
    private readonly warn: (message: string) => void,
  ) {}

  has(folder: string): boolean {
    return this.#watches.has(folder)
  }

  update(wanted: Map<string, Depth>, poll: Poll): void {
    this.#last = { wanted, poll }
    // A folder that was replaced by another of its name needs a new watch.
    const identityOf = (folder: string): string => {
      const stats = statOf(folder)
      return `${stats?.ino} ${stats?.birthtimeMs} ${wanted.get(folder)} ${poll}`
    }
    for (const [folder, { identity }] of this.#watches) if (identity !== identityOf(folder)) void this.#unwatch(folder)
    for (const [folder, depth] of wanted) {
      if (this.#watches.has(folder)) continue
      this.#watches.set(folder, { depth, identity: identityOf(folder), watcher: this.#watch(folder, depth, poll) })
    }
  }

  async #unwatch(folder: string): Promise<void> {
    const watch = this.#watches.get(folder)
    this.#watches.delete(folder)
    await watch?.watcher.close()
  }

  #watch(folder: string, depth: Depth, poll: Poll): Chokidar.FSWatcher {
    const watcher = requirePackage<typeof Chokidar>('chokidar').watch(folder, {
      depth: depth === 'recursive' ? undefined : 0,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      atomic: false,
      ignored: (file) => path.normalize(file) !== folder && isIgnored(file),
      ...(poll && { backend: 'polling', pollingInterval: poll === true ? POLL_MS : poll }),
    })
    watcher.on('all', (event, name) => {
      const file = path.normalize(name)
      this.onEvent(file)
      if (event === 'addDir' || event === 'unlinkDir') this.#restartAround(file)
    })
    // chokidar's own events come up to 50 ms after these.
    watcher.on('raw', (_event, name, details) => this.#onRawEvent(name, details as RawDetails))
    // Whatever was saved before the watch began is found by looking at the whole folder once.
    watcher.on('ready', () => this.onEvent(folder))
    watcher.on('error', (error) => this.#onError(error as NodeJS.ErrnoException))
    return watcher
  }

  #onRawEvent(name: string | null, { watchedPath, current }: RawDetails): void {
    if (!watchedPath) {
      if (name && current?.isFile?.()) this.onEvent(name)
      return
    }
    // For a linked file, the watched path is the link and the name is its target's.
    const file = !name || isFile(watchedPath) ? path.normalize(watchedPath) : path.resolve(watchedPath, name)
    this.onEvent(file)
    if (statOf(file)?.isDirectory()) this.#restartAround(file)
  }

  /** chokidar can be left watching a folder that was quickly moved or recreated, so the watches around it restart. */
  #restartAround(changed: string): void {
    for (const [folder, { depth }] of this.#watches) {
      const isTouched =
        folder === changed || isInside(changed, folder) || (depth === 'recursive' && isInside(folder, changed))
      if (isTouched) this.#toRestart.add(folder)
    }
    clearTimeout(this.#restartTimer)
    this.#restartTimer = setTimeout(() => void this.#restart(), RESTART_MS)
  }

  async #restart(): Promise<void> {
    const folders = [...this.#toRestart]
    this.#toRestart.clear()
    await Promise.all(folders.map((folder) => this.#unwatch(folder)))
    this.update(this.#last.wanted, this.#last.poll)
  }

  #onError(error: NodeJS.ErrnoException): void {
    const { code = 'unknown' } = error
    if (code === 'ELOOP' || this.#warnedCodes.has(code)) return
    this.#warnedCodes.add(code)
    const cause = FIXES[code] ?? `Watching failed (${messageOf(error)}). Correct that`
    this.warn(
      `Some edits will go unnoticed. ${cause}, or set watch: { poll: true } in wayfold.config.ts. Then restart.`,
    )
  }
}

/** The files that a recursive watch of this path covers. A file covers itself. */
export function filesUnder(target: string, realParents: string[] = []): string[] {
  if (isFile(target)) return [target]
  const real = realPath(target)
  if (realParents.includes(real)) return []
  try {
    const names = readdirSync(target).filter((name) => !isIgnored(name))
    return names.flatMap((name) => filesUnder(path.join(target, name), [...realParents, real]))
  } catch {
    // It is missing, or cannot be read.
    return []
  }
}
