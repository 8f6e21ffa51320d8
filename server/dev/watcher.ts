import path from 'node:path'
import type * as Chokidar from 'chokidar'
import { isLeftover } from '../../conventions/source/files.js'
import { isInside, statOf } from '../../support/paths.js'
import { requirePackage } from '../../support/require.js'
import { messageOf } from '../../support/values.js'

export interface WatchList {
  /** Watched with all that is in them. */
  trees: string[]
  /** Watched for their own files alone, so that large folders which nothing imports cost nothing. */
  folders: string[]
  poll: boolean | number | undefined
}

interface Watch {
  watcher: Chokidar.FSWatcher
  identity: string
}

const POLL_MS = 100
const FIXES: Record<string, string> = {
  ENOSPC: 'The system has run out of file watchers. Raise fs.inotify.max_user_watches',
  EMFILE: 'The system has run out of file watchers. Raise fs.inotify.max_user_instances or the limit on open files',
}

/** Watches a changing list of folders, and says which paths to look at. */
export class Watcher {
  readonly #watches = new Map<string, Watch>()
  readonly #reported = new Set<string>()

  constructor(
    private readonly root: string,
    private readonly touch: (file: string) => void,
    private readonly warn: (message: string) => void,
  ) {}

  update({ trees, folders, poll }: WatchList): void {
    const wanted = new Map<string, boolean>()
    const presentTrees = trees.filter((tree) => statOf(tree)?.isDirectory())
    for (const tree of presentTrees) if (!presentTrees.some((other) => isInside(other, tree))) wanted.set(tree, true)
    // The folders above show when one comes, goes or is renamed.
    for (const start of new Set([...folders, ...trees.map((tree) => path.dirname(tree))])) {
      for (let folder = start; !wanted.has(folder); folder = path.dirname(folder)) {
        const inTree = presentTrees.some(
          (tree) => isInside(tree, folder) && !path.relative(tree, folder).split(path.sep).some(isLeftover),
        )
        const exists = statOf(folder)?.isDirectory()
        if (exists && !inTree) wanted.set(folder, false)
        if ((exists && !isInside(this.root, folder)) || folder === path.dirname(folder)) break
      }
    }
    const identityOf = (folder: string): string => {
      const stats = statOf(folder)
      return `${stats?.ino} ${stats?.birthtimeMs} ${wanted.get(folder)} ${poll}`
    }
    for (const [folder, { watcher, identity }] of this.#watches) {
      if (wanted.has(folder) && identity === identityOf(folder)) continue
      this.#watches.delete(folder)
      void watcher.close()
    }
    for (const [folder, isTree] of wanted) {
      if (!this.#watches.has(folder))
        this.#watches.set(folder, { watcher: this.#watch(folder, isTree, poll), identity: identityOf(folder) })
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#watches.values()].map(({ watcher }) => watcher.close()))
  }

  #watch(folder: string, isTree: boolean, poll: WatchList['poll']): Chokidar.FSWatcher {
    const watcher = requirePackage<typeof Chokidar>('chokidar').watch(folder, {
      depth: isTree ? undefined : 0,
      ignoreInitial: true,
      ignorePermissionErrors: true,
      atomic: false,
      ignored: (file) =>
        path.normalize(file) !== folder && path.basename(file) !== '.env' && isLeftover(path.basename(file)),
      ...(poll && { backend: 'polling', pollingInterval: poll === true ? POLL_MS : poll }),
    })
    watcher.on('all', (_event, file) => this.touch(path.normalize(file)))
    // chokidar's own events come up to 50 ms after the system's.
    watcher.on('raw', (_event, name, details) => {
      const { watchedPath } = details as { watchedPath?: string }
      if (watchedPath && name) this.touch(statOf(watchedPath)?.isFile() ? watchedPath : path.resolve(watchedPath, name))
    })
    // Whatever was saved before the watch began is found by looking at the whole folder once.
    watcher.on('ready', () => this.touch(folder))
    watcher.on('error', (error) => this.#report(error as NodeJS.ErrnoException))
    return watcher
  }

  #report(error: NodeJS.ErrnoException): void {
    const { code = 'unknown' } = error
    if (code === 'ELOOP' || code === 'ENOENT' || this.#reported.has(code)) return
    this.#reported.add(code)
    const cause = FIXES[code] ?? `Watching failed (${messageOf(error)}). Correct that`
    this.warn(`Some edits will go unnoticed. ${cause}, or set watch: { poll: true } in wayfold.config.ts.`)
  }
}
