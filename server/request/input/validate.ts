import type { Parameter } from '../../../conventions/scan/signatures.js'
import { branchesOf, isAnything } from '../../../conventions/schema/schema.js'
import type { ValidationResult } from '../../../conventions/schema/validate/fields.js'
import { nestFields } from '../../../conventions/schema/validate/form-names.js'
import { validateValue, type InputSource } from '../../../conventions/schema/validate/validate.js'
import { andThen, type Awaitable } from '../../../support/awaitable.js'
import { isPlainObject } from '../../../support/values.js'
import { HttpError } from '../../response/http-error.js'
import { overLimit } from '../body/form.js'
import { isForm } from '../body/parse.js'
import { mediaTypeOf } from '../body/read.js'
import type { RequestState } from '../state.js'

/** An error about the whole value has an empty `field`. */
export type Validator = (state: RequestState) => Awaitable<ValidationResult>

export function mayBeLeftOut({ optional, schema }: Parameter): boolean {
  return optional || schema?.['x-optional'] === true
}

/** Validates a query or a body against its parameter's type, unless that allows anything. */
export function typeValidator(part: InputPart, parameter: Parameter): Validator | undefined {
  const { schema } = parameter
  if (!schema || isAnything(schema)) return undefined
  const takesObject = branchesOf(schema).some(({ type }) => type === 'object')
  const orEmpty = (value: unknown): unknown => (value === undefined && takesObject ? {} : value)
  const validate: Validator = (state) => {
    const { value: raw, source } = rawInputOf(state, part)
    const { value, errors } = validateValue(schema, orEmpty(raw), source)
    return { value: orEmpty(value), errors }
  }
  return mayBeLeftOut(parameter) ? orLeftOut(part, validate) : validate
}

/** For an optional parameter: a request that sends nothing passes, and gives `undefined`. */
export function orLeftOut(part: InputPart, validate: Validator): Validator {
  return (state) => {
    const { ctx } = state
    const hasNoBody = part === 'body' && ctx.body === undefined && rawInputOf(state, part).value === undefined
    if (hasNoBody) return { value: undefined, errors: [] }
    return andThen(validate(state), (result) => {
      // A query that is left out cannot be told from an empty one.
      const isLeftOut = result.errors.length > 0 && part === 'query' && Object.keys(ctx.query ?? {}).length === 0
      return isLeftOut ? { value: undefined, errors: [] } : result
    })
  }
}

export type InputPart = 'query' | 'body'

interface RawInput {
  value: unknown
  source: InputSource
}

/** The query or the body as it is to be validated: what the middleware left, with bracketed names nested. */
export function rawInputOf(state: RequestState, part: InputPart): RawInput {
  if (part === 'query') return { value: nested(state, state.ctx.query), source: 'query' }
  const { body, request } = state.ctx
  const type = mediaTypeOf(request)
  if (body === undefined && state.rawBody?.length) {
    throw new HttpError(415, `This route takes JSON or a form, not ${type || 'a body with no Content-Type'}.`)
  }
  if (!isForm(request)) {
    return { value: body, source: 'json' }
  }
  // An app's own multipart plugin fills `request.body` in a shape of its own.
  const fields = body === request.body ? (state.cachedExtras?.multipart ?? body) : body
  return { value: nested(state, fields ?? {}), source: 'form' }
}

function nested({ snapshot }: RequestState, fields: unknown): unknown {
  if (!isPlainObject(fields)) return fields
  const { depth, fields: maxNodes } = snapshot.settings.limits
  const nestedFields = nestFields(fields, depth, maxNodes)
  if (!nestedFields) throw overLimit('fields', maxNodes, 'fields, counting each level of a name such as a[b][c]')
  return nestedFields
}
