import { suggest } from '../../../support/suggest.js'
import type { Dictionary } from '../../../support/values.js'
import { hasJinjaCompat, nunjucks, type Environment } from '../library.js'
import { call, callbackFilter, filter, test } from './calls.js'
import { Context, initialVariables, lookup, type CompiledTemplate } from './context.js'
import { customTag } from './custom-tags.js'
import { Frame } from './frame.js'
import { asyncAll, asyncEach, entriesOf } from './loops.js'
import { createMacro, isMacro, MacroCall, OMITTED } from './macros.js'
import { missingNameHelpers, type OnMissing } from './missing-names.js'
import { isSafe, markSafe } from './safe-strings.js'
import { handled, type Steps } from './steps.js'

/** The functions that generated code calls, by the names that it uses. */
export type Helpers = Dictionary

export type Load = (name: unknown, from: string, optional: boolean) => Steps<CompiledTemplate | undefined>

export function createHelpers(
  env: Environment,
  escape: (text: string) => string,
  load: Load,
  onMissing?: OnMissing,
): Helpers {
  const { inOperator: isIn, fromIterator } = nunjucks().runtime
  const print = (value: unknown): string => {
    if (typeof value === 'number') return `${value}`
    if (!env.opts.autoescape) return printRaw(value)
    if (typeof value === 'string') return escape(value)
    if (value === undefined || value === null) return ''
    return isSafe(value) ? value.val : escape(value.toString())
  }
  const anyMember = (object: Dictionary, key: string): unknown =>
    hasJinjaCompat() ? jinjaMember(object, [key]) : computedMember(object, key)
  return {
    ...(onMissing && missingNameHelpers(onMissing, anyMember)),
    ...{ print, printRaw, required, markSafe },
    ...{ lookup, member, computedMember, jinjaMember, isIn },
    ...{ call, filter, callbackFilter, test, customTag, handled },
    ...{ createMacro, MacroCall, OMITTED },
    ...{ fromIterator, entriesOf, asyncEach, asyncAll },
    ...{ load, include, importFrom, exported },
  }
}

function printRaw(value: unknown): string {
  return '' + (value ?? '')
}

function required(value: unknown): unknown {
  if (value === undefined || value === null) throw new Error(`This is ${value}, and throwOnUndefined is on.`)
  return value
}

/** `value` is `object[key]`. A method is bound to its object. */
function member(object: unknown, key: unknown, value: unknown): unknown {
  return typeof value !== 'function' || isMacro(value) ? value : nunjucks().runtime.memberLookup(object, key)
}

function computedMember(object: Dictionary | undefined, key: string): unknown {
  return member(object, key, object?.[key])
}

/** Jinja compatibility adds slices, and Python's methods of lists and dicts. */
function jinjaMember(object: Dictionary | undefined, key: string[]): unknown {
  const value = object?.[key[0]!]
  return isMacro(value) ? value : nunjucks().runtime.memberLookup(object, ...key)
}

export function include({ env, page, ctx }: Context, frame: Frame, template: CompiledTemplate): Steps {
  return template.root(new Context(env, page, template, { ...ctx }), frame.push(true))
}

/** Runs a template for its macros and variables. The importer's `frame` is passed for `with context`. */
export function* importFrom(
  { env, page, ctx }: Context,
  frame: Frame | undefined,
  template: CompiledTemplate,
): Steps<Dictionary> {
  const context = new Context(env, page, template, frame ? { ...ctx } : initialVariables(env, page))
  yield* template.root(context, frame?.push() ?? new Frame())
  return context.getExported()
}

function exported(values: Dictionary, name: string): unknown {
  if (Object.hasOwn(values, name)) return values[name]
  throw new Error(`The imported template has no macro or variable "${name}". ${suggest(name, Object.keys(values))}`)
}
