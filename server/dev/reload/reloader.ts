import path from 'node:path'
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises'
import { isFatal, problemKey, type Problem } from '../../../conventions/problems.js'
import { isFile, isInside, relativeName, statOf } from '../../../support/paths.js'
import { loadSettings } from '../../app/config/settings.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { loadTable } from '../../app/snapshot.js'
import { connectionsOf } from '../../streaming/connections.js'
import type { LiveReload } from '../browser/live-reload.js'
import type { Terminal } from '../terminal.js'
import {
  filesBeingWritten,
  findChanges,
  gitLockFile,
  hasSyntaxError,
  hasTextChanges,
  isGitWriting,
  missingFiles,
  wasJustEmptied,
} from '../watch/changes.js'
import { IncludedFiles } from '../watch/included.js'
import { isIgnored, Watcher } from '../watch/watcher.js'
import { BackgroundTasks } from './background-tasks.js'
import { GRACE_MS, guardFilesOf, GuardHold } from './guard-hold.js'
import { invalidate, type Outdated } from './invalidate.js'
import type { LiveApp } from './live-app.js'
import type { RequestQueue } from './request-queue.js'

/**
 * - `incomplete`: nothing was swapped, because a file is empty or missing.
 * - `writing`: the same, but the file is all but sure to be written, however long a busy machine holds the editor up.
 * - `locked`: nothing was swapped, because git is still writing.
 * - `broken`: the swap caused an error, which may only mean that the rest of the save is still to come.
 */
type Outcome = 'done' | 'incomplete' | 'writing' | 'locked' | 'broken'

/** What to rebuild, besides the modules. */
type Rebuild = Pick<Outdated, 'table' | 'settings' | 'server'>

/** How long to wait for more events before an empty, missing or broken file is taken as it is. */
const QUIET_MS = 120
/** The longest that a stream of events keeps requests waiting. */
const MAX_PAUSE_MS = 2000
/** A swap that has waited this long for the app's code is abandoned if there is a newer save. */
const STALLED_MS = 500
const POLL_MS = 250

/** Takes a save from the file event to the browser. The numbered methods are its steps, in order. */
export class Reloader {
  readonly #watcher: Watcher
  readonly #tasks: BackgroundTasks
  readonly #included = new IncludedFiles()
  readonly #hold = new GuardHold()
  readonly #gitLock: string | undefined
  /** Paths that had an event, and that no swap has looked at yet. */
  readonly #queue = new Set<string>()
  #isDraining = false
  #onEnqueue: (() => void) | undefined
  /** What the next swap must rebuild, whatever it finds changed. */
  #pending: Rebuild = { table: false, settings: false, server: false }
  /** A repeated event changes nothing, and must not turn `broken` into `done`. */
  #lastOutcome: Outcome = 'done'
  /** What has been swapped since the last notification. */
  #swapped: { files: Set<string>; milliseconds: number } | undefined

  constructor(
    private readonly live: LiveApp,
    private readonly requests: RequestQueue,
    private readonly browsers: LiveReload,
    private readonly terminal: Terminal,
  ) {
    this.#gitLock = gitLockFile(live.snapshot.project.root)
    this.#watcher = new Watcher(
      (file) => this.#onFileEvent(file),
      (message) => terminal.warn(message),
    )
    this.#tasks = new BackgroundTasks(live, this.#watcher)
  }

  /** Follows the saves from now on, and lets in the requests that came during the launch. */
  async start(): Promise<void> {
    // The launch may have read a file in the middle of a save, when nothing was watching yet.
    const broken = this.live.problems.filter(isFatal).map(({ file }) => file)
    while (broken.some((file) => wasJustEmptied(file, MAX_PAUSE_MS))) await delay(QUIET_MS)

    const { modules, timeouts } = this.live
    modules.on('imported', (file) => this.#tasks.watchFolderOf(file))
    modules.on('stale', (file) => this.#enqueue(file))
    timeouts.onLate = (file) => {
      this.#pending.table = true
      this.#pending.settings ||= this.live.snapshot.settings.problems.some(isFatal)
      this.#enqueue(file)
    }
    this.#included.update(this.live.snapshot)
    setInterval(() => this.#poll(), POLL_MS).unref()
    this.#tasks.schedule()
    for (const file of broken) this.#enqueue(file)
    if (!this.#isDraining) this.requests.resume()
  }

  /** 1. The watcher names a path. A file in `public/` goes straight to the browsers, and any other is queued. */
  #onFileEvent(file: string): void {
    const { root, scanner } = this.live.snapshot.project
    const isRead = scanner.files.texts.has(file)
    if (!isRead && isIgnored(file) && !this.#watcher.has(file)) return
    const publicFolder = path.join(root, 'public')
    const isAsset = isInside(publicFolder, file)
    if (isAsset || file === publicFolder) this.browsers.assetChanged(publicFolder, file)
    if (!isAsset || isRead || this.#included.changed([file]).length > 0) this.#enqueue(file)
    if (!isAsset && !isRead && statOf(file)?.isDirectory()) this.#tasks.schedule()
  }

  #enqueue(file: string): void {
    this.#queue.add(file)
    this.#onEnqueue?.()
    if (!this.#isDraining) void this.#drain()
  }

  /** 2. New requests wait while the queue is worked off, so that none sees half of a save. */
  async #drain(): Promise<void> {
    this.#isDraining = true
    while (this.#queue.size > 0) {
      this.requests.pause()
      const deadline = performance.now() + MAX_PAUSE_MS
      // The events of one save arrive in one turn of the event loop.
      await nextTurn()
      do {
        await this.#applyWholeSave()
        // If another save began during the swap, the swap may have read half of it.
        await flushFileEvents()
      } while (this.#queue.size > 0 && performance.now() < deadline)
      await this.#waitForGuards()
      this.live.publish()
      this.requests.resume()
      this.#notify()
    }
    this.#isDraining = false
  }

  /** 3. Editors and git write in several steps, so a save that looks unfinished gets a moment to finish. */
  async #applyWholeSave(): Promise<void> {
    const began = performance.now()
    const expectsMore = async (outcome: Outcome): Promise<boolean> => {
      if (outcome === 'done' || performance.now() - began > (outcome === 'locked' ? GRACE_MS : MAX_PAUSE_MS))
        return false
      return (await this.#waitForEvent()) || outcome === 'locked' || outcome === 'writing'
    }
    const paths = new Set<string>()
    let outcome: Outcome
    do {
      for (const file of this.#queue) paths.add(file)
      this.#queue.clear()
      outcome = await this.#supervise(() => this.#applyChanges(paths, { force: false }))
      if (outcome === 'done' || outcome === 'broken') paths.clear()
    } while (await expectsMore(outcome))
    if (paths.size > 0) await this.#supervise(() => this.#applyChanges(paths, { force: true }))
  }

  /** 4. Compares these paths on disk with what was read, and works out what that makes outdated. */
  async #applyChanges(paths: Set<string>, { force }: { force: boolean }): Promise<Outcome> {
    const began = performance.now()
    const { snapshot, modules, problems: problemsBefore } = this.live
    moduleLoader().flushMessages()
    const changes = findChanges(snapshot, paths)
    const changedOnDisk = this.#included.changed(paths)
    // A file that the app imports or renders is among the `changes` already.
    const included = changedOnDisk.filter((file) => !snapshot.project.scanner.files.texts.has(file))
    const missing = [...missingFiles(changes), ...included.filter((file) => !statOf(file)?.size)]
    if (!force && isGitWriting(changes, this.#gitLock)) return 'locked'
    if (!force && missing.length > 0) {
      // The guards' files have a longer wait of their own, in step 6.
      const guardFiles = guardFilesOf(snapshot)
      return filesBeingWritten(changes).some((file) => !guardFiles.has(file)) ? 'writing' : 'incomplete'
    }

    this.#hold.noteMissing(snapshot, missing)
    this.#included.accept(changedOnDisk)
    const outdated = invalidate(snapshot, changes, included, modules)
    this.#pending.server ||= outdated.server
    this.#pending.table ||= outdated.table
    this.#pending.settings ||= outdated.settings
    if (outdated.files.size + outdated.modules.size === 0 && !this.#pending.table) return this.#lastOutcome
    connectionsOf(this.live.app.server).endUsing(new Set([...outdated.files, ...outdated.modules]))
    await this.#swap(outdated.modules)
    this.#included.update(this.live.snapshot)
    this.#hold.noteDropped(snapshot, this.live.snapshot)

    const { problems } = this.live
    const added = newProblems(problems, problemsBefore)
    const files = outdated.files.size > 0 ? outdated.files : outdated.modules
    if (files.size > 0 || added.length > 0 || problems.length !== problemsBefore.length)
      this.#record(files, performance.now() - began)
    this.#lastOutcome = added.some(isFatal) || hasSyntaxError(changes, snapshot.project.scanner) ? 'broken' : 'done'
    return this.#lastOutcome
  }

  /** 5. Replaces the app's snapshot. The replaced modules are imported again when a request needs them. */
  async #swap(replacedModules: Set<string>): Promise<void> {
    const { live } = this
    const rebuild = this.#pending
    this.#pending = { table: false, settings: false, server: false }
    try {
      await live.dispose(replacedModules)
      const { project, settings, table } = live.snapshot
      if (rebuild.settings) await live.useSettings(await loadSettings(project), { restart: rebuild.server })
      else live.useTable(rebuild.table ? await loadTable(project, settings, table) : table)
    } catch (error) {
      this.#pending = rebuild
      throw error
    }
  }

  /** 6. If a missing file has taken a guard with it, requests go on waiting, in case the file comes back. */
  async #waitForGuards(): Promise<void> {
    while (this.#hold.isHolding(this.live.snapshot)) {
      await this.#waitForEvent()
      // A file may come back in a new folder, which is not watched yet.
      for (const file of this.#hold.missingFiles.filter(isFile)) this.#queue.add(file)
      if (this.#queue.size > 0) await this.#applyWholeSave()
    }
  }

  /** 7. Tells the terminal, the open pages and the app's listeners. */
  #notify(): void {
    const swapped = this.#swapped
    this.#swapped = undefined
    this.#lastOutcome = 'done'
    if (swapped) {
      const { snapshot, app, problems } = this.live
      const files = [...swapped.files].map((file) => relativeName(snapshot.project.root, file))
      this.terminal.swapped(files, swapped.milliseconds)
      this.terminal.problems(problems)
      this.browsers.appChanged()
      if (snapshot.events.listeners['app.reload']) void snapshot.events.emit({ name: 'app.reload', app, files })
    }
    this.#tasks.scheduleIfBehind()
  }

  #record(files: Set<string>, milliseconds: number): void {
    this.#swapped ??= { files: new Set(), milliseconds: 0 }
    for (const file of files) this.#swapped.files.add(file)
    this.#swapped.milliseconds += milliseconds
  }

  /** Keeps a swap that hangs or throws from stopping the queue. */
  async #supervise(apply: () => Promise<Outcome>): Promise<Outcome> {
    const began = performance.now()
    const timer = setInterval(() => {
      const hasNewerSave = hasTextChanges(findChanges(this.live.snapshot, this.#queue))
      if (hasNewerSave) this.live.timeouts.abandon(began, performance.now() - STALLED_MS)
    }, STALLED_MS / 4)
    try {
      return await apply()
    } catch (error) {
      // A file was removed while it was being read, and the event for that is on its way.
      if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT') return 'broken'
      this.terminal.crash(error)
      return 'done'
    } finally {
      clearInterval(timer)
    }
  }

  /** Resolves to whether another file event came within `QUIET_MS`. */
  async #waitForEvent(): Promise<boolean> {
    if (this.#queue.size > 0) return true
    let timer: NodeJS.Timeout | undefined
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, QUIET_MS)
      this.#onEnqueue = resolve
    })
    clearTimeout(timer)
    // If the event loop was blocked, the timer fires before the events that came meanwhile.
    await flushFileEvents()
    return this.#queue.size > 0
  }

  /** Catches what causes no file event, such as a template read for the first time or a folder that was replaced. */
  #poll(): void {
    this.#tasks.scheduleIfBehind()
    this.#tasks.renewWatches()
    for (const file of this.#included.changedUnwatched()) this.#enqueue(file)
    if (this.live.modules.hasFailures || this.live.problems.some(isFatal)) this.#retryFailed()
  }

  /** The fix for a broken app may be in a folder that is not watched yet, such as the target of a path alias. */
  #retryFailed(): void {
    const { snapshot, modules } = this.live
    const { root, scanner } = snapshot.project
    const isRedirected = [scanner, modules].some(({ resolutions }) => resolutions.redirected().length > 0)
    if (isRedirected) this.#enqueue(root)
    // A config that does not load cannot turn `watch.poll` on, so the broken files are polled here.
    for (const { file } of snapshot.blocking) if (scanner.files.texts.has(file)) this.#enqueue(file)
  }
}

/** Lets queued file events run. That takes two turns, since the first may end before the event loop polls for I/O. */
async function flushFileEvents(): Promise<void> {
  await nextTurn()
  await nextTurn()
}

function newProblems(problems: Problem[], before: Problem[]): Problem[] {
  const known = new Set(before.map(problemKey))
  return problems.filter((problem) => !known.has(problemKey(problem)))
}
