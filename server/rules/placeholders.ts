import type { Piece, Placeholder } from '../../conventions/definitions/placeholders.js'
import { encodeComponent } from '../../conventions/urls/query.js'
import { ownValue } from '../../support/values.js'
import type { RequestContext } from '../request/context.js'
import { addVary } from '../request/headers.js'
import { encodeLocation } from '../request/redirects.js'
import { headersBehind, readSource } from './sources.js'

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
