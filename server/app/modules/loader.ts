import { EventEmitter } from 'node:events'
import Module from 'node:module'
import { fileURLToPath } from 'node:url'
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import { once, requirePackage } from '../../../support/require.js'
import type { Dictionary } from '../../../support/values.js'
import { setCurrentVersion } from './dispose.js'
import { ImportGraph } from './graph.js'
import type { HookMessage, LoaderMessage } from './hooks.js'
import type * as Hooks from './hooks.js'
import { moduleUrl } from './urls.js'

interface Events {
  /** A file was loaded with this text. */
  loaded: [file: string, text: string]
  /** An import found nothing at this path. */
  missing: [file: string]
  /** A module imported a version that was replaced while it loaded. */
  stale: [importer: string]
}

/** Imports the app's modules under versioned URLs, which is how one can be loaded again. */
export class ModuleLoader extends EventEmitter<Events> {
  readonly graph = new ImportGraph()
  /** Files with an import that found nothing. A new file may fix them. */
  readonly withMissingImports = new Set<string>()
  readonly unreadable = new Set<string>()
  readonly #versions = new Map<string, number>()
  readonly #entries = new Map<string, { text: string; module: Promise<Dictionary> }>()
  readonly #channel = new MessageChannel()
  readonly #start = once(() => this.#registerHooks())

  /** Runs the very text that was scanned, so that the table and the code cannot disagree. */
  import(file: string, text: string): Promise<Dictionary> {
    this.#start()
    if (this.#entries.has(file) && this.#entries.get(file)!.text !== text) this.replace([file])
    let entry = this.#entries.get(file)
    if (!entry) {
      const version = this.#versions.get(file) ?? 0
      this.#setVersion(file, version, text)
      entry = { text, module: import(moduleUrl(file, version)) }
      this.#entries.set(file, entry)
    }
    return entry.module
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
      this.graph.forgetImportsOf(file)
      this.withMissingImports.delete(file)
      this.unreadable.delete(file)
      this.#setVersion(file, this.#versions.get(file)! + 1, texts?.get(file))
    }
    return replaced
  }

  /** Call it when files are added or removed. */
  clearResolverCache(): void {
    this.#send({ kind: 'clear-resolver-cache' })
  }

  /** Starts emitting events, for `dev`. */
  watch(): void {
    // Started now, the hooks' thread gets ready while this one loads Fastify.
    this.#start()
    this.#send({ kind: 'watch' })
    this.#channel.port1.on('message', (message: HookMessage) => this.#onMessage(message)).unref()
  }

  /** Handles the hooks' queued messages now, so that the import graph is up to date. */
  flushMessages(): void {
    const { port1 } = this.#channel
    for (let received = receiveMessageOnPort(port1); received; received = receiveMessageOnPort(port1))
      this.#onMessage(received.message as HookMessage)
  }

  #onMessage(message: HookMessage): void {
    if (message.kind === 'missing') {
      this.withMissingImports.add(message.importer)
      if (message.file) this.emit('missing', message.file)
      return
    }
    if (message.kind === 'unreadable') this.unreadable.add(message.file)
    const current = this.#versions.get(message.file) ?? 0
    this.#versions.set(message.file, current)
    if (message.kind === 'import') this.graph.add(message.importer, message.file)
    if (message.kind === 'import' && message.version !== current) this.emit('stale', message.importer)
    if (message.kind === 'text' && message.version === current) this.emit('loaded', message.file, message.text)
  }

  #setVersion(file: string, version: number, text: string | undefined): void {
    this.#versions.set(file, version)
    setCurrentVersion(file, version)
    this.#send({ kind: 'version', file, version, text })
  }

  #send(message: LoaderMessage): void {
    this.#channel.port1.postMessage(message)
  }

  #registerHooks(): void {
    process.setSourceMapsEnabled(true)
    // The build puts all of its files in one folder.
    const hooksUrl = new URL('./hooks.js', import.meta.url)
    const data = { port: this.#channel.port2, packageUrl: new URL('./index.js', import.meta.url).href }
    const { registerHooks } = Module as { registerHooks?: (hooks: object) => void }
    if (!registerHooks) return Module.register(hooksUrl, { data, transferList: [data.port] })
    const { initialize, resolve, load } = requirePackage<typeof Hooks>(fileURLToPath(hooksUrl))
    initialize(data)
    registerHooks({ resolve, load })
  }
}

/** Node has one module cache, so all the apps in a process share one loader. */
export const moduleLoader = once(() => new ModuleLoader())
