import type { IncomingMessage, Server, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import { isFatal } from '../../conventions/problems.js'
import { printable } from '../../support/terminal.js'
import { DEFAULT_PORT, loadSettings, type Settings } from '../app/config/settings.js'
import type { Project } from '../app/project.js'
import type { ServeOptions } from '../app/snapshot.js'
import { BackgroundWarnings } from './background-warnings.js'
import { withDataPage, withReloadScript } from './browser/inject.js'
import { LiveReload, SOCKET_PATH, type PageVersion } from './browser/live-reload.js'
import { saveCaches } from './cache/save.js'
import { useScanCache } from './cache/scans.js'
import { isAllowedHost, isOwnOrigin } from './hosts.js'
import { applyLimits, createHttpServer } from './http-server.js'
import { listen } from './listen.js'
import type { DataSource } from './pages/data.js'
import { createDevHooks } from './pages/hooks.js'
import { LiveApp } from './reload/live-app.js'
import { Reloader } from './reload/reloader.js'
import { RequestQueue } from './reload/request-queue.js'
import { Terminal } from './terminal.js'

/** Long enough for the first requests to go first. */
const SAVE_CACHES_MS = 500

/** `wayfold dev`. It owns the socket, so that Fastify can be rebuilt behind it. */
export class DevServer {
  readonly #requests = new RequestQueue()
  readonly #browsers = new LiveReload()
  readonly #versions = new WeakMap<IncomingMessage, PageVersion>()
  readonly #dataSources = new WeakMap<IncomingMessage, DataSource>()
  readonly #terminal: Terminal
  readonly #serving: ServeOptions
  readonly #live: LiveApp
  #servers: Server[] = []
  /** The host and port that the settings last asked for. */
  #address: string | undefined

  constructor(private readonly project: Project) {
    this.#terminal = new Terminal(project.root)
    this.#serving = { dev: createDevHooks(this.#terminal, this.#dataSources) }
    const warnings = new BackgroundWarnings(this.#terminal)
    this.#live = new LiveApp(project, this.#serving, {
      extend: (app) => this.#addScriptHook(app),
      address: () => this.#servers[0]!.address(),
      onSettings: (settings) => this.#applySettings(settings),
      onSnapshot: (snapshot) => warnings.schedule(snapshot),
      onError: (error) => this.#terminal.crash(error),
    })
  }

  async start(): Promise<void> {
    // An error that the app throws outside a request, as in a timer, must not end the server.
    for (const event of ['uncaughtException', 'unhandledRejection'])
      process.on(event, (error) => this.#terminal.crash(error))

    useScanCache(this.project)
    const settings = await loadSettings(this.project)
    const { servers, port, url } = await listen(() => this.#createServer(settings), settings)
    this.#servers = servers
    this.#serving.port = port
    await this.#live.start(settings)
    for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => void this.#stop())

    const hasMoved = settings.port === undefined && port !== DEFAULT_PORT
    const note = hasMoved ? `Port ${DEFAULT_PORT} is in use.` : undefined
    this.#terminal.banner(url, this.#live.snapshot.table.routes.length, note)
    this.#terminal.problems(this.#live.problems)
    await new Reloader(this.#live, this.#requests, this.#browsers, this.#terminal).start()
    setTimeout(() => saveCaches(this.project), SAVE_CACHES_MS).unref()
  }

  async #stop(): Promise<void> {
    await this.#live.close()
    process.exit(0)
  }

  /** Applies new settings to the terminal and the HTTP servers, which outlive a Fastify instance. */
  #applySettings(settings: Settings): void {
    this.#terminal.isQuiet = !['trace', 'debug', 'info'].includes(settings.logLevel)
    for (const server of this.#servers) applyLimits(server, settings)
    if (this.#address !== undefined && settings.problems.some(isFatal)) return
    const address = `${settings.host} ${settings.port}`
    if (this.#address !== undefined && this.#address !== address)
      this.#terminal.warn('The host or port has changed. Restart wayfold dev to move there.')
    this.#address = address
  }

  #createServer(settings: Settings): Server {
    return createHttpServer(settings)
      .on('request', (request, response) => {
        const began = performance.now()
        this.#requests.run(() => this.#onRequest(request, response, began))
      })
      .on('clientError', (error, socket) =>
        this.#requests.run(() => this.#live.app.server.emit('clientError', error, socket)),
      )
      .on('upgrade', (request, socket, head) => {
        socket.on('error', () => socket.destroy())
        this.#requests.run(() => this.#onUpgrade(request, socket, head))
      })
  }

  #onRequest(request: IncomingMessage, response: ServerResponse, began: number): void {
    const { url = '', headers } = request
    // The client may have disconnected while the request was queued.
    if (response.destroyed) return
    if (!isAllowedHost(headers.host, this.#live.snapshot.settings)) return refuseHost(headers.host!, response)
    if (this.#browsers.serveScript(request, response)) return
    // A stream whose client leaves never finishes.
    response.on('close', () => {
      if (response.headersSent) this.#terminal.request(request, url, response, performance.now() - began)
    })
    this.#versions.set(request, this.#browsers.pageVersion())
    this.#live.handle(request, response)
  }

  #onUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { settings } = this.#live.snapshot
    const isOurs = request.url === SOCKET_PATH
    const isAllowed = isAllowedHost(request.headers.host, settings) && (!isOurs || isOwnOrigin(request, settings))
    if (!isAllowed) refuseUpgrade(socket, '403 Forbidden')
    else if (isOurs) this.#browsers.accept(request, socket, head)
    else if (!this.#live.upgrade(request, socket, head)) refuseUpgrade(socket, '404 Not Found')
  }

  #addScriptHook(app: FastifyInstance): void {
    app.addHook('onSend', (request, reply, payload, done) => {
      const version = this.#versions.get(request.raw) ?? this.#browsers.pageVersion()
      const source = this.#dataSources.get(request.raw)
      const body = source ? withDataPage(request, reply, payload, source) : payload
      done(null, withReloadScript(request, reply, body, this.#browsers.scriptUrl(version, request.method !== 'GET')))
    })
  }
}

function refuseHost(host: string, response: ServerResponse): void {
  const fix = 'To allow it, add it to "allowedHosts" in wayfold.config.ts.'
  response.writeHead(403, { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' })
  response.end(`The dev server does not answer for the host ${printable(host)}. ${fix}\n`)
}

function refuseUpgrade(socket: Duplex, status: string): void {
  socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`)
}
