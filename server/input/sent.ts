import type { Source } from '../../conventions/types/check.js'
import { nestFields } from '../../conventions/types/form-names.js'
import { isPlainObject } from '../../support/values.js'
import { HttpError } from '../http-error.js'
import { mediaTypeOf } from '../request/body.js'
import type { RequestContext } from '../request/context.js'

export type Part = 'query' | 'body'

interface Sent {
  value: unknown
  source: Source
}

/** The query or the body as it is to be checked: what the middleware left, with bracketed names nested. */
export function sentIn(ctx: RequestContext, part: Part): Sent {
  if (part === 'query') return { value: nested(ctx, ctx.query), source: 'query' }
  const { body, request } = ctx
  const type = mediaTypeOf(request)
  if (body === undefined && ctx.rawBody?.length) {
    throw new HttpError(415, `This route takes JSON or a form, not ${type || 'a body with no Content-Type'}.`)
  }
  if (type !== 'application/x-www-form-urlencoded' && type !== 'multipart/form-data') {
    return { value: body, source: 'json' }
  }
  // An app's own multipart plugin fills `request.body` in a shape of its own.
  const fields = body === request.body ? (ctx.multipart ?? body) : body
  return { value: nested(ctx, fields ?? {}), source: 'form' }
}

function nested({ site }: RequestContext, fields: unknown): unknown {
  return isPlainObject(fields) ? nestFields(fields, site.settings.limits.depth) : fields
}
