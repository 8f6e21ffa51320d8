import type { Stats } from 'node:fs'
import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import type * as Ws from 'ws'
import { requirePackage } from '../../../support/require.js'
import { CLIENT_SCRIPT } from './client.js'

const SCRIPT_PATH = '/__wayfold/client.js'
export const SOCKET_PATH = '/__wayfold/socket'
/** Lets a build tool finish writing before browsers fetch its output. */
const ASSET_DELAY_MS = 25

/** Tells open pages of changes, over a WebSocket: event streams would use up a browser's six connections. */
export class LiveReload {
  readonly #run = Date.now().toString(36)
  readonly #assetStates = new Map<string, string>()
  readonly #changedAssets = new Set<string>()
  #swaps = 0
  #sockets: Ws.WebSocketServer | undefined
  #assetTimer: NodeJS.Timeout | undefined

  /** Each page carries the version that rendered it, so on connecting it sees whether it missed a swap or a restart. */
  get version(): string {
    return `${this.#run}-${this.#swaps}`
  }

  scriptUrl(version: string, posted: boolean): string {
    return `${SCRIPT_PATH}?version=${version}${posted ? '&amp;posted' : ''}`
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
      client.send(JSON.stringify({ version: this.version }))
    })
  }

  appChanged(): void {
    this.#swaps++
    this.#broadcast([])
  }

  assetChanged(url: string, stats: Stats | undefined): void {
    // One save causes several events.
    const state = `${stats?.mtimeMs} ${stats?.size}`
    if (!this.#sockets || stats?.isDirectory() || this.#assetStates.get(url) === state) return
    this.#assetStates.set(url, state)
    this.#changedAssets.add(url)
    clearTimeout(this.#assetTimer)
    this.#assetTimer = setTimeout(() => {
      this.#broadcast([...this.#changedAssets])
      this.#changedAssets.clear()
    }, ASSET_DELAY_MS)
  }

  #broadcast(assets: string[]): void {
    for (const client of this.#sockets?.clients ?? []) client.send(JSON.stringify({ version: this.version, assets }))
  }
}
