import {
  PATH_PLACEHOLDER,
  PLACEHOLDER,
  sourceOfPlaceholder,
  splitRedirect,
} from '../../conventions/definitions/answers.js'
import { encodeComponent } from '../../conventions/urls/build.js'
import { ownValue } from '../../support/values.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from '../request/context.js'
import { addVary } from '../request/headers.js'
import { createRedirect, encodeLocation } from '../request/redirects.js'
import type { RedirectResult } from '../request/results.js'
import { headersBehind, readSource } from './sources.js'

/** A parameter of the path, or else what `when` would read. Absent is empty. */
function valueOf(ctx: RequestContext, name: string): string {
  const source = ownValue(ctx.params, name) === undefined ? sourceOfPlaceholder(name) : undefined
  if (!source) return ownValue(ctx.params, name) ?? ''
  addVary(ctx.rawReply, headersBehind([source]))
  return readSource(ctx, source)[0] ?? ''
}

export function fillText(ctx: RequestContext, text: string, encoded = false): string {
  return text.replace(PLACEHOLDER, (_, name: string) =>
    encoded ? encodeComponent(valueOf(ctx, name)) : valueOf(ctx, name),
  )
}

function inPath(ctx: RequestContext, name: string): string {
  if (name === 'url.path') return encodeLocation(valueOf(ctx, name)).replace(/[[\]]/g, encodeComponent)
  const sent = ctx.match?.values[ctx.match.entry.slots.findIndex((slot) => slot.name === name)]
  const segments = Array.isArray(sent) && sent.length > 0 ? sent : [valueOf(ctx, name)]
  if (segments.some((segment) => segment === '.' || segment === '..'))
    throw new HttpError(400, 'A "." or ".." cannot be part of a path.')
  return segments.map(encodeComponent).join('/')
}

function fillPath(ctx: RequestContext, pattern: string): string {
  const namesIn = (text: string): string[] =>
    [...text.matchAll(PATH_PLACEHOLDER)].flatMap((found) => found[2] ?? found[3] ?? [])
  const keepIfFilled = (whole: string, inside: string): string => {
    if (/^[\d:a-f]*::[\d:a-f]*$/i.test(inside)) return whole
    return namesIn(inside).every((name) => valueOf(ctx, name) !== '') ? inside : ''
  }
  let path = pattern
  for (let before = ''; before !== path;) path = (before = path).replace(/(?<!\\)\[([^[\]]*)\]/g, keepIfFilled)
  // An empty last part takes its slash with it: `/docs/*rest` gives `/docs`.
  path = path.replace(/(?<=[^/])\/([*:][a-z_$][\w$]*|\{[^{}]+\})$/i, (whole, last: string) =>
    namesIn(last).some((name) => valueOf(ctx, name) === '') ? '' : whole,
  )
  return path.replace(
    PATH_PLACEHOLDER,
    (_, escaped?: string, braced?: string, bare?: string) => escaped ?? inPath(ctx, braced ?? bare!),
  )
}

/** Fills a rule's `redirect`. It leaves the app's hosts only for the very host that is written out in it. */
export function fillRedirect(ctx: RequestContext, to: string, status: number | undefined): RedirectResult {
  const [scheme, pattern, tail] = splitRedirect(to)
  const isLocal = scheme === '' && !pattern.startsWith('//') && !pattern.includes('://')
  let path = fillPath(ctx, pattern)
  // An empty placeholder must not turn `/{a}/host` into `//host`.
  if (isLocal) path = (pattern.startsWith('/') ? ctx.site.address.mount : '') + (path.replace(/^\/+/, '/') || '/')
  const filledTail = tail.replace(PLACEHOLDER, (_, name: string, at: number) =>
    name === 'url.query' && /[?&]/.test(tail[at - 1]!) ? valueOf(ctx, name) : encodeComponent(valueOf(ctx, name)),
  )
  const location = scheme + path + filledTail.replace(/\?$/, '')
  const hostOf = (url: string): string | undefined =>
    URL.canParse(url, 'http://local') ? new URL(url, 'http://local').host : undefined
  const written = /^\/\/[^/{*[]+(?=$|\/|\[|\{url\.path\})/.exec(pattern)?.[0]
  const isWrittenOut = written
    ? hostOf(scheme + written) !== undefined && hostOf(scheme + written) === hostOf(location)
    : scheme !== '' && location === to
  return createRedirect(ctx, location, status, isWrittenOut)
}
