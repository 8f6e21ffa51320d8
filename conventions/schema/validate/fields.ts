import type { Dictionary } from '../../../support/values.js'
import type { Literal } from '../schema.js'

/** Why one field of a query or a body is not valid. As JSON, it has no `code` and no `limit`. */
export interface FieldError {
  /** Dotted, as in `address.city` or `tags.0`. */
  field: string
  message: string
  /** The rule that is broken, such as `required`, `type` or `minLength`. */
  code?: string
  /** What that rule asks for, such as 3 for `@minLength 3`. */
  limit?: number | string | Literal[]
}

/** A `FieldError` before it is known which field has it. */
export type Failure = Omit<FieldError, 'field'>

export interface ValidationResult {
  /** Holds only what passed. */
  value: unknown
  errors: FieldError[]
}

// These two keep an error response from growing far beyond its request.
export const MAX_ERRORS = 1000
const MAX_KEY_LENGTH = 100

const FAR_INDEX = 2 ** 30

const sentNames = new WeakMap<FieldError, string>()

/** An error as the app gets it. `sentName` is its field with the form's own numbers, which may have gaps. */
export function fieldError({ field, message, code, limit }: FieldError, sentName = field): FieldError {
  const error = { field, message, code, limit: Array.isArray(limit) ? [...limit] : limit }
  if (sentName !== field) sentNames.set(error, sentName)
  return Object.defineProperty(error, 'toJSON', { value: withoutRule, writable: true, configurable: true })
}

function withoutRule(this: FieldError): FieldError {
  return { ...this, code: undefined, limit: undefined }
}

export function sentNameOf(error: FieldError): string {
  return sentNames.get(error) ?? error.field
}

/** The dotted name of a field inside another. */
export function fieldName(outer: string, key: string | number): string {
  const whole = String(key)
  const shown = whole.length > MAX_KEY_LENGTH ? `${whole.slice(0, MAX_KEY_LENGTH)}…` : whole
  return outer === '' ? shown : `${outer}.${shown}`
}

/** An object whose keys a visitor chose. `__proto__` is left out. */
export function objectOf(entries: [string, unknown][]): Dictionary {
  const object: Dictionary = {}
  if (entries.some(([key]) => /^\d+$/.test(key))) {
    // V8 makes room for a thousand items on meeting the key "999", unless the object has once had a far larger one.
    object[FAR_INDEX] = undefined
    delete object[FAR_INDEX]
  }
  for (const [key, value] of entries) {
    if (key !== '__proto__') object[key] = value
  }
  return object
}
