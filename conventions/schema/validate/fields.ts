import type { Dictionary } from '../../../support/values.js'

export interface FieldError {
  /** Dotted, as in `address.city` or `tags.0`. */
  field: string
  message: string
}

export interface ValidationResult {
  /** Holds only what passed. */
  value: unknown
  errors: FieldError[]
}

// These two keep an error response from growing far beyond its request.
export const MAX_ERRORS = 1000
const MAX_KEY_LENGTH = 100

const FAR_INDEX = 2 ** 30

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
