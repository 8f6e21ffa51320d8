import { EventEmitter } from 'node:events'
import { Resolutions } from '../../../conventions/scan/resolutions.js'
import { appFrames } from '../../app/modules/errors.js'
import { moduleLoader } from '../../app/modules/loader.js'
import type { Project } from '../../app/project.js'
import type { LoadTimeouts } from './load-timeouts.js'

const IMPORT = /\b(?:from|import)\s*\(?\s*['"]([^'"\n]+)['"]/g

interface Events {
  /** The app has imported this file, or tried to. */
  wanted: [file: string]
  /** This module loaded other code than the server now has, because a save came in between. */
  stale: [file: string]
}

/** Follows the app's modules as they load, to know which of them to replace although their text is the same. */
export class Modules extends EventEmitter<Events> {
  /** Where the imports of the loaded modules led. */
  readonly resolutions = new Resolutions()
  readonly #loader = moduleLoader()
  readonly #texts: Map<string, string>
  readonly #stale = new Set<string>()
  readonly #failures = new Map<string, unknown>()
  /** Modules that have run to their end. */
  readonly #sound = new Set<string>()

  constructor(project: Project, loads: LoadTimeouts) {
    super()
    this.#texts = project.scanner.files.texts
    project.supervise = (file, loading) => {
      loading.then(
        () => this.#succeeded(file),
        (error: unknown) => this.#threw(file, error),
      )
      return loads.wait({ file }, loading)
    }
    this.#loader.on('loaded', (file, text) => this.#loaded(file, text))
    this.#loader.on('missing', (file) => this.emit('wanted', file))
    this.#loader.on('stale', (file) => this.#markStale(file))
    this.#loader.watch()
  }

  get hasFailures(): boolean {
    return this.#failures.size > 0
  }

  /** Node keeps a module's error for ever, though its cause may be gone: a variable, a package, a database. */
  failed(): string[] {
    return [...this.#failures].flatMap(([file, error]) => {
      const thrower = appFrames(error).at(-1)?.file
      if (thrower) return [file, thrower]
      return [...this.#loader.graph.withImports([file])].filter((one) => !this.#sound.has(one))
    })
  }

  /** The modules that could not be linked for want of a file or package. */
  lackingImports(): string[] {
    return [...this.#loader.withMissingImports].filter((file) => !this.#sound.has(file))
  }

  /** Gives a new version to these files, to the stale ones and to all their importers, and says which those are. */
  replace(files: string[]): Set<string> {
    const stale = [...this.#stale]
    this.#stale.clear()
    const replaced = this.#loader.replace([...files, ...stale], this.#texts)
    for (const file of replaced) {
      this.resolutions.forget(file)
      this.#failures.delete(file)
      this.#sound.delete(file)
    }
    return replaced
  }

  #loaded(file: string, text: string): void {
    if (!this.#texts.has(file)) this.#texts.set(file, text)
    else if (this.#texts.get(file) !== text) this.#markStale(file)
    if (!file.endsWith('.json'))
      for (const [, specifier] of text.matchAll(IMPORT)) this.resolutions.resolve(specifier!, file)
    this.emit('wanted', file)
  }

  #succeeded(file: string): void {
    if (this.#sound.has(file)) return
    this.#loader.takeReports()
    for (const imported of this.#loader.graph.withImports([file])) this.#sound.add(imported)
  }

  #threw(file: string, error: unknown): void {
    this.#failures.set(file, error)
    this.#loader.takeReports()
    // The file may have been away only at the moment when Node looked for it.
    const { specifier, importer } = Object(error) as { specifier?: string; importer?: string }
    if (specifier && importer) this.resolutions.remember(specifier, importer, undefined)
  }

  #markStale(file: string): void {
    this.#stale.add(file)
    this.emit('stale', file)
  }
}
