// Node hands a request with an `Upgrade` header to the server's `upgrade` event. This sends it through Fastify.
import { ServerResponse, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import type { FastifyInstance } from 'fastify'
import { findAll } from '../../conventions/router/tree.js'
import { parseUrl } from '../../conventions/router/urls/parse.js'
import { hasInput } from '../../conventions/table/route.js'
import type { AppSnapshot } from '../app/snapshot.js'
import type { SnapshotRef } from '../fastify/routes.js'

type Listener = (request: IncomingMessage, socket: Duplex, head: Buffer) => void

/** The connection of each request that can still be upgraded. */
export const upgrades = new WeakMap<IncomingMessage, { socket: Duplex; head: Buffer }>()

export function hasSocketRoutes({ table }: AppSnapshot): boolean {
  return table.routes.some((route) => hasInput(route, 'socket'))
}

/** Call it when the server is ready. Other listeners, such as @fastify/websocket's, keep the URLs that are not ours. */
export function routeUpgrades(app: FastifyInstance, ref: SnapshotRef): void {
  const { server } = app
  const others = server.listeners('upgrade') as Listener[]
  server.removeAllListeners('upgrade').on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    const isAlone = others.length === 0 && server.listenerCount('upgrade') === 1
    if (isAlone || isSocketUrl(ref.snapshot, request.url!)) route(app, request, socket, head)
    else for (const listener of others) listener.call(server, request, socket, head)
  })
}

function isSocketUrl({ table, address }: AppSnapshot, text: string): boolean {
  const url = parseUrl(text)
  if (typeof url === 'string' || !`${url.path}/`.startsWith(`${address.mount}/`)) return false
  const segments = url.segments.slice(address.mount.split('/').length - 1)
  try {
    const matches = [...table.hosts.byKey.values()].flatMap(({ tree }) => findAll(tree, 'GET', segments))
    return matches.some(({ entry }) => hasInput(entry.route, 'socket'))
  } catch {
    // One of the app's constraint functions threw, and the request will show that.
    return true
  }
}

function route(app: FastifyInstance, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  // Node has taken its own listeners off the socket, and will read no further request from it.
  socket.on('error', () => socket.destroy())
  const response = new ServerResponse(request)
  response.shouldKeepAlive = false
  try {
    response.assignSocket(socket as Socket)
  } catch {
    // The response to an earlier request on this connection has not ended.
    return void socket.destroy()
  }
  const onDrain = (): boolean => response.emit('drain')
  socket.on('drain', onDrain)
  response.once('finish', () => socket.end(() => socket.destroy()))
  upgrades.set(request, { socket, head })
  app.routing(request, response)
}
