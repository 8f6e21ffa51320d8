import path from 'node:path'
import { encodeComponent } from '../../conventions/router/urls/query.js'
import type { Piece, Placeholder } from '../../conventions/routes-file/rules/placeholders.js'
import { isSection, type PathPiece, type RedirectTarget } from '../../conventions/routes-file/rules/redirect.js'
import type { RuleHeader, RuleResponse } from '../../conventions/routes-file/rules/response.js'
import { ownValue } from '../../support/values.js'
import { headersBehind, readSource } from '../request/conditions.js'
import type { RequestContext } from '../request/context.js'
import { addVary } from './headers.js'
import { HttpError } from './http-error.js'
import { createRedirect, encodeLocation } from './redirects.js'
import { EmptyResult, FileResult, type RedirectResult, type Result } from './results.js'

/** Sets a rule's status, headers and cookies, which go with any target. */
export function applyRule(ctx: RequestContext, { status, redirect, headers, cookies }: RuleResponse): void {
  if (status !== undefined && redirect === undefined) ctx.status(status)
  for (const header of headers) addHeader(ctx, header)
  for (const { name, value, options } of cookies) {
    // `ctx.cookie` does the encoding.
    const text = fill(ctx, value, String)
    ctx.cookie(name, text, options)
  }
}

/** What a rule with no `use` answers. An error status alone gets the app's error page. */
export function ruleResult(ctx: RequestContext, { destination, file, status }: RuleResponse): Result {
  if (destination) return redirectTo(ctx, destination, status)
  if (file !== undefined) return new FileResult(path.dirname(file), path.basename(file), false, true)
  if (status !== undefined && status >= 400) throw new HttpError(status)
  return new EmptyResult()
}

export function runRule(ctx: RequestContext, rule: RuleResponse): Result {
  applyRule(ctx, rule)
  return ruleResult(ctx, rule)
}

function addHeader(ctx: RequestContext, { name, value, destination }: RuleHeader): void {
  const text = fill(ctx, value, encoderFor(name)) + (destination ? redirectTo(ctx, destination).location : '')
  ctx.header(name, text)
}

const encodeForLink: Encode = (value, placeholder, before) =>
  placeholder.name === 'url.path' ? encodeWholePath(value) : encodeForUrl(value, placeholder, before)

/** Inside quotes, as in `filename="{name}"`, a value cannot end them. `ctx.header` encodes line ends. */
const encodeForText: Encode = (value, _placeholder, before) => {
  const isQuoted = before.split('"').length % 2 === 0
  return isQuoted ? value.replace(/["\\]/g, encodeComponent) : value
}

function encoderFor(header: string): Encode {
  if (header === 'link' || header === 'content-location') return encodeForLink
  return header === 'set-cookie' || header === 'refresh' ? encodeComponent : encodeForText
}

/** Fills a rule's `redirect`. It leaves the app's hosts only for a host that is written out in it. */
export function redirectTo(ctx: RequestContext, destination: RedirectTarget, status?: number): RedirectResult {
  const origin = fill(ctx, destination.origin, encodeComponent)
  const path = anchor(ctx, destination, fillPath(ctx, destination))
  // An empty `{url.query}` leaves no mark behind.
  const tail = fill(ctx, destination.tail, encodeForUrl).replace(/[?&](?=#|$)/, '')
  return createRedirect(ctx, origin + path + tail || '/', status, destination.mayLeave)
}

/** Keeps a filled path from being read as a host, or as more of the host before it. */
function anchor({ snapshot }: RequestContext, { hasHost, isRooted }: RedirectTarget, path: string): string {
  if (hasHost) return path === '' || path.startsWith('/') ? path : `/${path}`
  // An empty placeholder must not turn `/{a}/host` into `//host`.
  const local = path.replace(/^\/+/, '/')
  if (!isRooted) return local
  if (local === '' || local === '/') return snapshot.address.mount || '/'
  return snapshot.address.mount + (local.startsWith('/') ? local : `/${local}`)
}

function fillPath(ctx: RequestContext, { path, isRooted }: RedirectTarget): string {
  // A rooted path gets the app's prefix in front, and must not have it twice.
  const skipped = isRooted ? ctx.snapshot.address.mount.length : 0
  return fill(ctx, withoutEmptySections(ctx, path), (value, placeholder) =>
    placeholder.name === 'url.path' ? encodeWholePath(value.slice(skipped)) : encodeSegments(ctx, placeholder, value),
  )
}

function withoutEmptySections(ctx: RequestContext, path: PathPiece[]): Piece[] {
  const isEmpty = (piece: PathPiece): boolean =>
    typeof piece !== 'string' && !isSection(piece) && valueOf(ctx, piece) === ''
  return path.flatMap((piece) => {
    if (!isSection(piece)) return [piece]
    return piece.optional.some(isEmpty) ? [] : withoutEmptySections(ctx, piece.optional)
  })
}

/** A value is one segment, but a catch-all keeps the segments that it came in. */
function encodeSegments({ match }: RequestContext, { name }: Placeholder, value: string): string {
  const matched = match?.values[match.entry.slots.findIndex((slot) => slot.name === name)]
  const segments = Array.isArray(matched) && matched.length > 0 ? matched : [value]
  if (segments.includes('.') || segments.includes('..'))
    throw new HttpError(400, 'A "." or ".." cannot be part of a path.')
  return segments.map(encodeComponent).join('/')
}

/** Makes a request's value fit for its place. `before` is the text that has been filled so far. */
export type Encode = (value: string, placeholder: Placeholder, before: string) => string

/** A parameter of the path, or else what `when` would read. Absent is empty. */
export function valueOf(ctx: RequestContext, { name, source }: Placeholder): string {
  const parameter = ownValue(ctx.params, name)
  if (parameter !== undefined || !source) return parameter ?? ''
  addVary(ctx.rawReply, headersBehind([source]))
  const [first = ''] = readSource(ctx, source)
  // JSON can carry half of a surrogate pair, which no encoder takes.
  return first.replace(/\p{Cs}/gu, '\uFFFD')
}

export function fill(ctx: RequestContext, pieces: Piece[], encode: Encode): string {
  let text = ''
  for (const piece of pieces) text += typeof piece === 'string' ? piece : encode(valueOf(ctx, piece), piece, text)
  return text
}

/** `{url.path}` keeps its slashes. One at the start is enough, since two would begin a host. */
export function encodeWholePath(path: string): string {
  return encodeLocation(path.replace(/^\/+/, '/')).replace(/[[\]]/g, encodeComponent)
}

/** For a place in a URL. `{url.query}` stays a whole query where one may start. */
export const encodeForUrl: Encode = (value, { name }, before) =>
  name === 'url.query' && /[?&]$/.test(before) ? encodeLocation(value) : encodeComponent(value)
