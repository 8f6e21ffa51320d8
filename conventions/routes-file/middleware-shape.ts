import { nearMisses } from '../../support/suggest.js'
import { isClass, isObject, show, type Dictionary } from '../../support/values.js'
import { problem, type Problem, type SourceLocation } from '../problems.js'

export const STEPS = ['before', 'between', 'after'] as const

const FILTERS = ['only', 'except', 'when']
const SHAPES = 'Write an object or a class with before, between or after, or a function (ctx, next).'

type Fault = [what: string, fix: string]

/** Why a value cannot serve as middleware, if it cannot. */
export function checkSteps(value: unknown, subject: string, location: SourceLocation): Problem | undefined {
  const fault = isClass(value) ? faultOfClass(value) : faultOfValue(value)
  return fault && problem('bad-middleware', location, `${subject} ${fault[0]}`, fault[1])
}

function faultOfValue(value: unknown): Fault | undefined {
  if (typeof value === 'function') return undefined
  if (!isObject(value)) return [`is ${show(value)}, which is not middleware.`, SHAPES]
  const filter = FILTERS.find((key) => Object.hasOwn(value, key))
  if (filter)
    return [`has "${filter}" beside its steps, where it has no effect.`, `Write { use: ..., ${filter}: ... }.`]
  return faultOfKeys(value) ?? lackOfSteps(value)
}

function faultOfClass(Class: new () => unknown): Fault | undefined {
  const step = STEPS.find((name) => name in Class)
  if (step) return [`has a static "${step}", which would never run.`, 'Remove "static".']
  const prototype = Class.prototype as Dictionary
  return faultOfKeys(prototype) ?? (mayHaveField(Class, STEPS) ? undefined : lackOfSteps(prototype))
}

/** Finds a step that is misspelt, or is not a function, in an object or in what it inherits. */
function faultOfKeys(parent: Dictionary): Fault | undefined {
  for (let from = parent; from && from !== Object.prototype; from = Object.getPrototypeOf(from)) {
    for (const key of Object.getOwnPropertyNames(from)) {
      const [step] = nearMisses(key, STEPS)
      if (step && !(step in parent)) return [`has "${key}", which would never run.`, `Did you mean "${step}"?`]
      if (step !== key || parent[key] === undefined) continue
      if (typeof parent[key] !== 'function') return [`has a "${key}" that is not a function.`, SHAPES]
    }
  }
  return undefined
}

function lackOfSteps(parent: Dictionary): Fault | undefined {
  const hasStep = STEPS.some((step) => typeof parent[step] === 'function')
  return hasStep ? undefined : ['has no step, so it would guard nothing.', SHAPES]
}

/** Goes by the source, since fields exist only on an instance, which may need a container to build. */
export function mayHaveField(Class: unknown, names: readonly string[]): boolean {
  if (!isClass(Class)) return false
  // Where a compiler has lowered a field, its name is a quoted argument.
  const field = new RegExp(`\\b(${names.join('|')})(\\s*=|",)`)
  return field.test(String(Class)) || mayHaveField(Object.getPrototypeOf(Class), names)
}
