// A request that misses or is refused gets its answer with its body unread, after all of the server's hooks.
import type { Socket } from 'node:net'
import type { Readable } from 'node:stream'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import { replay } from '../request/body/read.js'

/** Fastify runs a parser before its later hooks. This type picks one that reads nothing, whatever the app has added. */
const UNREAD_TYPE = 'application/x-wayfold-unread'
const LINGER_MS = 5000

const sentHeaders = new WeakMap<FastifyRequest, FastifyRequest['headers']>()

/** Gives an empty stream to stand for the body. */
export function skipBody(request: FastifyRequest): Readable {
  sentHeaders.set(request, request.headers)
  request.headers = { 'content-type': UNREAD_TYPE }
  if (!request.raw.complete) lingerOnClose(request.raw.socket)
  return replay(request, Buffer.alloc(0))
}

export function addUnreadParser(app: FastifyInstance): void {
  app.addContentTypeParser(UNREAD_TYPE, (request, _payload, done) => {
    request.headers = sentHeaders.get(request) ?? request.headers
    done(null)
  })
}

/** Closing a socket that a client still writes to resets it, and the client then sees that and not the answer. */
function lingerOnClose(socket: Socket): void {
  socket.destroySoon = () => {
    socket.end()
    setTimeout(() => socket.destroy(), LINGER_MS).unref()
  }
}
