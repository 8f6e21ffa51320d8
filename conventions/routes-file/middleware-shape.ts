import { nearMisses } from '../../support/suggest.js'
import { isClass, isObject, show, type Dictionary } from '../../support/values.js'
import { problem, type Problem, type SourceLocation } from '../problems.js'

export const STEPS = ['before', 'between', 'after'] as const

const FILTERS = ['only', 'except', 'when']
const SHAPES = 'Write an object or a class with before, between or after, or a function (ctx, next).'

type ShapeError = [what: string, fix: string]

/** Returns a problem if a value is not valid middleware. */
export function checkSteps(value: unknown, subject: string, location: SourceLocation): Problem | undefined {
  const error = isClass(value) ? checkClass(value) : checkValue(value)
  return error && problem('bad-middleware', location, `${subject} ${error[0]}`, error[1])
}

function checkValue(value: unknown): ShapeError | undefined {
  if (typeof value === 'function') return undefined
  if (!isObject(value)) return [`is ${show(value)}, which is not middleware.`, SHAPES]
  const filter = FILTERS.find((key) => Object.hasOwn(value, key))
  if (filter)
    return [`has "${filter}" beside its steps, where it has no effect.`, `Write { use: ..., ${filter}: ... }.`]
  return checkKeys(value) ?? checkHasStep(value)
}

function checkClass(Class: new () => unknown): ShapeError | undefined {
  const step = STEPS.find((name) => name in Class)
  if (step) return [`has a static "${step}", which would never run.`, 'Remove "static".']
  const prototype = Class.prototype as Dictionary
  return checkKeys(prototype) ?? (mayHaveField(Class, STEPS) ? undefined : checkHasStep(prototype))
}

/** Finds a step that is misspelt, or is not a function, in an object or in what it inherits. */
function checkKeys(object: Dictionary): ShapeError | undefined {
  for (let from = object; from && from !== Object.prototype; from = Object.getPrototypeOf(from)) {
    for (const key of Object.getOwnPropertyNames(from)) {
      const [step] = nearMisses(key, STEPS)
      if (step && !(step in object)) return [`has "${key}", which would never run.`, `Did you mean "${step}"?`]
      if (step !== key || object[key] === undefined) continue
      if (typeof object[key] !== 'function') return [`has a "${key}" that is not a function.`, SHAPES]
    }
  }
  return undefined
}

function checkHasStep(object: Dictionary): ShapeError | undefined {
  const hasStep = STEPS.some((step) => typeof object[step] === 'function')
  return hasStep ? undefined : ['has no step, so it would guard nothing.', SHAPES]
}

/** Searches the class's source, since fields exist only on an instance, and creating one may need a container. */
export function mayHaveField(Class: unknown, names: readonly string[]): boolean {
  if (!isClass(Class)) return false
  // Where a compiler has lowered a field, its name is a quoted argument.
  const field = new RegExp(`\\b(${names.join('|')})(\\s*=|",)`)
  return field.test(String(Class)) || mayHaveField(Object.getPrototypeOf(Class), names)
}
