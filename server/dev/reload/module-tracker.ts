import { EventEmitter } from 'node:events'
import { Resolutions } from '../../../conventions/scan/resolutions.js'
import { appFrames } from '../../app/modules/errors.js'
import { moduleLoader } from '../../app/modules/loader.js'
import type { Project } from '../../app/project.js'
import type { LoadTimeouts } from './load-timeouts.js'

const IMPORT = /\b(?:from|import)\s*\(?\s*['"]([^'"\n]+)['"]/g

interface Events {
  /** The app has imported this file, or tried to. */
  imported: [file: string]
  /** A save came while this module was loading, so it runs outdated code. */
  stale: [file: string]
}

/** Tracks the app's modules as they load, to find those that must be replaced even though their text has not changed. */
export class ModuleTracker extends EventEmitter<Events> {
  /** What each import of the loaded modules resolved to. */
  readonly resolutions = new Resolutions()
  readonly #loader = moduleLoader()
  readonly #texts: Map<string, string>
  readonly #stale = new Set<string>()
  readonly #failures = new Map<string, unknown>()
  /** Modules that have been evaluated without an error. */
  readonly #evaluated = new Set<string>()

  constructor(project: Project, timeouts: LoadTimeouts) {
    super()
    this.#texts = project.scanner.files.texts
    project.supervise = (file, loading) => {
      loading.then(
        () => this.#onEvaluated(file),
        (error: unknown) => this.#onFailed(file, error),
      )
      return timeouts.wait({ file }, loading)
    }
    this.#loader.on('loaded', (file, text) => this.#onLoaded(file, text))
    this.#loader.on('missing', (file) => this.emit('imported', file))
    this.#loader.on('stale', (file) => this.#markStale(file))
    this.#loader.watch()
  }

  get hasFailures(): boolean {
    return this.#failures.size > 0
  }

  /** The modules to retry. Node caches a module's error for ever, even when its cause, such as a database, is fixed. */
  failed(): string[] {
    return [...this.#failures].flatMap(([file, error]) => {
      const thrower = appFrames(error).at(-1)?.file
      if (thrower) return [file, thrower]
      return [...this.#loader.graph.withImports([file])].filter((one) => !this.#evaluated.has(one))
    })
  }

  /** The modules that failed because a file or package was missing. */
  withMissingImports(): string[] {
    return [...this.#loader.withMissingImports].filter((file) => !this.#evaluated.has(file))
  }

  /** Replaces these modules, the stale ones, and all their importers. Returns them all. */
  replace(files: string[]): Set<string> {
    const stale = [...this.#stale]
    this.#stale.clear()
    const replaced = this.#loader.replace([...files, ...stale], this.#texts)
    for (const file of replaced) {
      this.resolutions.forget(file)
      this.#failures.delete(file)
      this.#evaluated.delete(file)
    }
    return replaced
  }

  #onLoaded(file: string, text: string): void {
    if (!this.#texts.has(file)) this.#texts.set(file, text)
    else if (this.#texts.get(file) !== text) this.#markStale(file)
    if (!file.endsWith('.json'))
      for (const [, specifier] of text.matchAll(IMPORT)) this.resolutions.resolve(specifier!, file)
    this.emit('imported', file)
  }

  #onEvaluated(file: string): void {
    if (this.#evaluated.has(file)) return
    this.#loader.flushMessages()
    for (const imported of this.#loader.graph.withImports([file])) this.#evaluated.add(imported)
  }

  #onFailed(file: string, error: unknown): void {
    this.#failures.set(file, error)
    this.#loader.flushMessages()
    // The file may have been missing only at the moment when Node looked for it.
    const { specifier, importer } = Object(error) as { specifier?: string; importer?: string }
    if (specifier && importer) this.resolutions.remember(specifier, importer, undefined)
  }

  #markStale(file: string): void {
    this.#stale.add(file)
    this.emit('stale', file)
  }
}
