import { EventEmitter } from 'node:events'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { readOrReport } from '../../../conventions/problems.js'
import { Resolutions } from '../../../conventions/scan/resolutions.js'
import { isDependency } from '../../../support/imports.js'
import { isFile } from '../../../support/paths.js'
import { readText } from '../../../support/text.js'
import { compileOptionsOf, type CompileOptions } from '../../app/modules/compile/options.js'
import { appFrames } from '../../app/modules/errors.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { isLoadable } from '../../app/modules/resolvers.js'
import { findImports } from '../../app/modules/syntax.js'
import type { Project } from '../../app/project.js'
import type { LoadTimeouts } from './load-timeouts.js'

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
  readonly #root: string
  readonly #parsed = new Set<string>()
  readonly #compiledWith = new Map<string, CompileOptions>()
  readonly #texts: Map<string, string>
  readonly #stale = new Set<string>()
  readonly #failures = new Map<string, unknown>()
  /** Modules that have been evaluated without an error. */
  readonly #evaluated = new Set<string>()

  constructor(project: Project, timeouts: LoadTimeouts) {
    super()
    this.#root = project.root
    this.#texts = project.scanner.files.texts
    project.supervise = (file, loading) => {
      loading.then(
        () => this.#onEvaluated(file),
        (error: unknown) => this.#onFailed(file, error),
      )
      return timeouts.wait({ file }, loading)
    }
    this.#loader.on('loaded', (file, text) => this.#onLoaded(file, text))
    this.#loader.on('compiled', (file, options) => this.#compiledWith.set(file, options))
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

  /** The modules that the `tsconfig` would now compile in another way. */
  withChangedOptions(): string[] {
    const { app } = this.#loader.resolvers
    const isChanged = ([file, options]: [string, CompileOptions]): boolean =>
      !isDeepStrictEqual(options, compileOptionsOf(file, app))
    return [...this.#compiledWith].filter(isChanged).map(([file]) => file)
  }

  /** Replaces these modules, the stale ones, and all their importers. Returns them all. */
  replace(files: string[]): Set<string> {
    const stale = [...this.#stale]
    this.#stale.clear()
    const replaced = this.#loader.replace([...files, ...stale], this.#texts)
    for (const file of replaced) {
      this.resolutions.forget(file)
      this.#parsed.delete(file)
      this.#compiledWith.delete(file)
      this.#failures.delete(file)
      this.#evaluated.delete(file)
    }
    return replaced
  }

  #onLoaded(file: string, text: string): void {
    // An installed package is not watched, even if it is TypeScript.
    if (isDependency(file, this.#root + path.sep)) return
    if (!this.#texts.has(file)) this.#texts.set(file, text)
    else if (this.#texts.get(file) !== text) this.#markStale(file)
    this.emit('imported', file)
    if (file.endsWith('.json') || this.#parsed.has(file)) return
    this.#parsed.add(file)
    const imports = findImports(file, text)
    for (const specifier of [...imports.static, ...imports.dynamic]) this.resolutions.resolve(specifier, file)
    for (const specifier of imports.required) this.#trackRequire(specifier, file)
  }

  /** A `require()` from `createRequire` goes straight to Node, and only the source shows it. */
  #trackRequire(specifier: string, importer: string): void {
    const file = this.resolutions.resolve(specifier, importer)
    if (!file || !isLoadable(file) || !isFile(file)) return
    this.#loader.noteImport(importer, file)
    const text = this.#texts.get(file) ?? readOrReport([], () => readText(file))
    if (text !== undefined) this.#onLoaded(file, text)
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
