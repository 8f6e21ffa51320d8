import type { FastifyReply, FastifyRequest } from 'fastify'
import { normalHostname, subdomainOf } from '../../conventions/table/hosts.js'
import { findBest } from '../../conventions/table/tree.js'
import { parseTarget, type Target } from '../../conventions/urls/target.js'
import { HttpError } from '../http-error.js'
import type { Site } from '../site.js'
import { RequestContext } from './context.js'

const NO_TARGET: Target = { segments: [], finalSlash: false, path: '/', search: '' }
const OVERRIDES = ['PUT', 'PATCH', 'DELETE']

function verbOf({ method, query }: FastifyRequest, { search }: Target): string {
  if (method !== 'POST' || search === '') return method
  const named = (query as { _method?: unknown })._method
  return OVERRIDES.find((verb) => typeof named === 'string' && verb === named.toUpperCase()) ?? method
}

function readTarget({ settings, address }: Site, { url, method }: FastifyRequest): Target | HttpError {
  if (url.length > settings.limits.url)
    return new HttpError(414, `The URL is longer than ${settings.limits.url} bytes.`)
  const target = parseTarget(url === '*' && method === 'OPTIONS' ? '/' : url)
  if (typeof target === 'string') return new HttpError(400, target)
  if (address.mount !== '') target.segments.splice(0, address.mount.split('/').length - 1)
  return target
}

/** Parses the URL, picks the host and finds the best route, all before any body is read. */
export function beginRequest(site: Site, request: FastifyRequest, reply: FastifyReply): RequestContext {
  const { hosts } = site.table
  const host = hosts.hasSubdomains
    ? hosts.choose(subdomainOf(normalHostname(request.host), site.address.origin.hostname))
    : hosts.main
  const target = readTarget(site, request)
  const isRefused = target instanceof HttpError
  const ctx = new RequestContext(
    site,
    request,
    reply,
    isRefused ? NO_TARGET : target,
    isRefused ? request.method : verbOf(request, target),
    host,
  )
  try {
    if (isRefused) ctx.refusal = target
    else ctx.match = findBest(host.host.tree, ctx.verb, target.segments)
  } catch (error) {
    // A constraint of the app's own threw.
    ctx.refusal = error as Error
  }
  return ctx
}
