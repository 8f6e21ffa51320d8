import { EventEmitter } from 'node:events'
import Module from 'node:module'
import { fileURLToPath } from 'node:url'
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads'
import { once, requirePackage } from '../../../support/require.js'
import type { Dictionary } from '../../../support/values.js'
import { noteVersion } from './dispose.js'
import { ImportGraph } from './graph.js'
import type * as Hooks from './hooks.js'
import type { HookMessage, LoaderMessage } from './messages.js'
import { moduleUrl } from './urls.js'

interface Events {
  /** A file was loaded with this text. */
  loaded: [file: string, text: string]
  /** An import found nothing at this path. */
  missing: [wanted: string]
  /** A module took a version that had been replaced meanwhile. */
  stale: [importer: string]
}

/** Imports the app's modules under versioned URLs, which is how one can be loaded again. */
export class ModuleLoader extends EventEmitter<Events> {
  readonly graph = new ImportGraph()
  /** Files with an import that found nothing. A new file may mend them. */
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
    this.takeReports()
    return this.#versions.has(file)
  }

  /** Gives the files and all their importers a new version, and says which those are. */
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

  /** Call it when files come or go. */
  forgetImports(): void {
    this.#order({ kind: 'forget-imports' })
  }

  /** Turns on the events. */
  watch(): void {
    // Started now, the hooks' thread gets ready while this one loads Fastify.
    this.#start()
    this.#order({ kind: 'report-texts' })
    this.#channel.port1.on('message', (report: HookMessage) => this.#take(report)).unref()
  }

  takeReports(): void {
    const { port1 } = this.#channel
    for (let received = receiveMessageOnPort(port1); received; received = receiveMessageOnPort(port1))
      this.#take(received.message as HookMessage)
  }

  #take(report: HookMessage): void {
    if (report.kind === 'missing') {
      this.withMissingImports.add(report.importer)
      if (report.wanted) this.emit('missing', report.wanted)
      return
    }
    if (report.kind === 'unreadable') this.unreadable.add(report.file)
    const current = this.#versions.get(report.file) ?? 0
    this.#versions.set(report.file, current)
    if (report.kind === 'import') this.graph.add(report.importer, report.file)
    if (report.kind === 'import' && report.version !== current) this.emit('stale', report.importer)
    if (report.kind === 'text' && report.version === current) this.emit('loaded', report.file, report.text)
  }

  #setVersion(file: string, version: number, text: string | undefined): void {
    this.#versions.set(file, version)
    noteVersion(file, version)
    this.#order({ kind: 'version', file, version, text })
  }

  #order(order: LoaderMessage): void {
    this.#channel.port1.postMessage(order)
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
