import path from 'node:path'
import { isFatal } from '../../../conventions/problems.js'
import { isInside, relativeName, statOf } from '../../../support/paths.js'
import type { LiveReload } from '../browser/live-reload.js'
import type { Terminal } from '../terminal.js'
import { changesText, findChanges } from '../watch/changes.js'
import { isIgnored, Watcher } from '../watch/watcher.js'
import { Chores } from './background-tasks.js'
import type { LiveApp } from './live-app.js'
import type { Gate } from './request-queue.js'
import { SaveQueue, type Outcome } from './save-queue.js'
import { Swapper, type Swapped } from './swapper.js'

/** A swap that has waited this long for the app's code gives way to a newer save. */
const STALLED_MS = 500
const PATROL_MS = 250

/** Joins the watcher, the swaps and those who hear of them. */
export class HotSwap {
  readonly #swapper: Swapper
  readonly #queue: SaveQueue
  readonly #watcher: Watcher
  readonly #chores: Chores

  constructor(
    private readonly live: LiveApp,
    gate: Gate,
    private readonly reload: LiveReload,
    private readonly terminal: Terminal,
  ) {
    this.#swapper = new Swapper(live)
    this.#queue = new SaveQueue(gate, {
      swap: (paths, final) => this.#swap(paths, final),
      settled: () => this.#settled(),
    })
    this.#watcher = new Watcher(
      (file) => this.#touched(file),
      (message) => terminal.warn(message),
    )
    this.#chores = new Chores(live, this.#watcher)
  }

  start(): void {
    const { modules, loads } = this.live
    modules.on('wanted', (file) => this.#chores.watchFolderOf(file))
    modules.on('stale', (file) => this.#queue.touch(file))
    loads.onLate = (file) => {
      this.#swapper.retry()
      this.#queue.touch(file)
    }
    setInterval(() => this.#patrol(), PATROL_MS).unref()
    this.#chores.schedule()
  }

  #touched(file: string): void {
    const { root, scanner } = this.live.site.project
    const isRead = scanner.files.texts.has(file)
    if (!isRead && isIgnored(file) && !this.#watcher.has(file)) return
    const publicFolder = path.join(root, 'public')
    const isAsset = isInside(publicFolder, file)
    if (isAsset) this.reload.assetChanged(`/${relativeName(publicFolder, file)}`, statOf(file))
    if (!isAsset || isRead) this.#queue.touch(file)
    if (!isAsset && !isRead && statOf(file)?.isDirectory()) this.#chores.schedule()
  }

  async #swap(paths: Set<string>, final: boolean): Promise<Outcome> {
    const began = performance.now()
    const timer = setInterval(() => {
      const isOvertaken = changesText(findChanges(this.live.site, this.#queue.waiting))
      if (isOvertaken) this.live.loads.abandon(began, performance.now() - STALLED_MS)
    }, STALLED_MS / 4)
    try {
      return await this.#swapper.swap(paths, final)
    } catch (error) {
      // A file went while it was being read, and the event for that is on its way.
      if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') return 'suspicious'
      this.terminal.crash(error)
      return 'done'
    } finally {
      clearInterval(timer)
    }
  }

  #settled(): void {
    const swapped = this.#swapper.takeSwapped()
    if (swapped) this.#announce(swapped)
    this.#chores.scheduleIfBehind()
  }

  #announce(swapped: Swapped): void {
    const { site, app, problems } = this.live
    const files = [...swapped.files].map((file) => relativeName(site.project.root, file))
    this.terminal.swap(files, swapped.milliseconds)
    this.terminal.problems(problems)
    this.reload.appChanged()
    if (site.events.listeners['app.reload']) void site.events.emit({ name: 'app.reload', app, files })
  }

  /** Finds what gives no event: a template read for the first time, or a folder back before it was missed. */
  #patrol(): void {
    this.#chores.scheduleIfBehind()
    this.#chores.renewWatches()
    if (this.live.modules.hasFailures || this.live.problems.some(isFatal)) this.#lookForMend()
  }

  /** What mends a broken app may be in a folder that nothing has led to yet, such as the target of an alias. */
  #lookForMend(): void {
    const { site, modules } = this.live
    const { root, scanner } = site.project
    const isRedirected = [scanner, modules].some(({ resolutions }) => resolutions.redirected().length > 0)
    if (isRedirected) this.#queue.touch(root)
    // A broken config cannot say that its edits are only seen by polling.
    for (const { file } of site.blocking) if (scanner.files.texts.has(file)) this.#queue.touch(file)
  }
}
