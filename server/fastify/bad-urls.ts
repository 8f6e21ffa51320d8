// Fastify would answer a URL that it cannot read by itself, with no hooks, middleware or error page.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { RequestContext } from '../request/context.js'
import { HttpError } from '../response/http-error.js'
import type { Begin } from './wildcard.js'

/** A literal path, so that no route or wildcard from `setup` can take these requests. */
export const BAD_URL_PATH = '/__wayfold/bad-url'

const sentUrls = new WeakMap<IncomingMessage, string>()

/** Sends a request through Fastify's router again, under a path that it can read. */
export function reroute(instance: FastifyInstance, { raw }: FastifyRequest, reply: FastifyReply): void {
  sentUrls.set(raw, raw.url!)
  raw.url = BAD_URL_PATH
  instance.routing(raw, reply.raw)
}

/** Gives a rerouted request its URL back. It is always refused, since the app's hooks saw another one. */
export function refusingBadUrls(begin: Begin): Begin {
  return (request, reply): RequestContext => {
    const sent = sentUrls.get(request.raw)
    if (sent === undefined) return begin(request, reply)
    request.raw.url = sent
    const ctx = begin(request, reply)
    ctx.match = undefined
    ctx.earlyError ??= new HttpError(400, 'The URL is malformed.')
    return ctx
  }
}
