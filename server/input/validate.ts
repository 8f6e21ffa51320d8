import { checkValue, type Checked, type Encoding } from '../../conventions/types/check.js'
import { nestFields } from '../../conventions/types/form-names.js'
import { branchesOf, isAnything, type Schema } from '../../conventions/types/schema.js'
import { andThen, type Awaitable } from '../../support/awaitable.js'
import { isPlainObject, type Dictionary } from '../../support/values.js'
import type { StandardSchema } from '../api/routes.js'
import { HttpError } from '../http-error.js'
import { mediaTypeOf } from '../request/body.js'
import type { RequestContext } from '../request/context.js'

export type Part = 'query' | 'body'
export type Validator = (ctx: RequestContext) => Awaitable<Checked>

function sentIn(ctx: RequestContext, part: Part): [value: unknown, Encoding] {
  const nest = (fields: unknown): unknown =>
    isPlainObject(fields) ? nestFields(fields, ctx.site.settings.limits.depth) : fields
  if (part === 'query') return [nest(ctx.query), 'query']
  const type = mediaTypeOf(ctx.request)
  if (ctx.body === undefined && ctx.rawBody?.length) {
    throw new HttpError(415, `This route takes JSON or a form, not ${type || 'a body with no Content-Type'}.`)
  }
  const isForm = type === 'application/x-www-form-urlencoded' || type === 'multipart/form-data'
  return isForm ? [nest(ctx.multipart ?? ctx.body ?? {}), 'form'] : [ctx.body, 'json']
}

export function typeValidator(part: Part, schema: Schema | undefined, optional: boolean): Validator | undefined {
  if (!schema || isAnything(schema)) return undefined
  const takesObject = branchesOf(schema).some(({ type }) => type === 'object')
  return (ctx) => {
    const [sent, encoding] = sentIn(ctx, part)
    if (sent === undefined && optional) return { value: undefined, errors: [] }
    const { value, errors } = checkValue(schema, sent === undefined && takesObject ? {} : sent, encoding)
    return {
      value: value === undefined && takesObject ? {} : value,
      errors: errors.map(({ field, message }) => ({ field: field || part, message })),
    }
  }
}

export function schemaValidator(part: Part, schema: StandardSchema): Validator {
  return (ctx) => {
    const [sent] = sentIn(ctx, part)
    return andThen(schema['~standard'].validate(sent), (result): Checked => {
      if (!result.issues) return { value: result.value, errors: [] }
      const failed = result.issues.map(({ path = [], message }) => ({
        keys: path.map((step) => String(typeof step === 'object' ? step.key : step)),
        message,
      }))
      // A schema gives no output when it fails, so all that can be offered is what was sent and not objected to.
      const failedKeys = new Set(failed.map(({ keys }) => keys[0]))
      const passed = Object.entries(
        isPlainObject(sent) && !failedKeys.has(undefined) ? sent : ({} as Dictionary),
      ).filter(([key]) => !failedKeys.has(key))
      return {
        value: Object.fromEntries(passed),
        errors: failed.map(({ keys, message }) => ({ field: keys.join('.') || part, message })),
      }
    })
  }
}
