import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type * as Ws from 'ws'
import { relativeName, statOf } from '../../../support/paths.js'
import { requirePackage } from '../../../support/require.js'
import { filesUnder } from '../watch/watcher.js'
import { CLIENT_SCRIPT } from './client.js'

const SCRIPT_PATH = '/__wayfold/client.js'
export const SOCKET_PATH = '/__wayfold/socket'
/** Lets a build tool finish writing before browsers fetch its output. */
const ASSET_DELAY_MS = 25

/** How far the app and `public/` had got when a page was rendered. On connecting, the page catches up from there. */
export interface PageVersion {
  app: string
  assets: number
}

/** Tells open pages of changes, over a WebSocket: event streams would use up a browser's six connections. */
export class LiveReload {
  readonly #run = Date.now().toString(36)
  /** Each changed file by its URL, with the number of its last change. */
  readonly #assets = new Map<string, { state: string; change: number }>()
  #assetChanges = 0
  #assetChangesSent = 0
  #firstRequestAt: number | undefined
  #swaps = 0
  #sockets: Ws.WebSocketServer | undefined
  #assetTimer: NodeJS.Timeout | undefined

  /** Call it as a request begins, before anything that the page will show is read. */
  pageVersion(): PageVersion {
    this.#firstRequestAt ??= Date.now()
    return { app: `${this.#run}-${this.#swaps}`, assets: this.#assetChanges }
  }

  scriptUrl({ app, assets }: PageVersion, posted: boolean): string {
    return `${SCRIPT_PATH}?version=${app}&amp;assets=${assets}${posted ? '&amp;posted' : ''}`
  }

  serveScript({ url = '' }: IncomingMessage, response: ServerResponse): boolean {
    if (!url.startsWith(`${SCRIPT_PATH}?`)) return false
    response
      .writeHead(200, { 'content-type': 'text/javascript; charset=utf-8', 'cache-control': 'no-store' })
      .end(CLIENT_SCRIPT)
    return true
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#sockets ??= new (requirePackage<typeof Ws>('ws').WebSocketServer)({ noServer: true, maxPayload: 1024 })
    this.#sockets.handleUpgrade(request, socket, head, (client) => {
      client.on('error', () => client.terminate())
      client.send(this.#message(this.#assetChanges))
      // A page sends the number of the last change that it has, and gets those that it missed.
      client.on('message', (since) => client.send(this.#message(Number(String(since)))))
    })
  }

  appChanged(): void {
    this.#swaps++
    this.#broadcast(this.#message(this.#assetChanges))
  }

  /** Takes a file event in `public/`. */
  assetChanged(publicFolder: string, file: string): void {
    if (this.#firstRequestAt === undefined) return
    const stats = statOf(file)
    if (stats?.isDirectory()) return this.#findChangedAssets(publicFolder, file)
    const url = `/${relativeName(publicFolder, file)}`
    // One save causes several events.
    const state = `${stats?.mtimeMs} ${stats?.size}`
    if (this.#assets.get(url)?.state === state) return
    this.#assets.set(url, { state, change: ++this.#assetChanges })
    clearTimeout(this.#assetTimer)
    this.#assetTimer = setTimeout(() => {
      this.#broadcast(this.#message(this.#assetChangesSent))
      this.#assetChangesSent = this.#assetChanges
    }, ASSET_DELAY_MS)
  }

  /** A file that was written before its folder was watched has no event of its own. */
  #findChangedAssets(publicFolder: string, folder: string): void {
    for (const file of filesUnder(folder)) {
      if ((statOf(file)?.ctimeMs ?? 0) >= this.#firstRequestAt!) this.assetChanged(publicFolder, file)
    }
  }

  /** The app's version, and the assets that have changed after the change with this number. */
  #message(since: number): string {
    const assets = [...this.#assets].filter(([, { change }]) => change > since).map(([url]) => url)
    return JSON.stringify({ version: `${this.#run}-${this.#swaps}`, assets, lastChange: this.#assetChanges })
  }

  #broadcast(message: string): void {
    for (const client of this.#sockets?.clients ?? []) client.send(message)
  }
}
