import { parse as parseQuery } from 'node:querystring'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import { normalHostname } from '../../conventions/router/hosts.js'
import type { Dictionary } from '../../support/values.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { matchRequest } from './handle.js'
import type { RequestState } from './state.js'

/** A request with no client behind it, for `resolve`, `render`, `explain` and commands. What it sets goes nowhere. */
export function detachedState(
  snapshot: AppSnapshot,
  log: FastifyBaseLogger,
  verb = 'GET',
  url = `${snapshot.address.mount}/`,
  extraHeaders: Dictionary<string> = {},
): RequestState {
  const origin = /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : snapshot.address.origin
  const headers: Dictionary<string> = { host: origin.host }
  for (const [name, value] of Object.entries(extraHeaders)) headers[name.toLowerCase()] = value
  const request = {
    id: 'none',
    method: verb.toUpperCase(),
    url,
    headers,
    query: parseQuery(/^[^#?]*\?([^#]*)/.exec(url)?.[1] ?? ''),
    host: headers.host,
    hostname: normalHostname(headers.host!),
    protocol: origin.protocol.slice(0, -1),
    log,
    raw: {},
  }
  return matchRequest(snapshot, request as unknown as FastifyRequest, noopReply())
}

function noopReply(): FastifyReply {
  const headers = new Map<string, unknown>()
  const reply = {
    statusCode: 200,
    code: (statusCode: number): object => Object.assign(reply, { statusCode }),
    header(name: string, value: unknown): object {
      headers.set(name.toLowerCase(), value)
      return reply
    },
    removeHeader: (name: string): object => reply.header(name, undefined),
    getHeader: (name: string) => headers.get(name.toLowerCase()),
    hasHeader: (name: string) => headers.get(name.toLowerCase()) !== undefined,
    raw: {},
  }
  return reply as unknown as FastifyReply
}
