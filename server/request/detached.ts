import { parse as parseQuery } from 'node:querystring'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import type { Dictionary } from '../../support/values.js'
import type { Site } from '../site.js'
import { beginRequest } from './begin.js'
import type { RequestContext } from './context.js'

/** A context with no client behind it, for `resolve`, `render`, `explain` and commands. What it sets goes nowhere. */
export function detachedContext(
  site: Site,
  log: FastifyBaseLogger,
  verb = 'GET',
  url = `${site.address.mount}/`,
  given: Dictionary<string> = {},
): RequestContext {
  const origin = /^https?:\/\//i.test(url) && URL.canParse(url) ? new URL(url) : site.address.origin
  const headers = {
    host: origin.host,
    ...Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value])),
  }
  const query = parseQuery(/\?([^#]*)/.exec(url)?.[1] ?? '')
  const request = {
    id: 'none',
    method: verb.toUpperCase(),
    url,
    headers,
    query,
    host: headers.host,
    protocol: origin.protocol.slice(0, -1),
    log,
    raw: {},
  }
  const reply = {
    statusCode: 200,
    code: () => reply,
    header: () => reply,
    removeHeader: () => reply,
    getHeader: () => undefined,
    hasHeader: () => false,
    raw: {},
  }
  return beginRequest(site, request as unknown as FastifyRequest, reply as unknown as FastifyReply)
}
