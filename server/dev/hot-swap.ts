import path from 'node:path'
import { isFatal, problemKey, type Problem } from '../../conventions/problems.js'
import { isInside, relativeName, statOf } from '../../support/paths.js'
import { writeEditorTypes } from '../editor-types/write.js'
import { moduleLoader } from '../modules/loader.js'
import type { Site } from '../site.js'
import { findChanges, isWorthALook, looksHalfSaved } from './changes.js'
import type { Gate } from './gate.js'
import { invalidate } from './invalidate.js'
import type { LiveApp } from './live-app.js'
import type { LiveReload } from './live-reload.js'
import { SaveQueue, type Swap } from './save-queue.js'
import type { Terminal } from './terminal.js'
import { Watcher } from './watcher.js'

/** Work that no request waits for is put off this long after a swap. */
const CHORES_DELAY_MS = 30

export function problemsOf({ settings, table }: Site): Problem[] {
  return settings.problems.some(isFatal) ? settings.problems : table.problems
}

/** Joins the watcher, the swaps and those who hear of them. */
export class HotSwap {
  readonly #queue: SaveQueue
  readonly #watcher: Watcher
  readonly #importFolders = new Set<string>()
  /** What the swaps since the last report have changed. */
  #swapped: { files: Set<string>; milliseconds: number } | undefined
  #chores: NodeJS.Timeout | undefined
  #choresDue = true
  /** The last swap may have caught a save half-way. A repeated event must not clear that. */
  #isSuspicious = false
  #typesWrittenFor: unknown

  constructor(
    private readonly live: LiveApp,
    gate: Gate,
    private readonly reload: LiveReload,
    private readonly terminal: Terminal,
  ) {
    this.#queue = new SaveQueue(
      gate,
      (paths, final) => this.#swap(paths, final).catch((error) => (terminal.crash(error), 'done')),
      () => this.#report(),
    )
    this.#watcher = new Watcher(
      live.site.project.root,
      (file) => this.#touched(file),
      (message) => terminal.warn(message),
    )
  }

  start(): void {
    const loader = moduleLoader()
    loader.on(
      'stale',
      (importer) =>
        void this.live.swap({
          files: [],
          modules: loader.replace([importer]),
          table: true,
          settings: false,
          unparsable: false,
        }),
    )
    loader.on('missing', (wanted) => this.#watchFolderOf(wanted))
    loader.on('loaded', (file) => this.#watchFolderOf(file))
    for (const file of this.live.site.project.scanner.files.texts.keys()) this.#importFolders.add(path.dirname(file))
    this.#report()
  }

  close(): Promise<void> {
    clearTimeout(this.#chores)
    return this.#watcher.close()
  }

  #watchFolderOf(file: string): void {
    if (this.#importFolders.has(path.dirname(file))) return
    this.#importFolders.add(path.dirname(file))
    this.#choresDue = true
    this.#scheduleChores()
  }

  #touched(file: string): void {
    const { root, scanner } = this.live.site.project
    if (!isWorthALook(file) && !scanner.files.texts.has(file)) return
    const publicFolder = path.join(root, 'public')
    if (isInside(publicFolder, file)) this.reload.assetChanged(`/${relativeName(publicFolder, file)}`, statOf(file))
    if (!isInside(publicFolder, file) || scanner.files.texts.has(file)) this.#queue.touch(file)
  }

  async #swap(paths: Set<string>, final: boolean): ReturnType<Swap> {
    const began = performance.now()
    const { site } = this.live
    moduleLoader().takeReports()
    const changes = findChanges(site.project.scanner.files, paths)
    if (!final && looksHalfSaved(changes)) return 'half-saved'
    const outdated = invalidate(site, changes)
    // A missing folder or template is mended by a file that nothing has read.
    outdated.table ||= site.blocking.length > 0 && changes.unknown.length > 0
    this.#choresDue ||= outdated.table || changes.unknown.length + changes.removed.length > 0
    if (outdated.files.length + outdated.modules.size === 0 && !outdated.table)
      return this.#isSuspicious ? 'suspicious' : 'done'

    await this.live.swap(outdated)
    const known = new Set(problemsOf(site).map(problemKey))
    const problems = problemsOf(this.live.site)
    const hasNewProblem = problems.some((one) => isFatal(one) && !known.has(problemKey(one)))
    if (outdated.files.length + outdated.modules.size > 0 || hasNewProblem || problems.length !== known.size) {
      this.#swapped ??= { files: new Set(), milliseconds: 0 }
      for (const file of outdated.files.length > 0 ? outdated.files : outdated.modules) this.#swapped.files.add(file)
      this.#swapped.milliseconds += performance.now() - began
    }
    this.#isSuspicious = outdated.unparsable || hasNewProblem
    return this.#isSuspicious ? 'suspicious' : 'done'
  }

  #report(): void {
    const { site, app } = this.live
    const swapped = this.#swapped
    this.#swapped = undefined
    this.#isSuspicious = false
    if (swapped) {
      const files = [...swapped.files].map((file) => relativeName(site.project.root, file))
      this.terminal.swap(files, swapped.milliseconds)
      this.terminal.problems(problemsOf(site))
      this.reload.appChanged()
      if (site.events.listeners['app.reload']) void site.events.emit({ name: 'app.reload', app, files })
    }
    this.#scheduleChores()
  }

  #scheduleChores(): void {
    if (!this.#choresDue || this.#chores) return
    this.#chores = setTimeout(() => {
      this.#chores = undefined
      this.#choresDue = false
      this.#doChores(this.live.site)
    }, CHORES_DELAY_MS)
  }

  #doChores(site: Site): void {
    const { project, table, settings } = site
    const folders = table.blocks.flatMap(({ controllersFolder, viewsFolder }) =>
      [controllersFolder ?? [], viewsFolder ?? []].flat(),
    )
    const sources = [...project.scanner.typeSources()].map((file) => path.dirname(file))
    this.#watcher.update({
      trees: [...folders, ...['middleware', 'public'].map((name) => path.join(project.root, name))],
      folders: [project.root, ...table.blocks.flatMap(({ dir }) => dir ?? []), ...this.#importFolders, ...sources],
      poll: settings.watch?.poll,
    })
    if (this.#typesWrittenFor !== table) writeEditorTypes(site)
    this.#typesWrittenFor = table
  }
}
