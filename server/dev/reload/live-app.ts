import type { IncomingMessage, ServerResponse } from 'node:http'
import type { FastifyInstance } from 'fastify'
import { isFatal, problem, ProblemError, type Problem } from '../../../conventions/problems.js'
import { messageOf } from '../../../support/values.js'
import type { App } from '../../api/app.js'
import { loadSettings, type Settings } from '../../app/config/settings.js'
import { disposeModules } from '../../app/modules/dispose.js'
import type { Project } from '../../app/project.js'
import { AppSnapshot, loadTable, type ServeOptions } from '../../app/snapshot.js'
import { createServer } from '../../fastify/create.js'
import type { SnapshotRef } from '../../fastify/wildcard.js'
import { terminalLogger } from '../../terminal-logger.js'
import type { Outdated } from './invalidate.js'
import { LoadTimeouts } from './load-timeouts.js'
import { Modules } from './modules.js'

/** One Fastify instance, with the requests that it is answering. */
interface Instance {
  app: App
  current: SnapshotRef
  responses: Set<ServerResponse>
}

interface Hooks {
  /** Runs on each new Fastify instance, before the app's own setup. */
  extend: (instance: FastifyInstance) => void
  onSettings: (settings: Settings) => void
  onError: (error: unknown) => void
}

const DISPOSE_TIMEOUT_MS = 2000
const RETIRE_TIMEOUT_MS = 10_000

/** The app as it is now. Most swaps replace only its site; a new config also needs a new Fastify instance. */
export class LiveApp {
  readonly loads: LoadTimeouts
  readonly modules: Modules
  #instance!: Instance

  constructor(
    private readonly project: Project,
    private readonly serving: ServeOptions,
    private readonly hooks: Hooks,
  ) {
    this.loads = new LoadTimeouts(project)
    this.modules = new Modules(project, this.loads)
  }

  get snapshot(): AppSnapshot {
    return this.#instance.current.snapshot
  }

  get app(): App {
    return this.#instance.app
  }

  /** A table that was built without its config has problems that only follow from that. */
  get problems(): Problem[] {
    const { settings, table } = this.snapshot
    return settings.problems.some(isFatal) ? settings.problems : table.problems
  }

  async start(settings: Settings): Promise<void> {
    const snapshot = new AppSnapshot(this.project, settings, await loadTable(this.project, settings), this.serving)
    const starting = this.#create(snapshot)
    const location = { file: settings.file ?? this.project.root, keys: ['setup'] }
    try {
      this.#use(await this.loads.wait(location, starting))
    } catch (error) {
      if (!settings.file) throw error
      const standIn = await this.#create(withFailedSetup(snapshot, error))
      this.#use(standIn)
      // A setup() that was only slow gets its turn, unless a save has come since.
      starting.then(
        (late) => (this.#instance === standIn ? this.#use(late) : this.#retire(late)),
        () => {},
      )
    }
  }

  handle(request: IncomingMessage, response: ServerResponse): void {
    const { app, responses } = this.#instance
    responses.add(response)
    response.on('close', () => responses.delete(response))
    app.routing(request, response)
  }

  async swap(outdated: Outdated): Promise<void> {
    await this.#dispose(outdated.modules)
    const { settings, table } = this.snapshot
    if (outdated.settings) return this.start(withAccessOf(settings, await loadSettings(this.project)))
    const tableNow = outdated.table ? await loadTable(this.project, settings) : table
    this.#instance.current.snapshot = new AppSnapshot(this.project, this.snapshot.settings, tableNow, this.serving)
  }

  async close(): Promise<void> {
    await withTimeout(DISPOSE_TIMEOUT_MS, this.app.close().catch(this.hooks.onError))
    await this.#dispose(undefined)
  }

  #use(instance: Instance): void {
    if (this.#instance) void this.#retire(this.#instance)
    this.#instance = instance
    this.hooks.onSettings(this.snapshot.settings)
  }

  #dispose(modules: Set<string> | undefined): Promise<void> {
    return withTimeout(DISPOSE_TIMEOUT_MS, disposeModules(modules, this.hooks.onError))
  }

  /** Closing runs the plugins' `onClose`, which may end a connection that a request in flight still uses. */
  async #retire({ app, responses }: Instance): Promise<void> {
    const finished = [...responses].map((response) => new Promise((resolve) => response.on('close', resolve)))
    await withTimeout(RETIRE_TIMEOUT_MS, Promise.all(finished))
    await app.close().catch(this.hooks.onError)
  }

  async #create(snapshot: AppSnapshot): Promise<Instance> {
    const current = { snapshot }
    const logger = terminalLogger(snapshot.settings.logLevel, process.stdout)
    const app = await createServer(current, { logger, extend: this.hooks.extend })
    await app.ready()
    return { app, current, responses: new Set() }
  }
}

/** Without its setup, an instance can at least show why that failed. */
function withFailedSetup({ project, settings, table, serving }: AppSnapshot, error: unknown): AppSnapshot {
  const message = `Starting Fastify threw: ${messageOf(error)}`
  const causes =
    error instanceof ProblemError
      ? error.problems
      : [problem('load-failed', { file: settings.file! }, message, 'Correct the config.')]
  const problems = [...settings.problems, ...causes]
  return new AppSnapshot(project, { ...settings, setup: undefined, trustProxy: undefined, problems }, table, serving)
}

/** While the config is broken, its last hosts must still reach the error page, and polling must still see the fix. */
function withAccessOf({ allowedHosts, url, watch }: Settings, settings: Settings): Settings {
  return settings.problems.some(isFatal) ? { ...settings, allowedHosts, url, watch } : settings
}

async function withTimeout(milliseconds: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined
  const timeout = new Promise((resolve) => {
    timer = setTimeout(resolve, milliseconds)
  })
  await Promise.race([work, timeout])
  clearTimeout(timer)
}
