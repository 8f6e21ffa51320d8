import { once } from '../../../support/require.js'
import { suggest } from '../../../support/suggest.js'
import { show, type Dictionary } from '../../../support/values.js'
import { isHelperName } from '../../helpers.js'
import type { TemplateLocation } from '../../template-error.js'
import { nunjucks, type AnyFunction } from '../library.js'
import type { Context } from './context.js'
import type { Frame } from './frame.js'
import { isMacro, startMacro } from './macros.js'
import { isSafe, markSafe } from './safe-strings.js'
import { fromCallback, type Steps } from './steps.js'

export function call(
  context: Context,
  frame: Frame,
  callee: unknown,
  name: string,
  args: unknown[],
  location: TemplateLocation,
): unknown {
  if (typeof callee !== 'function') {
    const { helpers } = context.page
    if (helpers && isHelperName(name)) return helpers.helper(name)(...args)
    throw new Error(`${name} cannot be called: it is ${describe(callee)}.`)
  }
  if (isMacro(callee)) return startMacro(callee, args, frame)
  context.callLocation = location
  return callee.apply(context, args)
}

function describe(value: unknown): string {
  return value === undefined || value === null ? show(value) : `not a function, but of type ${typeof value}`
}

export function filter(context: Context, name: string, args: unknown[]): unknown {
  return apply(named('filter', context.env.filters, name), context, args)
}

export function callbackFilter(context: Context, name: string, args: unknown[]): Steps<unknown> {
  return fromCallback((done) => filter(context, name, [...args, done]))
}

export function test(context: Context, name: string, args: unknown[]): unknown {
  return apply(named('test', context.env.tests, name), context, args)
}

export function named(kind: string, functions: Dictionary<AnyFunction>, name: string): AnyFunction {
  const found = functions[name]
  if (found) return found
  const fix = suggest(name, Object.keys(functions), `Add it in "nunjucks" in the config.`)
  throw new Error(`There is no ${kind} "${name}". ${fix}`)
}

const builtIns = once(() => {
  const { filters, tests } = new (nunjucks().Environment)([], {})
  return new Set([...Object.values(filters), ...Object.values(tests)])
})

function apply(fn: AnyFunction, context: Context, args: unknown[]): unknown {
  // Built-in filters know a safe string by its class, so one from another copy of Nunjucks is converted for them.
  if (isSafe(args[0]) && builtIns().has(fn)) args[0] = markSafe(args[0].val)
  return fn.apply(context, args)
}
