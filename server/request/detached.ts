import { parse as parseQuery } from 'node:querystring'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import { normalHostname } from '../../conventions/router/hosts.js'
import type { Dictionary } from '../../support/values.js'
import type { AppSnapshot } from '../app/snapshot.js'
import type { RequestContext } from './context.js'
import { beginRequest } from './handle.js'

/** A context with no client behind it, for `resolve`, `render`, `explain` and commands. What it sets goes nowhere. */
export function detachedContext(
  snapshot: AppSnapshot,
  log: FastifyBaseLogger,
  verb = 'GET',
  url = `${snapshot.address.mount}/`,
  given: Dictionary<string> = {},
): RequestContext {
  const origin = /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : snapshot.address.origin
  const headers: Dictionary<string> = { host: origin.host }
  for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value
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
  return beginRequest(snapshot, request as unknown as FastifyRequest, deafReply())
}

function deafReply(): FastifyReply {
  const reply = {
    statusCode: 200,
    code: () => reply,
    header: () => reply,
    removeHeader: () => reply,
    getHeader: () => undefined,
    hasHeader: () => false,
    raw: {},
  }
  return reply as unknown as FastifyReply
}
