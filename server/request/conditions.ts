import { normalHostname } from '../../conventions/router/hosts.js'
import { sourcesOf, type Condition } from '../../conventions/routes-file/rules/conditions.js'
import type { RequestValue } from '../../conventions/routes-file/rules/placeholders.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import { isObject, ownValue, toList } from '../../support/values.js'
import { addVary } from '../response/headers.js'
import { mediaTypeOf } from './body/read.js'
import type { RequestContext } from './context.js'

const varyingHeaders = new WeakMap<Condition, string[]>()

/** Whether a `when` holds. Every header that it could read goes into `Vary`, whatever the outcome. */
export function holds(condition: Condition, ctx: RequestContext): Awaitable<boolean> {
  let headers = varyingHeaders.get(condition)
  if (!headers) {
    headers = headersBehind(sourcesOf(condition))
    varyingHeaders.set(condition, headers)
  }
  if (headers.length > 0) addVary(ctx.rawReply, headers)
  return andThen(failingPart(condition, ctx), (part) => part === undefined)
}

/** The part of a condition that keeps it from holding, if any does. */
export function failingPart(condition: Condition, ctx: RequestContext): Awaitable<Condition | undefined> {
  const failsUnless = (value: unknown): Condition | undefined => (value ? undefined : condition)
  switch (condition.kind) {
    case 'test':
      return failsUnless(readSource(ctx, condition).some(condition.test))
    case 'function':
      return andThen(condition.run(ctx as never), failsUnless)
    case 'custom':
      return andThen(ctx.snapshot.settings.conditions[condition.name]!(condition.value, ctx), failsUnless)
    case 'not':
      return andThen(failingPart(condition.part, ctx), failsUnless)
    case 'all':
      return firstOf(condition.parts, (part) => failingPart(part, ctx))
    case 'any':
      return andThen(firstHolding(condition.parts, ctx), failsUnless)
  }
}

function firstHolding(parts: Condition[], ctx: RequestContext): Awaitable<Condition | undefined> {
  return firstOf(parts, (part) => andThen(failingPart(part, ctx), (failed) => (failed ? undefined : part)))
}

/** The texts that a request has for a source: none when it is absent, and several when it was sent several times. */
export function readSource(ctx: RequestContext, source: RequestValue): string[] {
  const values = toList(sentValue(ctx, source)).filter((value) => value !== null && value !== undefined)
  return values.map((value) => (typeof value === 'object' ? JSON.stringify(value) : String(value)))
}

/** The request headers that these sources come from, for `Vary`. */
export function headersBehind(sources: RequestValue[]): string[] {
  return sources.flatMap(({ source, key }) => {
    if (source === 'header') return [key]
    if (source === 'cookie') return ['cookie']
    return source === 'contentType' ? ['content-type'] : []
  })
}

function sentValue(ctx: RequestContext, { source, key }: RequestValue): unknown {
  if (source === 'query') return ownValue(ctx.query, key)
  if (source === 'header') return ownValue(ctx.request.headers, key)
  if (source === 'cookie') return ownValue(ctx.cookies, key)
  if (source === 'body') return bodyField(ctx.body, key)
  if (source === 'env') return ownValue(process.env, key)
  if (source === 'url') return urlPart(ctx, key)
  if (source === 'contentType') return mediaTypeOf(ctx.request) || undefined
  // HEAD is answered as GET is, so a rule for GET must hold for it too.
  return ctx.verb === 'HEAD' ? ['HEAD', 'GET'] : ctx.verb
}

/** A field of that very name, or else one that its dots lead to. */
function bodyField(body: unknown, key: string): unknown {
  const field = (value: unknown, name: string): unknown => (isObject(value) ? ownValue(value, name) : undefined)
  return field(body, key) ?? key.split('.').reduce(field, body)
}

function urlPart(ctx: RequestContext, part: string): string {
  if (part === 'path') return canonicalPath(ctx)
  if (part === 'query') return ctx.target.search.slice(1)
  const { protocol, host } = ctx.request
  // Behind a trusted proxy the protocol is a header's text, which may be anything.
  const isHttps = protocol?.toLowerCase() === 'https'
  if (part === 'scheme') return isHttps ? 'https' : 'http'
  if (part === 'port') return /:(\d+)$/.exec(host)?.[1] ?? (isHttps ? '443' : '80')
  return normalHostname(host)
}

/** The path in one spelling, so that a rule which tests it cannot be passed by encoding a letter. */
function canonicalPath({ snapshot, target }: RequestContext): string {
  const segments = target.segments.map((segment) => `/${segment.replace(/[%/?#]/g, encodeURIComponent)}`)
  const path = snapshot.address.mount + segments.join('') + (target.hasTrailingSlash ? '/' : '')
  return path || '/'
}
