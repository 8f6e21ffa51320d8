import path from 'node:path'
import { encodeComponent } from '../../conventions/router/urls/query.js'
import type { Piece, Placeholder } from '../../conventions/routes-file/rules/placeholders.js'
import { isSection, type PathPiece, type RedirectTarget } from '../../conventions/routes-file/rules/redirect.js'
import type { RuleHeader, RuleResponse } from '../../conventions/routes-file/rules/response.js'
import { ownValue } from '../../support/values.js'
import { readSource, varyHeadersOf } from '../request/conditions.js'
import { writeCookie } from '../request/cookies.js'
import type { RequestState } from '../request/state.js'
import { addVary, setHeader } from './headers.js'
import { HttpError } from './http-error.js'
import { createRedirect, encodeLocation } from './redirects.js'
import { setStatus } from './response.js'
import { EmptyResult, FileResult, type RedirectResult, type Result } from './results.js'

/** Sets a rule's status, headers and cookies, which go with any target. */
export function applyRule(state: RequestState, { status, redirect, headers, cookies }: RuleResponse): void {
  if (status !== undefined && redirect === undefined) setStatus(state, status)
  for (const header of headers) addHeader(state, header)
  for (const { name, value, options } of cookies) {
    // `writeCookie` does the encoding.
    const text = fill(state, value, String)
    writeCookie(state, name, text, options)
  }
}

/** The result of a rule with no `use`. An error status alone gets the app's error page. */
export function ruleResult(state: RequestState, { destination, file, status }: RuleResponse): Result {
  if (destination) return redirectTo(state, destination, status)
  if (file !== undefined) return new FileResult(path.dirname(file), path.basename(file), false, true)
  if (status !== undefined && status >= 400) throw new HttpError(status)
  return new EmptyResult()
}

export function runRule(state: RequestState, rule: RuleResponse): Result {
  applyRule(state, rule)
  return ruleResult(state, rule)
}

function addHeader(state: RequestState, { name, value, destination }: RuleHeader): void {
  const text = fill(state, value, encoderFor(name)) + (destination ? redirectTo(state, destination).location : '')
  setHeader(state.reply, name, text)
}

const encodeForLink: Encode = (value, placeholder, before) =>
  placeholder.name === 'url.path' ? encodeWholePath(value) : encodeForUrl(value, placeholder, before)

/** Inside quotes, as in `filename="{name}"`, a value cannot end them. `setHeader` encodes line ends. */
const encodeForText: Encode = (value, _placeholder, before) => {
  const isQuoted = before.split('"').length % 2 === 0
  return isQuoted ? value.replace(/["\\]/g, encodeComponent) : value
}

function encoderFor(header: string): Encode {
  if (header === 'link' || header === 'content-location') return encodeForLink
  return header === 'set-cookie' || header === 'refresh' ? encodeComponent : encodeForText
}

/** Fills a rule's `redirect`. It leaves the app's hosts only for a host that is written out in it. */
export function redirectTo(state: RequestState, destination: RedirectTarget, status?: number): RedirectResult {
  const origin = fill(state, destination.origin, encodeComponent)
  const path = anchor(state, destination, fillPath(state, destination))
  // An empty `{url.query}` leaves no mark behind.
  const tail = fill(state, destination.tail, encodeForUrl).replace(/[?&](?=#|$)/, '')
  return createRedirect(state, origin + path + tail || '/', status, destination.mayLeave)
}

/** Keeps a filled path from being read as a host, or as more of the host before it. */
function anchor({ snapshot }: RequestState, { hasHost, isRooted }: RedirectTarget, path: string): string {
  if (hasHost) return path === '' || path.startsWith('/') ? path : `/${path}`
  // An empty placeholder must not turn `/{a}/host` into `//host`.
  const local = path.replace(/^\/+/, '/')
  if (!isRooted) return local
  if (local === '' || local === '/') return snapshot.address.mount || '/'
  return snapshot.address.mount + (local.startsWith('/') ? local : `/${local}`)
}

function fillPath(state: RequestState, { path, isRooted }: RedirectTarget): string {
  // A rooted path gets the app's prefix in front, and must not have it twice.
  const skipped = isRooted ? state.snapshot.address.mount.length : 0
  return fill(state, withoutEmptySections(state, path), (value, placeholder) =>
    placeholder.name === 'url.path' ? encodeWholePath(value.slice(skipped)) : encodeSegments(state, placeholder, value),
  )
}

function withoutEmptySections(state: RequestState, path: PathPiece[]): Piece[] {
  const isEmpty = (piece: PathPiece): boolean =>
    typeof piece !== 'string' && !isSection(piece) && valueOf(state, piece) === ''
  return path.flatMap((piece) => {
    if (!isSection(piece)) return [piece]
    return piece.optional.some(isEmpty) ? [] : withoutEmptySections(state, piece.optional)
  })
}

/** A value is one segment, but a catch-all keeps the segments that it came in. */
function encodeSegments({ match }: RequestState, { name }: Placeholder, value: string): string {
  const matched = match?.values[match.entry.slots.findIndex((slot) => slot.name === name)]
  const segments = Array.isArray(matched) && matched.length > 0 ? matched : [value]
  if (segments.includes('.') || segments.includes('..'))
    throw new HttpError(400, 'A "." or ".." cannot be part of a path.')
  return segments.map(encodeComponent).join('/')
}

/** Makes a request's value fit for its place. `before` is the text that has been filled so far. */
export type Encode = (value: string, placeholder: Placeholder, before: string) => string

/** A parameter of the path, or else what `when` would read. Absent is empty. */
export function valueOf(state: RequestState, { name, source }: Placeholder): string {
  const parameter = ownValue(state.params, name)
  if (parameter !== undefined || !source) return parameter ?? ''
  addVary(state.reply, varyHeadersOf([source]))
  const [first = ''] = readSource(state, source)
  // JSON can carry half of a surrogate pair, which no encoder takes.
  return first.replace(/\p{Cs}/gu, '\uFFFD')
}

export function fill(state: RequestState, pieces: Piece[], encode: Encode): string {
  let text = ''
  for (const piece of pieces) text += typeof piece === 'string' ? piece : encode(valueOf(state, piece), piece, text)
  return text
}

/** `{url.path}` keeps its slashes. One at the start is enough, since two would begin a host. */
export function encodeWholePath(path: string): string {
  return encodeLocation(path.replace(/^\/+/, '/')).replace(/[[\]]/g, encodeComponent)
}

/** For a place in a URL. `{url.query}` stays a whole query where one may start. */
export const encodeForUrl: Encode = (value, { name }, before) =>
  name === 'url.query' && /[?&]$/.test(before) ? encodeLocation(value) : encodeComponent(value)
