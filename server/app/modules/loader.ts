import { EventEmitter } from 'node:events'
import Module, { createRequire } from 'node:module'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import { isPathImport } from '../../../support/imports.js'
import { once, requirePackage } from '../../../support/require.js'
import type { Dictionary } from '../../../support/values.js'
import { forgetRequirePaths } from '../../internals.js'
import type { CompileOptions } from './compile/options.js'
import { setCurrentVersion } from './dispose.js'
import { ImportGraph } from './graph.js'
import type { HookMessage, LoaderMessage } from './hooks.js'
import type * as Hooks from './hooks.js'
import { Resolvers } from './resolvers.js'
import { moduleUrl } from './urls.js'

interface Events {
  /** A file was loaded with this text. With `reportsImports`, a `specifier` event follows for each import that it runs. */
  loaded: [file: string, text: string, reportsImports?: boolean]
  specifier: [specifier: string, importer: string]
  /** A file was compiled under these `tsconfig` settings. */
  compiled: [file: string, options: CompileOptions]
  /** An import found nothing at this path. */
  missing: [file: string]
  /** A module imported a version that was replaced while it loaded. */
  stale: [importer: string]
}

const { registerHooks } = Module as { registerHooks?: (hooks: object) => void }
const requireCache = createRequire(import.meta.url).cache

/** Under `wayfold/vitest`, the `import()` of the test runner. */
export function testRunnerImport(): ((file: string) => Promise<Dictionary>) | undefined {
  return Reflect.get(globalThis, Symbol.for('wayfold.import'))
}

/** Imports the app's modules under versioned URLs, which is how one can be loaded again. */
export class ModuleLoader extends EventEmitter<Events> {
  readonly graph = new ImportGraph()
  readonly resolvers = new Resolvers()
  /** Files with an import that found nothing. A new file may fix them. */
  readonly withMissingImports = new Set<string>()
  readonly unreadable = new Set<string>()
  /** Whether the hooks also see the imports of an ES module that `require()` loads. */
  readonly hasSyncHooks = registerHooks !== undefined
  readonly #versions = new Map<string, number>()
  readonly #entries = new Map<string, { text: string; module: Promise<Dictionary> }>()
  readonly #channel = new MessageChannel()
  /** Registers the module hooks, the first time that it is called. */
  readonly register = once(() => this.#registerHooks())

  /** Runs the very text that was scanned, so that the table and the code cannot disagree. */
  import(file: string, text: string): Promise<Dictionary> {
    const imported = testRunnerImport()?.(file)
    if (imported) return imported
    this.register()
    if (this.#entries.has(file) && this.#entries.get(file)!.text !== text) this.replace([file])
    let entry = this.#entries.get(file)
    if (!entry) {
      const version = this.#versions.get(file) ?? 0
      this.#setVersion(file, version, text, true)
      entry = { text, module: import(moduleUrl(file, version)) }
      this.#entries.set(file, entry)
    }
    return entry.module
  }

  /** Whether these files import another, directly or not. A test runner does not say, and then any may be imported. */
  importsOf(files: string[]): Pick<Set<string>, 'has'> {
    this.flushMessages()
    return testRunnerImport() ? { has: () => true } : this.graph.withImports(files)
  }

  /** Whether an earlier version of the module may have run in this process. */
  isReplaced(file: string): boolean {
    return (this.#versions.get(file) ?? 0) > 0
  }

  /** The URL of a file's current version. From now on, the hooks count the file as one of the app's. */
  currentUrl(file: string): string {
    const version = this.#versions.get(file) ?? 0
    this.#setVersion(file, version, undefined)
    return moduleUrl(file, version)
  }

  has(file: string): boolean {
    this.flushMessages()
    return this.#versions.has(file)
  }

  /** Bumps the version of these files and of all their importers. Returns them all. */
  replace(files: string[], texts?: Map<string, string>): Set<string> {
    const replaced = this.graph.withImporters(files.filter((file) => this.has(file)))
    for (const file of replaced) {
      this.#entries.delete(file)
      delete requireCache[file]
      this.graph.forgetImportsOf(file)
      this.withMissingImports.delete(file)
      this.unreadable.delete(file)
      this.#setVersion(file, this.#versions.get(file)! + 1, texts?.get(file))
    }
    return replaced
  }

  /** Call it when files are added or removed. */
  clearResolverCache(): void {
    this.resolvers.forget()
    forgetRequirePaths()
    this.#send({ kind: 'clear-resolver-cache' })
  }

  /** Starts emitting events, for `dev`. */
  watch(): void {
    // Started now, the hooks' thread gets ready while this one loads Fastify. In this thread, they would slow that.
    if (!registerHooks) this.register()
    this.#send({ kind: 'watch' })
    this.#channel.port1.on('message', (message: HookMessage) => this.#onMessage(message)).unref()
  }

  /** Handles the hooks' queued messages now, so that the import graph is up to date. */
  flushMessages(): void {
    const { port1 } = this.#channel
    for (let received = receiveMessageOnPort(port1); received; received = receiveMessageOnPort(port1))
      this.#onMessage(received.message as HookMessage)
  }

  /** For a `require()`, which the hooks do not see. */
  noteImport(importer: string, file: string): void {
    this.#onMessage({ kind: 'import', importer, file, version: this.#versions.get(file) ?? 0 })
  }

  noteLoaded(file: string, text: string): void {
    this.#onMessage({ kind: 'text', file, version: this.#versions.get(file) ?? 0, text })
  }

  noteMissing(importer: string, specifier: string): void {
    this.withMissingImports.add(importer)
    if (isPathImport(specifier)) this.emit('missing', path.resolve(path.dirname(importer), specifier))
  }

  #onMessage(message: HookMessage): void {
    if (message.kind === 'missing') return this.noteMissing(message.importer, message.specifier)
    if (message.kind === 'specifier') return void this.emit('specifier', message.specifier, message.importer)
    if (message.kind === 'compiled') this.emit('compiled', message.file, message.options)
    if (message.kind === 'unreadable') this.unreadable.add(message.file)
    const current = this.#versions.get(message.file) ?? 0
    this.#versions.set(message.file, current)
    if (message.kind === 'import') this.graph.add(message.importer, message.file)
    if (message.kind === 'import' && message.version !== current) this.emit('stale', message.importer)
    if (message.kind === 'text' && message.version === current)
      this.emit('loaded', message.file, message.text, message.reportsImports)
  }

  #setVersion(file: string, version: number, text: string | undefined, isImporting = false): void {
    this.#versions.set(file, version)
    setCurrentVersion(file, version)
    this.#send({ kind: 'version', file, version, text, isImporting })
  }

  #send(message: LoaderMessage): void {
    this.#channel.port1.postMessage(message)
  }

  #registerHooks(): void {
    // The build puts all of its files in one folder.
    const hooksUrl = new URL('./hooks.js', import.meta.url)
    const data = { port: this.#channel.port2 }
    if (registerHooks) {
      const { initialize, resolve, load } = requirePackage<typeof Hooks>(fileURLToPath(hooksUrl))
      initialize(data)
      registerHooks({ resolve, load })
    } else Module.register(hooksUrl, { data, transferList: [data.port] })
    // Only now, or Node would read the hooks' own map.
    process.setSourceMapsEnabled(true)
  }
}

/** Node has one module cache, so all the apps in a process share one loader. */
export const moduleLoader = once(() => new ModuleLoader())
