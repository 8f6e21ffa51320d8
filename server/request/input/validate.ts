import type { Parameter } from '../../../conventions/scan/signatures.js'
import { branchesOf, isAnything } from '../../../conventions/schema/schema.js'
import type { ValidationResult } from '../../../conventions/schema/validate/fields.js'
import { nestFields } from '../../../conventions/schema/validate/form-names.js'
import { validateValue, type InputSource } from '../../../conventions/schema/validate/validate.js'
import type { Awaitable } from '../../../support/awaitable.js'
import { isPlainObject } from '../../../support/values.js'
import { HttpError } from '../../response/http-error.js'
import { mediaTypeOf } from '../body/read.js'
import type { RequestContext } from '../context.js'

/** An error about the whole value has an empty `field`. */
export type Validator = (ctx: RequestContext) => Awaitable<ValidationResult>

export function mayBeLeftOut({ optional, schema }: Parameter): boolean {
  return optional || schema?.['x-optional'] === true
}

/** Checks a query or a body against its parameter's type, if that says anything. */
export function typeValidator(part: InputPart, parameter: Parameter): Validator | undefined {
  const { schema } = parameter
  if (!schema || isAnything(schema)) return undefined
  const optional = mayBeLeftOut(parameter)
  const takesObject = branchesOf(schema).some(({ type }) => type === 'object')
  const orEmpty = (value: unknown): unknown => (value === undefined && takesObject ? {} : value)
  return (ctx) => {
    const { value: sent, source } = sentIn(ctx, part)
    if (optional && sent === undefined) return { value: undefined, errors: [] }
    const { value, errors } = validateValue(schema, orEmpty(sent), source)
    // A query that is left out cannot be told from an empty one.
    const isLeftOut = errors.length > 0 && source === 'query' && isPlainObject(sent) && Object.keys(sent).length === 0
    return optional && isLeftOut ? { value: undefined, errors: [] } : { value: orEmpty(value), errors }
  }
}

export type InputPart = 'query' | 'body'

interface Sent {
  value: unknown
  source: InputSource
}

/** The query or the body as it is to be checked: what the middleware left, with bracketed names nested. */
export function sentIn(ctx: RequestContext, part: InputPart): Sent {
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

function nested({ snapshot }: RequestContext, fields: unknown): unknown {
  return isPlainObject(fields) ? nestFields(fields, snapshot.settings.limits.depth) : fields
}
