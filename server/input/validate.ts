import type { Parameter } from '../../conventions/source/signatures.js'
import { checkValue } from '../../conventions/types/check.js'
import type { Checked } from '../../conventions/types/fields.js'
import { branchesOf, isAnything } from '../../conventions/types/schema.js'
import type { Awaitable } from '../../support/awaitable.js'
import { isPlainObject } from '../../support/values.js'
import type { RequestContext } from '../request/context.js'
import { sentIn, type Part } from './sent.js'

/** An error about the whole value has an empty `field`. */
export type Validator = (ctx: RequestContext) => Awaitable<Checked>

export function mayBeLeftOut({ optional, schema }: Parameter): boolean {
  return optional || schema?.['x-optional'] === true
}

/** Checks a query or a body against its parameter's type, if that says anything. */
export function typeValidator(part: Part, parameter: Parameter): Validator | undefined {
  const { schema } = parameter
  if (!schema || isAnything(schema)) return undefined
  const optional = mayBeLeftOut(parameter)
  const takesObject = branchesOf(schema).some(({ type }) => type === 'object')
  const orEmpty = (value: unknown): unknown => (value === undefined && takesObject ? {} : value)
  return (ctx) => {
    const { value: sent, source } = sentIn(ctx, part)
    if (optional && sent === undefined) return { value: undefined, errors: [] }
    const { value, errors } = checkValue(schema, orEmpty(sent), source)
    // A query that is left out cannot be told from an empty one.
    const isLeftOut = errors.length > 0 && source === 'query' && isPlainObject(sent) && Object.keys(sent).length === 0
    return optional && isLeftOut ? { value: undefined, errors: [] } : { value: orEmpty(value), errors }
  }
}
