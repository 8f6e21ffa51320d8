import { normalHostname } from '../../conventions/router/hosts.js'
import { sourcesOf, type Condition } from '../../conventions/routes-file/rules/conditions.js'
import type { RequestValue } from '../../conventions/routes-file/rules/placeholders.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import { isObject, ownValue, toList } from '../../support/values.js'
import { addVary } from '../response/headers.js'
import { mediaTypeOf } from './body/read.js'
import type { RequestState } from './state.js'

const varyingHeaders = new WeakMap<Condition, string[]>()

/** Whether a `when` holds. Every header that it could read goes into `Vary`, whatever the outcome. */
export function holds(condition: Condition, state: RequestState): Awaitable<boolean> {
  let headers = varyingHeaders.get(condition)
  if (!headers) {
    headers = varyHeadersOf(sourcesOf(condition))
    varyingHeaders.set(condition, headers)
  }
  if (headers.length > 0) addVary(state.reply, headers)
  return andThen(failingPart(condition, state), (part) => part === undefined)
}

/** The part of a condition that keeps it from holding, if any does. */
export function failingPart(condition: Condition, state: RequestState): Awaitable<Condition | undefined> {
  const failsUnless = (value: unknown): Condition | undefined => (value ? undefined : condition)
  switch (condition.kind) {
    case 'test':
      return failsUnless(readSource(state, condition).some(condition.test))
    case 'function':
      return andThen(condition.run(state.ctx as never), failsUnless)
    case 'custom':
      return andThen(state.snapshot.settings.conditions[condition.name]!(condition.value, state.ctx), failsUnless)
    case 'not':
      return andThen(failingPart(condition.part, state), failsUnless)
    case 'all':
      return firstOf(condition.parts, (part) => failingPart(part, state))
    case 'any':
      return andThen(firstHolding(condition.parts, state), failsUnless)
  }
}

function firstHolding(parts: Condition[], state: RequestState): Awaitable<Condition | undefined> {
  return firstOf(parts, (part) => andThen(failingPart(part, state), (failed) => (failed ? undefined : part)))
}

/** The texts that a request has for a source: none when it is absent, and several when it was sent several times. */
export function readSource(state: RequestState, source: RequestValue): string[] {
  const values = toList(rawValue(state, source)).filter((value) => value !== null && value !== undefined)
  return values.map((value) => (typeof value === 'object' ? JSON.stringify(value) : String(value)))
}

/** The request headers that these sources come from, for `Vary`. */
export function varyHeadersOf(sources: RequestValue[]): string[] {
  return sources.flatMap(({ source, key }) => {
    if (source === 'header') return [key]
    if (source === 'cookie') return ['cookie']
    return source === 'contentType' ? ['content-type'] : []
  })
}

function rawValue(state: RequestState, { source, key }: RequestValue): unknown {
  if (source === 'query') return ownValue(state.ctx.query, key)
  if (source === 'header') return ownValue(state.request.headers, key)
  if (source === 'cookie') return ownValue(state.ctx.cookies, key)
  if (source === 'body') return bodyField(state.ctx.body, key)
  if (source === 'env') return ownValue(process.env, key)
  if (source === 'url') return urlPart(state, key)
  if (source === 'contentType') return mediaTypeOf(state.request) || undefined
  // HEAD is handled like GET, so a rule for GET must hold for it too.
  return state.verb === 'HEAD' ? ['HEAD', 'GET'] : state.verb
}

/** A field of that very name, or else one that its dots lead to. */
function bodyField(body: unknown, key: string): unknown {
  const field = (value: unknown, name: string): unknown => (isObject(value) ? ownValue(value, name) : undefined)
  return field(body, key) ?? key.split('.').reduce(field, body)
}

function urlPart(state: RequestState, part: string): string {
  if (part === 'path') return canonicalPath(state)
  if (part === 'query') return state.url.search.slice(1)
  const { protocol, host } = state.request
  // Behind a trusted proxy the protocol is a header's text, which may be anything.
  const isHttps = protocol?.toLowerCase() === 'https'
  if (part === 'scheme') return isHttps ? 'https' : 'http'
  if (part === 'port') return /:(\d+)$/.exec(host)?.[1] ?? (isHttps ? '443' : '80')
  return normalHostname(host)
}

/** The path in one spelling, so that a rule which tests it cannot be passed by encoding a letter. */
function canonicalPath({ snapshot, url }: RequestState): string {
  const segments = url.segments.map((segment) => `/${segment.replace(/[%/?#]/g, encodeURIComponent)}`)
  const path = snapshot.address.mount + segments.join('') + (url.hasTrailingSlash ? '/' : '')
  return path || '/'
}
