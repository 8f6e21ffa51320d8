import { suggest } from '../../support/suggest.js'
import { isPlainObject, toList, type Dictionary } from '../../support/values.js'
import { isNamePattern, NAME_PATTERN_RULE } from '../names.js'
import { problem, within, type SourceLocation } from '../problems.js'
import { ARGUMENT_PARAMETER } from '../router/patterns/syntax.js'
import { ANYTHING, either, listOf, readFields, type Field } from './fields.js'
import { checkSteps, STEPS } from './middleware-shape.js'
import type { ParseContext } from './parse-context.js'
import { readCondition, type Condition } from './rules/conditions.js'
import { readRuleResponse, RESPONSE_FIELDS, type ResponseOptions, type RuleResponse } from './rules/response.js'

/** One item of a `middleware` list: a name with arguments, a value, or a rule. */
export interface MiddlewareEntry {
  label: string
  name?: string
  args: string[]
  value?: unknown
  rule?: RuleResponse
  only?: string[]
  except?: string[]
  when?: Condition
  location: SourceLocation
}

export interface Without {
  /** A name, a name with its arguments, or the middleware value itself. */
  value: unknown
  location: SourceLocation
}

interface EntryOptions {
  use: unknown
  only: string | string[]
  except: string | string[]
  when: unknown
}

/** `{id}` in an argument. */
export const PARAMETER_IN_ARGUMENT = new RegExp(ARGUMENT_PARAMETER, 'gu')

const NAME: Field = [isNamePattern, `a name or a name pattern. ${NAME_PATTERN_RULE.slice(0, -1)}`]
const NAMES = either(listOf(NAME), NAME)
const RULE_TARGETS = ['redirect', 'status', 'file']
const FILTER_FIELDS = { only: NAMES, except: NAMES, when: ANYTHING }

export function readMiddleware(
  list: unknown[] | undefined,
  location: SourceLocation,
  context: ParseContext,
): MiddlewareEntry[] {
  return Array.from(list ?? []).flatMap((written, index) => readEntry(written, within(location, index), context) ?? [])
}

export function readWithout(list: unknown[] | undefined, location: SourceLocation): Without[] {
  return Array.from(list ?? [], (value, index) => ({ value, location: within(location, index) }))
}

export function drops({ value }: Without, entry: MiddlewareEntry): boolean {
  if (typeof value !== 'string') return value !== undefined && value === entry.value
  return entry.name !== undefined && (value === entry.name || value === entry.label)
}

export function parametersIn(argument: string): string[] {
  return Array.from(argument.matchAll(PARAMETER_IN_ARGUMENT), ([, name]) => name!)
}

function readEntry(written: unknown, location: SourceLocation, context: ParseContext): MiddlewareEntry | undefined {
  if (!isPlainObject(written) || !('use' in written || isRule(written))) return readUse(written, location, context)
  const fields = { ...('use' in written ? { use: ANYTHING } : RESPONSE_FIELDS), ...FILTER_FIELDS } as never
  const options = readFields<EntryOptions & ResponseOptions>(
    written,
    fields,
    'A middleware entry',
    location,
    context.problems,
  )
  const { only, except, when } = options
  const entry = 'use' in written ? readUse(options.use, location, context) : readRule(options, location, context)
  return (
    entry && {
      ...entry,
      only: only === undefined ? undefined : toList(only),
      except: except === undefined ? undefined : toList(except),
      when: when === undefined ? undefined : readCondition(when, within(location, 'when'), context),
    }
  )
}

function isRule(written: Dictionary): boolean {
  return RULE_TARGETS.some((key) => key in written) && !STEPS.some((step) => step in written)
}

function readRule(
  options: Partial<ResponseOptions>,
  location: SourceLocation,
  context: ParseContext,
): MiddlewareEntry | undefined {
  const { redirect, file, status } = options
  const label = redirect === undefined ? (file ?? `status ${status}`) : `redirect ${redirect}`
  const rule = readRuleResponse(options, location, context)
  const hasOneTarget = redirect === undefined ? (file ?? status) !== undefined : file === undefined
  if (hasOneTarget) return { label, args: [], rule, location }
  const fix = 'Give it one of redirect, file or status.'
  context.problems.push(problem('bad-target', location, 'A rule in a middleware list must have one target.', fix))
  return undefined
}

function readUse(
  use: unknown,
  location: SourceLocation,
  { middlewareFiles, problems }: ParseContext,
): MiddlewareEntry | undefined {
  if (typeof use !== 'string') {
    const error = checkSteps(use, 'This middleware', location)
    if (error) problems.push(error)
    const label = (typeof use === 'function' && use.name !== 'use' && use.name) || '(inline)'
    return error ? undefined : { label, args: [], value: use, location }
  }
  const [name = '', ...afterColon] = use.split(':')
  if (!middlewareFiles.has(name)) {
    const fix = suggest(name, middlewareFiles.keys(), `Create middleware/${name}.ts.`)
    problems.push(problem('unknown-middleware', location, `There is no middleware "${name}" in middleware/.`, fix))
    return undefined
  }
  const args = afterColon.length > 0 ? afterColon.join(':').split(',') : []
  return { label: use, name, args: args.map((argument) => argument.trim()), location }
}
