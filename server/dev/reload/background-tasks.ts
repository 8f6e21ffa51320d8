import path from 'node:path'
import type { RouteTable } from '../../../conventions/table/table.js'
import { writeEditorTypes } from '../../app/editor-types/write.js'
import { linkTargets } from '../watch/listings.js'
import { foldersToWatch } from '../watch/watch-list.js'
import type { Watcher } from '../watch/watcher.js'
import type { LiveApp } from './live-app.js'

const DELAY_MS = 30
/** Loading the watcher must not hold up the first request. A save before then is found when the watch begins. */
const FIRST_DELAY_MS = 120

/** Updates the watched folders and the editor types after a swap. Both grow with the app, so no request waits for them. */
export class BackgroundTasks {
  /** A deleted folder stays in this set, so that it is watched again if it returns. */
  readonly #usedFolders = new Set<string>()
  #lastRun: { table: RouteTable; filesRead: number } | undefined
  #isScheduled = false
  #writing = Promise.resolve()

  constructor(
    private readonly live: LiveApp,
    private readonly watcher: Watcher,
  ) {}

  schedule(): void {
    if (this.#isScheduled) return
    this.#isScheduled = true
    setTimeout(() => this.#run(), this.#lastRun ? DELAY_MS : FIRST_DELAY_MS)
  }

  scheduleIfBehind(): void {
    const { table, project } = this.live.snapshot
    if (this.#lastRun?.table !== table || this.#lastRun.filesRead !== project.scanner.files.texts.size) this.schedule()
  }

  watchFolderOf(file: string): void {
    const folder = path.dirname(file)
    if (this.#usedFolders.has(folder)) return
    this.#usedFolders.add(folder)
    this.schedule()
  }

  /** Cheap enough to poll: it looks at the root of each watch, and at nothing inside. */
  renewWatches(): void {
    const { snapshot } = this.live
    this.watcher.update(foldersToWatch(snapshot, this.#usedFolders), snapshot.settings.watch?.poll)
  }

  #run(): void {
    const { snapshot } = this.live
    const { project, table } = snapshot
    const { texts, listings } = project.scanner.files
    const hasNewTable = this.#lastRun?.table !== table
    const write = (): Promise<void> => writeEditorTypes(snapshot)
    this.#isScheduled = false
    this.#lastRun = { table, filesRead: texts.size }

    for (const file of [...texts.keys(), ...linkTargets(listings)]) this.#usedFolders.add(path.dirname(file))
    this.renewWatches()
    // One at a time, so that an older table's types cannot land last.
    if (hasNewTable) this.#writing = this.#writing.then(write, write)
  }
}
