import type { Source } from '../../conventions/definitions/conditions.js'
import { normalHostname } from '../../conventions/table/hosts.js'
import { isObject, ownValue, toList, type Dictionary } from '../../support/values.js'
import { mediaTypeOf } from '../request/body.js'
import type { RequestContext } from '../request/context.js'

/** The path in one spelling, so that a rule which tests it cannot be passed by encoding a letter. */
function canonicalPath({ site, target }: RequestContext): string {
  const segments = target.segments.map((segment) => `/${segment.replace(/[%/?#]/g, encodeURIComponent)}`)
  return site.address.mount + segments.join('') + (target.finalSlash ? '/' : '') || '/'
}

function urlPart(ctx: RequestContext, part: string): string {
  const { protocol, host } = ctx.request
  if (part === 'path') return canonicalPath(ctx)
  if (part === 'query') return ctx.target.search.slice(1)
  if (part === 'scheme') return protocol
  if (part === 'port') return /:(\d+)$/.exec(host)?.[1] ?? (protocol === 'https' ? '443' : '80')
  return normalHostname(host)
}

function bodyField(body: unknown, key: string): unknown {
  const step = (value: unknown, name: string): unknown => (isObject(value) ? ownValue(value, name) : undefined)
  return step(body, key) ?? key.split('.').reduce(step, body)
}

function sentValue(ctx: RequestContext, { source, key }: Source): unknown {
  if (source === 'query') return ownValue(ctx.query, key)
  if (source === 'header') return ownValue(ctx.request.headers, key)
  if (source === 'cookie') return ownValue(ctx.cookies, key)
  if (source === 'body') return bodyField(ctx.body, key)
  if (source === 'env') return ownValue(process.env as Dictionary, key)
  if (source === 'url') return urlPart(ctx, key)
  if (source === 'contentType') return mediaTypeOf(ctx.request) || undefined
  // HEAD is answered as GET is, so a rule for GET must hold for it too.
  return ctx.verb === 'HEAD' ? ['HEAD', 'GET'] : ctx.verb
}

/** The texts that a request has for a source: none when it is absent, and several when it was sent several times. */
export function readSource(ctx: RequestContext, source: Source): string[] {
  const values = toList(sentValue(ctx, source)).filter((value) => value !== null && value !== undefined)
  return values.map((value) => (typeof value === 'object' ? JSON.stringify(value) : String(value)))
}

/** The request headers that these sources come from, for `Vary`. */
export function headersBehind(sources: Source[]): string[] {
  const headerOf = ({ source, key }: Source): string | undefined =>
    source === 'header' ? key : { cookie: 'cookie', contentType: 'content-type' }[source]
  return sources.flatMap((source) => headerOf(source) ?? [])
}
