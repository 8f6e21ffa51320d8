import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import { printable } from '../../support/terminal.js'
import { DEFAULT_PORT, loadSettings } from '../config/settings.js'
import { serverOptions } from '../fastify/create.js'
import { moduleLoader } from '../modules/loader.js'
import type { Project } from '../project.js'
import type { Serving } from '../site.js'
import { Gate } from './gate.js'
import { createDevHelp } from './help.js'
import { isAllowedHost, isOwnOrigin } from './hosts.js'
import { HotSwap, problemsOf } from './hot-swap.js'
import { withReloadScript } from './inject.js'
import { listen } from './listen.js'
import { LiveApp } from './live-app.js'
import { LiveReload, SOCKET_PATH } from './live-reload.js'
import { Terminal } from './terminal.js'

/** `wayfold dev`. It owns the socket, so that Fastify can be rebuilt behind it. */
export class DevServer {
  readonly #gate = new Gate()
  readonly #reload = new LiveReload()
  readonly #versions = new WeakMap<IncomingMessage, string>()
  readonly #terminal: Terminal
  readonly #serving: Serving
  readonly #live: LiveApp

  constructor(private readonly project: Project) {
    this.#terminal = new Terminal(project.root)
    this.#serving = { dev: createDevHelp(this.#terminal) }
    this.#live = new LiveApp(
      project,
      this.#serving,
      (app) => this.#addScriptHook(app),
      (error) => this.#terminal.crash(error),
    )
  }

  async start(): Promise<void> {
    const { project } = this
    const { texts } = project.scanner.files
    moduleLoader()
      .on('loaded', (file, text) => void (texts.has(file) || texts.set(file, text)))
      .watch()
    // The app's mistakes outside a request, as in a timer, must not end the server.
    process
      .on('uncaughtException', (error) => this.#terminal.crash(error))
      .on('unhandledRejection', (error) => this.#terminal.crash(error))

    const settings = await loadSettings(project)
    const create = (): Server =>
      createServer(serverOptions(settings), (request, response) => this.#receive(request, response)).on(
        'upgrade',
        (request, socket, head) => {
          socket.on('error', () => socket.destroy())
          this.#gate.pass(() => this.#upgrade(request, socket, head))
        },
      )
    const { port } = await listen(create, settings)
    this.#serving.port = port
    await this.#live.start(settings)

    const { site } = this.#live
    const host = !settings.host || ['0.0.0.0', '::', '127.0.0.1'].includes(settings.host) ? 'localhost' : settings.host
    const moved = settings.port === undefined && port !== DEFAULT_PORT ? `Port ${DEFAULT_PORT} is in use.` : undefined
    this.#terminal.banner(`http://${host.includes(':') ? `[${host}]` : host}:${port}`, site.table.routes.length, moved)
    this.#terminal.problems(problemsOf(site))
    const hotSwap = new HotSwap(this.#live, this.#gate, this.#reload, this.#terminal)
    for (const signal of ['SIGTERM', 'SIGINT']) {
      process.once(
        signal,
        () => void Promise.allSettled([hotSwap.close(), this.#live.close()]).then(() => process.exit(0)),
      )
    }
    hotSwap.start()
    this.#gate.open()
  }

  #receive(request: IncomingMessage, response: ServerResponse): void {
    const began = performance.now()
    const { url = '' } = request
    this.#gate.pass(() => {
      const { settings } = this.#live.site
      if (!isAllowedHost(request.headers.host, settings)) {
        const message = `The dev server does not answer for the host ${printable(request.headers.host!)}. To allow it, add it to "allowedHosts" in wayfold.config.ts.\n`
        response
          .writeHead(403, { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' })
          .end(message)
      } else if (!this.#reload.serveScript(request, response)) {
        this.#terminal.isQuiet = !['trace', 'debug', 'info'].includes(settings.logLevel)
        response.on('finish', () => this.#terminal.request(request, url, response, performance.now() - began))
        this.#versions.set(request, this.#reload.version)
        this.#live.handle(request, response)
      }
    })
  }

  #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { settings } = this.#live.site
    const isOurs = request.url === SOCKET_PATH
    const refuse = (status: string): void =>
      void socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`)
    if (!isAllowedHost(request.headers.host, settings) || (isOurs && !isOwnOrigin(request, settings)))
      refuse('403 Forbidden')
    else if (isOurs) this.#reload.accept(request, socket, head)
    // A plugin such as @fastify/websocket listens on the instance's own server, which has no socket here.
    else if (!this.#live.app.server.emit('upgrade', request, socket, head)) refuse('404 Not Found')
  }

  #addScriptHook(app: FastifyInstance): void {
    app.addHook('onSend', (request, reply, payload, done) => {
      const url = this.#reload.scriptUrl(
        this.#versions.get(request.raw) ?? this.#reload.version,
        request.method !== 'GET',
      )
      done(null, withReloadScript(request, reply, payload, url))
    })
  }
}
