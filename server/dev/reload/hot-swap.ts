import path from 'node:path'
import { isFatal } from '../../../conventions/problems.js'
import { isInside, relativeName, statOf } from '../../../support/paths.js'
import type { LiveReload } from '../browser/live-reload.js'
import type { Terminal } from '../terminal.js'
import { changesText, findChanges } from '../watch/changes.js'
import { isIgnored, Watcher } from '../watch/watcher.js'
import { BackgroundTasks } from './background-tasks.js'
import type { LiveApp } from './live-app.js'
import type { RequestQueue } from './request-queue.js'
import { SaveQueue, type Outcome } from './save-queue.js'
import { Swapper, type Swapped } from './swapper.js'

/** A swap that has waited this long for the app's code gives way to a newer save. */
const STALLED_MS = 500
const POLL_MS = 250

/** Joins the watcher, the swaps and those who hear of them. */
export class HotSwap {
  readonly #swapper: Swapper
  readonly #queue: SaveQueue
  readonly #watcher: Watcher
  readonly #tasks: BackgroundTasks

  constructor(
    private readonly live: LiveApp,
    requests: RequestQueue,
    private readonly reload: LiveReload,
    private readonly terminal: Terminal,
  ) {
    this.#swapper = new Swapper(live)
    this.#queue = new SaveQueue(requests, {
      swap: (paths, final) => this.#swap(paths, final),
      settled: () => this.#settled(),
    })
    this.#watcher = new Watcher(
      (file) => this.#touched(file),
      (message) => terminal.warn(message),
    )
    this.#tasks = new BackgroundTasks(live, this.#watcher)
  }

  start(): void {
    const { modules, loads } = this.live
    modules.on('wanted', (file) => this.#tasks.watchFolderOf(file))
    modules.on('stale', (file) => this.#queue.touch(file))
    loads.onLate = (file) => {
      this.#swapper.retry()
      this.#queue.touch(file)
    }
    setInterval(() => this.#poll(), POLL_MS).unref()
    this.#tasks.schedule()
  }

  #touched(file: string): void {
    const { root, scanner } = this.live.snapshot.project
    const isRead = scanner.files.texts.has(file)
    if (!isRead && isIgnored(file) && !this.#watcher.has(file)) return
    const publicFolder = path.join(root, 'public')
    const isAsset = isInside(publicFolder, file)
    if (isAsset) this.reload.assetChanged(`/${relativeName(publicFolder, file)}`, statOf(file))
    if (!isAsset || isRead) this.#queue.touch(file)
    if (!isAsset && !isRead && statOf(file)?.isDirectory()) this.#tasks.schedule()
  }

  async #swap(paths: Set<string>, final: boolean): Promise<Outcome> {
    const began = performance.now()
    const timer = setInterval(() => {
      const isOvertaken = changesText(findChanges(this.live.snapshot, this.#queue.waiting))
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
    this.#tasks.scheduleIfBehind()
  }

  #announce(swapped: Swapped): void {
    const { snapshot, app, problems } = this.live
    const files = [...swapped.files].map((file) => relativeName(snapshot.project.root, file))
    this.terminal.swap(files, swapped.milliseconds)
    this.terminal.problems(problems)
    this.reload.appChanged()
    if (snapshot.events.listeners['app.reload']) void snapshot.events.emit({ name: 'app.reload', app, files })
  }

  /** Finds what gives no event: a template read for the first time, or a folder back before it was missed. */
  #poll(): void {
    this.#tasks.scheduleIfBehind()
    this.#tasks.renewWatches()
    if (this.live.modules.hasFailures || this.live.problems.some(isFatal)) this.#retryFailed()
  }

  /** What mends a broken app may be in a folder that nothing has led to yet, such as the target of an alias. */
  #retryFailed(): void {
    const { snapshot, modules } = this.live
    const { root, scanner } = snapshot.project
    const isRedirected = [scanner, modules].some(({ resolutions }) => resolutions.redirected().length > 0)
    if (isRedirected) this.#queue.touch(root)
    // A broken config cannot say that its edits are only seen by polling.
    for (const { file } of snapshot.blocking) if (scanner.files.texts.has(file)) this.#queue.touch(file)
  }
}
