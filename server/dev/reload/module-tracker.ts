import { EventEmitter } from 'node:events'
import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { readOrReport } from '../../../conventions/problems.js'
import { Resolutions } from '../../../conventions/scan/modules/resolutions.js'
import { isDependency } from '../../../support/imports.js'
import { isFile } from '../../../support/paths.js'
import { readText } from '../../../support/text.js'
import type { Dictionary } from '../../../support/values.js'
import { compileOptionsOf, type CompileOptions } from '../../app/modules/compile/options.js'
import { appFrames } from '../../app/modules/errors.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { isLoadable } from '../../app/modules/resolvers.js'
import { findImports, mayLoadUnseen } from '../../app/modules/syntax.js'
import type { Project } from '../../app/project.js'
import { cycleBehind, waysInto } from './import-cycles.js'
import type { LoadTimeouts } from './load-timeouts.js'
import { redirectRequire } from './redirect-require.js'

interface Events {
  /** The app has imported this file, or tried to. */
  imported: [file: string]
  /** A save came while this module was loading, so it runs outdated code. */
  stale: [file: string]
}

interface TrackedApp {
  entries(): string[]
  dispose(modules: Set<string>): Promise<void>
}

/** Tracks the app's modules as they load, to find those that must be replaced even though their text has not changed. */
export class ModuleTracker extends EventEmitter<Events> {
  /** What each import of the loaded modules resolved to. */
  readonly resolutions = new Resolutions()
  readonly #loader = moduleLoader()
  readonly #supervised = new WeakMap<Promise<Dictionary>, Promise<Dictionary>>()
  readonly #retriedErrors = new WeakSet<Error>()
  /** Retries replace modules, so they run one at a time. */
  #lastRetry: Promise<unknown> = Promise.resolve()
  readonly #parsed = new Set<string>()
  readonly #compiledWith = new Map<string, CompileOptions>()
  readonly #texts: Map<string, string>
  readonly #stale = new Set<string>()
  readonly #failures = new Map<string, unknown>()
  /** Modules that have been evaluated without an error. */
  readonly #evaluated = new Set<string>()

  constructor(
    private readonly project: Project,
    timeouts: LoadTimeouts,
    private readonly app: TrackedApp,
  ) {
    super()
    this.#texts = project.scanner.files.texts
    project.supervise = (file, loading) => {
      if (!this.#supervised.has(loading)) this.#supervised.set(loading, this.#supervise(file, loading))
      return timeouts.wait({ file }, this.#supervised.get(loading)!)
    }
    this.#loader.on('loaded', (file, text, reportsImports) => this.#onLoaded(file, text, reportsImports))
    this.#loader.on('specifier', (specifier, importer) => {
      if (!this.#isInstalled(importer)) this.resolutions.resolve(specifier, importer)
    })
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
    return this.#replaceOnly([...files, ...stale])
  }

  #replaceOnly(files: string[]): Set<string> {
    const replaced = this.#loader.replace(files, this.#texts)
    for (const file of replaced) {
      // A removed file has no text.
      if (this.#texts.has(file)) redirectRequire(file, this.#texts.get(file)!)
      this.resolutions.forget(file)
      for (const known of [this.#parsed, this.#compiledWith, this.#failures, this.#evaluated]) known.delete(file)
    }
    return replaced
  }

  async #supervise(file: string, loading: Promise<Dictionary>): Promise<Dictionary> {
    try {
      const module = await loading.catch((error: unknown) => this.#retryCycle(file, error))
      this.#onEvaluated(file)
      return module
    } catch (error) {
      this.#onFailed(file, error)
      throw error
    }
  }

  /** If `error` comes from an import cycle, enters that as the app's other entry modules would, and tries again. */
  #retryCycle(file: string, error: unknown): Promise<Dictionary> {
    const cycle = cycleBehind(error)
    const entries = cycle.length > 0 ? this.app.entries() : []
    // The same error is thrown to each module that was importing the cycle, even once a retry has replaced it.
    const isRetried = this.#retriedErrors.has(error as Error)
    if (!isRetried && !entries.includes(file)) throw error
    this.#retriedErrors.add(error as Error)
    const { files } = this.project.scanner
    const load = (one: string): Promise<Dictionary> => this.#loader.import(one, files.text(one))
    const loads = (one: string): Promise<boolean> =>
      load(one).then(
        () => true,
        () => false,
      )
    const retry = async (): Promise<Dictionary> => {
      if (isRetried || (await loads(file))) return load(file)
      const ways = waysInto(cycle, entries, files)
      for (const member of new Set(ways.values())) {
        if (member === ways.get(file)) continue
        await this.app.dispose(this.#replaceOnly(cycle))
        if (await loads(member)) break
      }
      return load(file)
    }
    return (this.#lastRetry = this.#lastRetry.then(retry, retry))
  }

  /** An installed package is not watched, even if it is TypeScript. */
  #isInstalled(file: string): boolean {
    return isDependency(file, this.project.root + path.sep)
  }

  #onLoaded(file: string, text: string, reportsImports = false): void {
    if (this.#isInstalled(file)) return
    if (!this.#texts.has(file)) this.#texts.set(file, text)
    else if (this.#texts.get(file) !== text) this.#markStale(file)
    this.emit('imported', file)
    if (file.endsWith('.json') || this.#parsed.has(file)) return
    // Most modules need no second parse, and a warm launch then needs no parser.
    if (reportsImports && !mayLoadUnseen(text)) return
    this.#parsed.add(file)
    const imports = findImports(file, text)
    for (const specifier of [...imports.static, ...imports.dynamic]) this.resolutions.resolve(specifier, file)
    for (const specifier of [...imports.required, ...imports.workers])
      this.#trackWithImports(specifier, file, new Set())
  }

  /** The hooks miss what a worker or a required ES module imports. A save of such a file must replace `importer` too. */
  #trackWithImports(specifier: string, importer: string, seen: Set<string>): void {
    const file = this.#trackUnseen(specifier, importer)
    if (!file || seen.has(file) || file.endsWith('.json')) return
    seen.add(file)
    const imports = findImports(file, this.#texts.get(file) ?? '')
    for (const one of [...imports.static, ...imports.dynamic]) this.#trackWithImports(one, file, seen)
  }

  /** An import that only the source shows, such as a `require()` from `createRequire`. Returns its file. */
  #trackUnseen(specifier: string, importer: string): string | undefined {
    const file = this.resolutions.resolve(specifier, importer)
    if (!file || !isLoadable(file) || !isFile(file)) return undefined
    this.#loader.noteImport(importer, file)
    const text = this.#texts.get(file) ?? readOrReport([], () => readText(file))
    if (text !== undefined) this.#onLoaded(file, text)
    return file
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
