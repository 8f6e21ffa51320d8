import { nearMisses, suggest } from '../../support/suggest.js'
import { isClass, isObject, isPlainObject, show, toList, type Dictionary } from '../../support/values.js'
import { isNamePattern, NAME_PATTERN_RULE } from '../names.js'
import { problem, within, type Place, type Problem } from '../problems.js'
import { ANSWER_FIELDS, readAnswer, type Answer, type AnswerOptions } from './answers.js'
import { readCondition, type Condition } from './conditions.js'
import { ANYTHING, either, listOf, readFields, type Field } from './fields.js'
import type { Reading } from './reading.js'

/** One item of a `middleware` list: a name with arguments, a value, or a rule. */
export interface MiddlewareEntry {
  label: string
  name?: string
  args: string[]
  value?: unknown
  rule?: Answer
  only?: string[]
  except?: string[]
  when?: Condition
  place: Place
}

export interface Without {
  /** A name, a name with its arguments, or the very value. */
  value: unknown
  place: Place
}

interface EntryOptions {
  use: unknown
  only: string | string[]
  except: string | string[]
  when: unknown
}

export const STEPS = ['before', 'between', 'after'] as const

const NAME: Field = [isNamePattern, `a name or a name pattern. ${NAME_PATTERN_RULE.slice(0, -1)}`]
const NAMES = either(listOf(NAME), NAME)
const FILTER_FIELDS = { only: NAMES, except: NAMES, when: ANYTHING }

/** Why a value cannot serve as middleware, if it cannot. */
export function checkSteps(value: unknown, subject: string, place: Place): Problem | undefined {
  const fix = 'Write an object or a class with before, between or after, or a function (ctx, next).'
  if (typeof value === 'function' && !isClass(value)) return undefined
  const holder: unknown = isClass(value) ? value.prototype : value
  if (!isObject(holder))
    return problem('bad-middleware', place, `${subject} is ${show(value)}, which is not middleware.`, fix)
  for (const key of Object.getOwnPropertyNames(holder)) {
    const [step] = nearMisses(key, STEPS)
    const isStep = step === key
    if (isStep ? holder[key] === undefined || typeof holder[key] === 'function' : !step || step in holder) continue
    const message = isStep
      ? `${subject} has a "${key}" that is not a function.`
      : `${subject} has "${key}", which would never run.`
    return problem('bad-middleware', place, message, isStep ? fix : `Did you mean "${step}"?`)
  }
  const filter = Object.keys(FILTER_FIELDS).find((key) => Object.hasOwn(holder, key))
  if (filter && !isClass(value)) {
    return problem(
      'bad-middleware',
      place,
      `${subject} has "${filter}" beside its steps, where it has no effect.`,
      `Write { use: ..., ${filter}: ... }.`,
    )
  }
  // A class may hold its steps in fields, which exist only on an instance.
  const inField = isClass(value) && /\b(before|between|after)\s*=/.test(String(value))
  if (inField || STEPS.some((step) => typeof holder[step] === 'function')) return undefined
  return problem('bad-middleware', place, `${subject} has no step, so it would guard nothing.`, fix)
}

export function readMiddleware(list: unknown[] | undefined, place: Place, reading: Reading): MiddlewareEntry[] {
  return Array.from(list ?? []).flatMap((given, index) => readEntry(given, within(place, index), reading) ?? [])
}

export function readWithout(list: unknown[] | undefined, place: Place): Without[] {
  return (list ?? []).map((value, index) => ({ value, place: within(place, index) }))
}

export function drops({ value }: Without, entry: MiddlewareEntry): boolean {
  return typeof value === 'string'
    ? entry.name !== undefined && (value === entry.name || value === entry.label)
    : value !== undefined && value === entry.value
}

function readEntry(given: unknown, place: Place, reading: Reading): MiddlewareEntry | undefined {
  const isRule =
    isPlainObject(given) &&
    ['redirect', 'status', 'file'].some((key) => key in given) &&
    !STEPS.some((step) => step in given)
  if (!isPlainObject(given) || !('use' in given || isRule)) return readUse(given, place, reading)

  const fields: Dictionary<Field> =
    'use' in given ? { use: ANYTHING, ...FILTER_FIELDS } : { ...ANSWER_FIELDS, ...FILTER_FIELDS }
  const options = readFields<EntryOptions & AnswerOptions>(
    given,
    fields as never,
    'A middleware entry',
    place,
    reading.problems,
  )
  const rule = readAnswer(options, place, reading)
  const label =
    options.redirect === undefined ? (options.file ?? `status ${options.status}`) : `redirect ${options.redirect}`
  const entry = rule ? { label, args: [], rule, place } : readUse(options.use, place, reading)
  return (
    entry && {
      ...entry,
      only: options.only === undefined ? undefined : toList(options.only),
      except: options.except === undefined ? undefined : toList(options.except),
      when: options.when === undefined ? undefined : readCondition(options.when, within(place, 'when'), reading),
    }
  )
}

function readUse(use: unknown, place: Place, { middlewareFiles, problems }: Reading): MiddlewareEntry | undefined {
  if (typeof use !== 'string') {
    const fault = checkSteps(use, 'This middleware', place)
    if (fault) problems.push(fault)
    const label = (typeof use === 'function' && use.name !== 'use' && use.name) || '(inline)'
    return fault ? undefined : { label, args: [], value: use, place }
  }
  const [name = '', ...afterColon] = use.split(':')
  if (!middlewareFiles.has(name)) {
    const fix = suggest(name, middlewareFiles.keys(), `Create middleware/${name}.ts.`)
    problems.push(problem('unknown-middleware', place, `There is no middleware "${name}" in middleware/.`, fix))
    return undefined
  }
  const args = afterColon.length > 0 ? afterColon.join(':').split(',') : []
  return { label: use, name, args: args.map((argument) => argument.trim()), place }
}
