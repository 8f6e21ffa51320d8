import { suggest } from '../../support/suggest.js'
import { isPlainObject, toList, type Dictionary } from '../../support/values.js'
import { isNamePattern, NAME_PATTERN_RULE } from '../names.js'
import { problem, within, type Place } from '../problems.js'
import { ANYTHING, either, listOf, readFields, type Field } from './fields.js'
import { checkSteps, STEPS } from './middleware-shape.js'
import type { Reading } from './parse-context.js'
import { readCondition, type Condition } from './rules/conditions.js'
import { ANSWER_FIELDS, readAnswer, type Answer, type AnswerOptions } from './rules/response.js'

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

/** `{id}` in an argument. */
export const PARAMETER_IN_ARGUMENT = /\{([\p{L}_$][\p{L}\p{N}_$.-]*)\}/gu

const NAME: Field = [isNamePattern, `a name or a name pattern. ${NAME_PATTERN_RULE.slice(0, -1)}`]
const NAMES = either(listOf(NAME), NAME)
const RULE_TARGETS = ['redirect', 'status', 'file']
const FILTER_FIELDS = { only: NAMES, except: NAMES, when: ANYTHING }

export function readMiddleware(list: unknown[] | undefined, place: Place, reading: Reading): MiddlewareEntry[] {
  return Array.from(list ?? []).flatMap((given, index) => readEntry(given, within(place, index), reading) ?? [])
}

export function readWithout(list: unknown[] | undefined, place: Place): Without[] {
  return Array.from(list ?? [], (value, index) => ({ value, place: within(place, index) }))
}

export function drops({ value }: Without, entry: MiddlewareEntry): boolean {
  if (typeof value !== 'string') return value !== undefined && value === entry.value
  return entry.name !== undefined && (value === entry.name || value === entry.label)
}

export function parametersIn(argument: string): string[] {
  return Array.from(argument.matchAll(PARAMETER_IN_ARGUMENT), ([, name]) => name!)
}

function readEntry(given: unknown, place: Place, reading: Reading): MiddlewareEntry | undefined {
  if (!isPlainObject(given) || !('use' in given || isRule(given))) return readUse(given, place, reading)
  const fields = { ...('use' in given ? { use: ANYTHING } : ANSWER_FIELDS), ...FILTER_FIELDS } as never
  const options = readFields<EntryOptions & AnswerOptions>(given, fields, 'A middleware entry', place, reading.problems)
  const { only, except, when } = options
  const entry = 'use' in given ? readUse(options.use, place, reading) : readRule(options, place, reading)
  return (
    entry && {
      ...entry,
      only: only === undefined ? undefined : toList(only),
      except: except === undefined ? undefined : toList(except),
      when: when === undefined ? undefined : readCondition(when, within(place, 'when'), reading),
    }
  )
}

function isRule(given: Dictionary): boolean {
  return RULE_TARGETS.some((key) => key in given) && !STEPS.some((step) => step in given)
}

function readRule(options: Partial<AnswerOptions>, place: Place, reading: Reading): MiddlewareEntry | undefined {
  const { redirect, file, status } = options
  const label = redirect === undefined ? (file ?? `status ${status}`) : `redirect ${redirect}`
  const rule = readAnswer(options, place, reading)
  const hasOneTarget = redirect === undefined ? (file ?? status) !== undefined : file === undefined
  if (hasOneTarget) return { label, args: [], rule, place }
  const fix = 'Give it one of redirect, file or status.'
  reading.problems.push(problem('bad-target', place, 'A rule in a middleware list must have one target.', fix))
  return undefined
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
