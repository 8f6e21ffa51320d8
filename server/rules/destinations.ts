import { isSection, type Destination, type PathPiece } from '../../conventions/definitions/destinations.js'
import type { Piece, Placeholder } from '../../conventions/definitions/placeholders.js'
import { encodeComponent } from '../../conventions/urls/query.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from '../request/context.js'
import { createRedirect } from '../request/redirects.js'
import type { RedirectResult } from '../request/results.js'
import { encodeForUrl, encodeWholePath, fill, valueOf } from './placeholders.js'

/** Fills a rule's `redirect`. It leaves the app's hosts only for a host that is written out in it. */
export function redirectTo(ctx: RequestContext, destination: Destination, status?: number): RedirectResult {
  const origin = fill(ctx, destination.origin, encodeComponent)
  const path = anchor(ctx, destination, fillPath(ctx, destination))
  // An empty `{url.query}` leaves no mark behind.
  const tail = fill(ctx, destination.tail, encodeForUrl).replace(/[?&](?=#|$)/, '')
  return createRedirect(ctx, origin + path + tail || '/', status, destination.mayLeave)
}

/** Keeps a filled path from being read as a host, or as more of the host before it. */
function anchor({ site }: RequestContext, { hasHost, isRooted }: Destination, path: string): string {
  if (hasHost) return path === '' || path.startsWith('/') ? path : `/${path}`
  // An empty placeholder must not turn `/{a}/host` into `//host`.
  const local = path.replace(/^\/+/, '/')
  if (!isRooted) return local
  if (local === '' || local === '/') return site.address.mount || '/'
  return site.address.mount + (local.startsWith('/') ? local : `/${local}`)
}

function fillPath(ctx: RequestContext, { path, isRooted }: Destination): string {
  // A rooted path gets the app's prefix in front, and must not have it twice.
  const skipped = isRooted ? ctx.site.address.mount.length : 0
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
