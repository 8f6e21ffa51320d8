import { suggest } from '../../support/suggest.js'
import { isPlainObject, ownValue, show, type Dictionary } from '../../support/values.js'
import { problem, within, type Problem, type SourceLocation } from '../problems.js'

/** A test for a key's value, and a description of what passes it. */
export type Field = readonly [test: (value: unknown) => boolean, expected: string]

export const ANYTHING: Field = [() => true, 'anything']
export const TEXT: Field = [(value) => typeof value === 'string', 'a string']
export const BOOLEAN: Field = [(value) => typeof value === 'boolean', 'true or false']
export const FUNCTION: Field = [(value) => typeof value === 'function', 'a function']
export const LIST: Field = [Array.isArray, 'a list']
export const MAP: Field = [isPlainObject, 'an object']
export const AMOUNT: Field = [(value) => Number.isSafeInteger(value) && Number(value) > 0, 'a whole number above 0']

export function listOf([test, expected]: Field): Field {
  return [(value) => Array.isArray(value) && value.every(test), `a list, each item ${expected}`]
}

export function mapOf([test, expected]: Field): Field {
  return [(value) => isPlainObject(value) && Object.values(value).every(test), `an object, each value ${expected}`]
}

export function either(...fields: Field[]): Field {
  return [(value) => fields.some(([test]) => test(value)), fields.map(([, expected]) => expected).join(', or ')]
}

export function oneOf(...choices: unknown[]): Field {
  return [(value) => choices.includes(value), `one of ${choices.map(show).join(', ')}`]
}

/** Reports each unknown key and invalid value, and returns the valid ones. */
export function readFields<T>(
  value: unknown,
  fields: Record<keyof T & string, Field>,
  subject: string,
  location: SourceLocation,
  problems: Problem[],
): Partial<T> {
  if (!isPlainObject(value)) {
    const message = `${subject} must be an object, but is ${show(value)}.`
    problems.push(problem('bad-value', location, message, 'Write it as { key: value }.'))
    return {}
  }
  const right: Dictionary = {}
  for (const [key, written] of Object.entries(value)) {
    const field = ownValue<Field>(fields, key)
    if (!field) {
      const message = `${subject} has no key "${key}".`
      problems.push(problem('unknown-key', within(location, key), message, suggest(key, Object.keys(fields))))
    } else if (written !== undefined && !field[0](written)) {
      const message = `${subject} has ${key}: ${show(written)}, but "${key}" must be ${field[1]}.`
      problems.push(problem('bad-value', within(location, key), message, 'Correct the value, or remove the key.'))
    } else if (written !== undefined) right[key] = written
  }
  return right as Partial<T>
}
