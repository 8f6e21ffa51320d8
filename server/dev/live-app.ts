import type { IncomingMessage, ServerResponse } from 'node:http'
import { setTimeout as delay } from 'node:timers/promises'
import type { FastifyInstance } from 'fastify'
import { isFatal, problem, ProblemError } from '../../conventions/problems.js'
import { messageOf } from '../../support/values.js'
import type { App } from '../api/app.js'
import { loadSettings, type Settings } from '../config/settings.js'
import { createServer } from '../fastify/create.js'
import type { Current } from '../fastify/wildcard.js'
import { disposeModules } from '../modules/dispose.js'
import { loadTable, Site, type Serving } from '../site.js'
import type { Project } from '../project.js'
import { terminalLogger } from '../terminal-logger.js'
import type { Outdated } from './invalidate.js'

/** One Fastify instance, with the requests that it is answering. */
interface Instance {
  app: App
  current: Current
  responses: Set<ServerResponse>
}

const DISPOSE_PATIENCE_MS = 2000
const CLOSE_PATIENCE_MS = 10_000

/** The app as it is now. Most swaps replace only its site; a new config also needs a new Fastify instance. */
export class LiveApp {
  #instance!: Instance

  constructor(
    private readonly project: Project,
    private readonly serving: Serving,
    private readonly extend: (instance: FastifyInstance) => void,
    private readonly onError: (error: unknown) => void,
  ) {}

  get site(): Site {
    return this.#instance.current.site
  }

  get app(): App {
    return this.#instance.app
  }

  async start(settings: Settings): Promise<void> {
    this.#instance = await this.#create(
      new Site(this.project, settings, await loadTable(this.project, settings), this.serving),
    )
  }

  handle(request: IncomingMessage, response: ServerResponse): void {
    const { app, responses } = this.#instance
    responses.add(response)
    response.on('close', () => responses.delete(response))
    app.routing(request, response)
  }

  async swap(outdated: Outdated): Promise<void> {
    await this.#dispose(outdated.modules)
    const previous = this.#instance
    if (!outdated.settings) {
      const { settings, table } = this.site
      previous.current.site = new Site(
        this.project,
        settings,
        outdated.table ? await loadTable(this.project, settings) : table,
        this.serving,
      )
      return
    }
    await this.start(await loadSettings(this.project))
    void this.#retire(previous)
  }

  async close(): Promise<void> {
    await Promise.race([this.app.close().catch(this.onError), delay(DISPOSE_PATIENCE_MS)])
    await this.#dispose(undefined)
  }

  async #dispose(modules: Set<string> | undefined): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    await Promise.race([
      disposeModules(modules, this.onError),
      new Promise((resolve) => (timer = setTimeout(resolve, DISPOSE_PATIENCE_MS))),
    ])
    clearTimeout(timer)
  }

  /** Closing runs the plugins' `onClose`, which may end a connection that a request in flight still uses. */
  async #retire({ app, responses }: Instance): Promise<void> {
    const finished = [...responses].map((response) => new Promise((resolve) => response.on('close', resolve)))
    await Promise.race([Promise.all(finished), delay(CLOSE_PATIENCE_MS, undefined, { ref: false })])
    await app.close().catch(this.onError)
  }

  async #create(site: Site): Promise<Instance> {
    const current = { site }
    const { settings, table } = site
    try {
      const app = await createServer(current, {
        logger: terminalLogger(settings.logLevel, process.stdout),
        extend: this.extend,
      })
      await app.ready()
      return { app, current, responses: new Set() }
    } catch (error) {
      if (!settings.file || (!settings.setup && settings.problems.some(isFatal))) throw error
      // Without its setup, an instance can at least show why that failed.
      const failed = problem(
        'load-failed',
        { file: settings.file },
        `Starting Fastify threw: ${messageOf(error)}`,
        'Correct the config.',
      )
      const problems = [...settings.problems, ...(error instanceof ProblemError ? error.problems : [failed])]
      return this.#create(
        new Site(this.project, { ...settings, setup: undefined, trustProxy: undefined, problems }, table, this.serving),
      )
    }
  }
}
