import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import { isFatal, problem, ProblemError, type Problem } from '../../../conventions/problems.js'
import type { RouteTable } from '../../../conventions/table/table.js'
import { messageOf } from '../../../support/values.js'
import type { App } from '../../api/app.js'
import { tsconfigWarnings } from '../../app/check.js'
import type { Settings } from '../../app/config/settings.js'
import { disposeModules } from '../../app/modules/dispose.js'
import type { Project } from '../../app/project.js'
import { AppSnapshot, loadTable, type ServeOptions } from '../../app/snapshot.js'
import { applyWarningRules } from '../../app/warnings.js'
import { createServer } from '../../fastify/create.js'
import type { SnapshotRef } from '../../fastify/routes.js'
import { setupRouteWarnings } from '../../fastify/setup-routes.js'
import { listenWithoutSocket } from '../../internals.js'
import { terminalLogger } from '../../loggers.js'
import { entryModules } from './import-cycles.js'
import { LoadTimeouts } from './load-timeouts.js'
import { ModuleTracker } from './module-tracker.js'
import { REQUEST_SETTINGS } from './setup-imports.js'

/** One Fastify instance, with its responses in flight. */
interface Instance {
  app: App
  /** The snapshot that requests get. */
  current: SnapshotRef
  /** The newest snapshot, which is ahead of `current` during a save. */
  latest: AppSnapshot
  startedWith: Settings
  responses: Set<ServerResponse>
  upgraded: Set<Duplex>
}

interface Hooks {
  /** Runs on each new Fastify instance, before the app's own setup. */
  extend: (instance: FastifyInstance) => void
  /** Where the dev server listens. */
  address: Server['address']
  onSettings: (settings: Settings) => void
  onSnapshot: (snapshot: AppSnapshot) => void
  onError: (error: unknown) => void
}

const DISPOSE_TIMEOUT_MS = 2000
const RETIRE_TIMEOUT_MS = 10_000

/** The running app: its current snapshot, and the Fastify instance that serves it. */
export class LiveApp {
  readonly timeouts: LoadTimeouts
  readonly modules: ModuleTracker
  #instance!: Instance

  constructor(
    private readonly project: Project,
    private readonly serving: ServeOptions,
    private readonly hooks: Hooks,
  ) {
    this.timeouts = new LoadTimeouts(project)
    this.modules = new ModuleTracker(project, this.timeouts, {
      entries: () => (this.#instance ? entryModules(this.snapshot.table) : []),
      dispose: (modules) => this.dispose(modules),
    })
  }

  get snapshot(): AppSnapshot {
    return this.#instance.latest
  }

  get app(): App {
    return this.#instance.app
  }

  /** While the config is broken, the table's problems are only its side effects, and are left out. */
  get problems(): Problem[] {
    const { settings, table } = this.snapshot
    if (settings.problems.some(isFatal)) return applyWarningRules(this.snapshot, settings.problems)
    const warnings = [...tsconfigWarnings(this.snapshot), ...setupRouteWarnings(this.app, this.snapshot)]
    return applyWarningRules(this.snapshot, [...settings.problems, ...table.problems, ...warnings])
  }

  async start(settings: Settings): Promise<void> {
    const snapshot = new AppSnapshot(this.project, settings, await loadTable(this.project, settings), this.serving)
    const starting = this.#create(snapshot)
    const location = { file: settings.file ?? this.project.root, keys: ['setup'] }
    try {
      this.#use(await this.timeouts.wait(location, starting))
    } catch (error) {
      if (!settings.file) throw error
      const fallback = await this.#create(withFailedSetup(snapshot, error))
      this.#use(fallback)
      // If setup() was only slow, its instance takes over when it is ready, unless a save has made a newer one.
      starting.then(
        (late) => (this.#instance === fallback ? this.#use(late) : this.#retire(late)),
        () => {},
      )
    }
  }

  handle(request: IncomingMessage, response: ServerResponse): void {
    const { app, responses } = this.#instance
    responses.add(response)
    response.on('close', () => responses.delete(response))
    // Through the server, since a library such as socket.io puts a listener before Fastify's.
    app.server.emit('request', request, response)
  }

  /** Returns whether anything listens for upgrades. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean {
    const { app, upgraded } = this.#instance
    upgraded.add(socket)
    socket.on('close', () => upgraded.delete(socket))
    return app.server.emit('upgrade', request, socket, head)
  }

  /** With `restart`, builds a new Fastify instance. Without, the running one keeps all but the `REQUEST_SETTINGS`. */
  async useSettings(loaded: Settings, { restart }: { restart: boolean }): Promise<void> {
    const { startedWith } = this.#instance
    if (restart || startedWith.problems.some(isFatal)) return this.start(withAccessOf(this.snapshot.settings, loaded))
    const renewed = [...REQUEST_SETTINGS, 'templateExtensions', 'problems'] as const
    const settings = { ...startedWith, ...Object.fromEntries(renewed.map((key) => [key, loaded[key]])) }
    const table = await loadTable(this.project, settings)
    this.#renew(settings, table)
  }

  /** Makes a new snapshot on the same Fastify instance. Its routes are linked, and its templates compiled, afresh. */
  useTable(table: RouteTable): void {
    this.#renew(this.snapshot.settings, table)
    this.hooks.onSnapshot(this.snapshot)
  }

  /** Until this call, a request that is already in Fastify's hooks still gets the snapshot from before the save. */
  publish(): void {
    this.#instance.current.snapshot = this.#instance.latest
  }

  /** Runs the `onDispose` callbacks of these modules, or of all. */
  dispose(modules?: Set<string>): Promise<void> {
    return withTimeout(DISPOSE_TIMEOUT_MS, disposeModules(modules, this.hooks.onError))
  }

  async close(): Promise<void> {
    await withTimeout(DISPOSE_TIMEOUT_MS, this.app.close().catch(this.hooks.onError))
    await this.dispose()
  }

  #renew(settings: Settings, table: RouteTable): void {
    this.#instance.latest = new AppSnapshot(this.project, settings, table, this.serving)
    this.#instance.latest.app = this.app
  }

  #use(instance: Instance): void {
    if (this.#instance) void this.#retire(this.#instance)
    this.#instance = instance
    this.hooks.onSettings(this.snapshot.settings)
    this.hooks.onSnapshot(this.snapshot)
  }

  /** Waits for requests in flight first, since a plugin's `onClose` may close a connection that they use. */
  async #retire({ app, responses, upgraded }: Instance): Promise<void> {
    const finished = [...responses].map((response) => new Promise((resolve) => response.on('close', resolve)))
    await withTimeout(RETIRE_TIMEOUT_MS, Promise.all(finished))
    await app.close().catch(this.hooks.onError)
    // Their clients then connect again, and reach the new instance.
    for (const socket of upgraded) socket.end(() => socket.destroy())
  }

  async #create(snapshot: AppSnapshot): Promise<Instance> {
    const current = { snapshot }
    const logger = terminalLogger(snapshot.settings, process.stdout)
    const app = await createServer(current, { logger, extend: this.hooks.extend })
    await listenWithoutSocket(app, this.hooks.address)
    return { app, current, latest: snapshot, startedWith: snapshot.settings, responses: new Set(), upgraded: new Set() }
  }
}

/** A snapshot without `setup`, which serves only the error that `setup` threw. */
function withFailedSetup({ project, settings, table, serving }: AppSnapshot, error: unknown): AppSnapshot {
  const message = `Starting Fastify threw: ${messageOf(error)}`
  const causes =
    error instanceof ProblemError
      ? error.problems
      : [problem('load-failed', { file: settings.file! }, message, 'Correct the config.')]
  const problems = [...settings.problems, ...causes]
  return new AppSnapshot(project, { ...settings, setup: undefined, trustProxy: undefined, problems }, table, serving)
}

/** A broken config keeps the last hosts and watch settings, so that the error page is reachable and the fix is seen. */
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
