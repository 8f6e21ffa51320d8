import type { Stats } from 'node:fs'
import path from 'node:path'
import type * as Chokidar from 'chokidar'
import { isLeftover } from '../../../conventions/scan/files.js'
import { isFile, isInside, statOf } from '../../../support/paths.js'
import { requirePackage } from '../../../support/require.js'
import { messageOf } from '../../../support/values.js'

export type Reach = 'tree' | 'own files'
type Poll = boolean | number | undefined

interface Watch {
  watcher: Chokidar.FSWatcher
  reach: Reach
  identity: string
}

/** The first comes from the system's events, the second from polling. */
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

/** Dot files and folders but for `.env`, editors' leftovers, and `node_modules`. */
export function isIgnored(file: string): boolean {
  const name = path.basename(file)
  return name !== '.env' && isLeftover(name)
}

/** Watches a changing list of folders, and says which paths to look at. */
export class Watcher {
  readonly #watches = new Map<string, Watch>()
  readonly #reported = new Set<string>()
  readonly #toRestart = new Set<string>()
  #restartTimer: NodeJS.Timeout | undefined
  #last: { wanted: Map<string, Reach>; poll: Poll } = { wanted: new Map(), poll: undefined }

  constructor(
    private readonly touch: (file: string) => void,
    private readonly warn: (message: string) => void,
  ) {}

  has(folder: string): boolean {
    return this.#watches.has(folder)
  }

  update(wanted: Map<string, Reach>, poll: Poll): void {
    this.#last = { wanted, poll }
    // A folder that was replaced by another of its name needs a new watch.
    const identityOf = (folder: string): string => {
      const stats = statOf(folder)
      return `${stats?.ino} ${stats?.birthtimeMs} ${wanted.get(folder)} ${poll}`
    }
    for (const [folder, { identity }] of this.#watches) if (identity !== identityOf(folder)) void this.#unwatch(folder)
    for (const [folder, reach] of wanted) {
      if (this.#watches.has(folder)) continue
      this.#watches.set(folder, { reach, identity: identityOf(folder), watcher: this.#watch(folder, reach, poll) })
    }
  }

  async #unwatch(folder: string): Promise<void> {
    const watch = this.#watches.get(folder)
    this.#watches.delete(folder)
    await watch?.watcher.close()
  }

  #watch(folder: string, reach: Reach, poll: Poll): Chokidar.FSWatcher {
    const watcher = requirePackage<typeof Chokidar>('chokidar').watch(folder, {
      depth: reach === 'tree' ? undefined : 0,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      atomic: false,
      ignored: (file) => path.normalize(file) !== folder && isIgnored(file),
      ...(poll && { backend: 'polling', pollingInterval: poll === true ? POLL_MS : poll }),
    })
    watcher.on('all', (event, name) => {
      const file = path.normalize(name)
      this.touch(file)
      if (event === 'addDir' || event === 'unlinkDir') this.#restartAround(file)
    })
    // chokidar's own events come up to 50 ms after these.
    watcher.on('raw', (_event, name, details) => this.#takeRaw(name, details as RawDetails))
    // Whatever was saved before the watch began is found by looking at the whole folder once.
    watcher.on('ready', () => this.touch(folder))
    watcher.on('error', (error) => this.#report(error as NodeJS.ErrnoException))
    return watcher
  }

  #takeRaw(name: string | null, { watchedPath, current }: RawDetails): void {
    if (!watchedPath) {
      if (name && current?.isFile?.()) this.touch(name)
      return
    }
    // For a linked file, the watched path is the link and the name is its target's.
    const file = !name || isFile(watchedPath) ? path.normalize(watchedPath) : path.resolve(watchedPath, name)
    this.touch(file)
    if (statOf(file)?.isDirectory()) this.#restartAround(file)
  }

  /** When folders are moved or made again faster than chokidar follows, it can be left watching the old ones. */
  #restartAround(changed: string): void {
    for (const [folder, { reach }] of this.#watches) {
      const isTouched =
        folder === changed || isInside(changed, folder) || (reach === 'tree' && isInside(folder, changed))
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

  #report(error: NodeJS.ErrnoException): void {
    const { code = 'unknown' } = error
    if (code === 'ELOOP' || this.#reported.has(code)) return
    this.#reported.add(code)
    const cause = FIXES[code] ?? `Watching failed (${messageOf(error)}). Correct that`
    this.warn(
      `Some edits will go unnoticed. ${cause}, or set watch: { poll: true } in wayfold.config.ts. Then restart.`,
    )
  }
}
