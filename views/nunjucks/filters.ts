import type { Awaitable } from '../../support/awaitable.js'
import type { OutputKind } from '../kinds.js'
import { nunjucks, type Environment } from './library.js'
import { named } from './runtime/calls.js'
import type { Context } from './runtime/context.js'
import { isSafe, markSafe } from './runtime/safe-strings.js'
import { handled } from './runtime/steps.js'

/** The app's code may call a filter from `env.getFilter()` with no context. */
type FilterThis = Partial<Context> | undefined

/** What can end a `<script>`, or change its meaning in SVG or in an old browser. */
const UNSAFE_IN_SCRIPT = /[<>&\u2028\u2029]/g

/** Replaces those of Nunjucks' filters that are slow, cannot wait, or would be wrong for a kind of output. */
export function adaptFilters(env: Environment, kind: OutputKind): void {
  speedUpTrim(env)
  env.addFilter('select', selectWhere(true))
  env.addFilter('reject', selectWhere(false))
  if (kind.name === 'html') makeDumpSafeForScripts(env)
  if (kind.name !== 'json') return
  const escape = (value: unknown): object => markSafe(kind.escape(String(value ?? '')))
  for (const name of ['e', 'escape', 'forceescape']) env.addFilter(name, escape)
  env.addFilter('dump', (value: unknown, spaces?: number) => markSafe(JSON.stringify(value, null, spaces) ?? 'null'))
}

/** The time of Nunjucks' own grows with the square of each run of spaces, and macros print long ones. */
function speedUpTrim(env: Environment): void {
  const { trim } = env.filters
  env.addFilter('trim', (text: unknown) => {
    if (typeof text === 'string') return text.trim()
    return isSafe(text) ? markSafe(text.val.trim()) : trim!(text)
  })
}

/** Nunjucks' own would take an async test's promise for neither true nor false, and keep nothing. */
function selectWhere(wanted: boolean) {
  return function (this: Context, list: unknown, name = 'truthy', argument?: unknown): Awaitable<unknown[]> {
    const test = named('test', this.env.tests, name)
    const items = nunjucks().lib.toArray(list)
    const results = items.map((item) => handled(test.call(this, item, argument)))
    const keep = (settled: unknown[]): unknown[] => items.filter((_, index) => settled[index] === wanted)
    return results.some((one) => one instanceof Promise) ? Promise.all(results).then(keep) : keep(results)
  }
}

/**
 * `dump` itself must stay as it is, for `<pre>` and attributes. So the page notes what it gave, and `safe` escapes such
 * a text, even after it has passed through a `set` or a macro's argument.
 */
function makeDumpSafeForScripts(env: Environment): void {
  const { dump, indent, safe } = env.filters
  env.addFilter('dump', function (this: FilterThis, ...args: unknown[]) {
    return noteDump(this, dump!(...args))
  })
  env.addFilter('indent', function (this: FilterThis, ...args: unknown[]) {
    const [text, ...rest] = args
    const indented = indent!(isSafe(text) ? markSafe(text.val) : text, ...rest)
    return isDump(this, text) ? noteDump(this, indented) : indented
  })
  env.addFilter('safe', function (this: FilterThis, value: unknown) {
    if (isSafe(value)) return value
    return safe!(isDump(this, value) ? value.replace(UNSAFE_IN_SCRIPT, unicodeEscape) : value)
  })
}

function noteDump(context: FilterThis, json: unknown): unknown {
  if (context?.page && typeof json === 'string' && json.search(UNSAFE_IN_SCRIPT) !== -1) {
    context.page.dumps ??= new Set()
    context.page.dumps.add(json)
  }
  return json
}

function isDump(context: FilterThis, value: unknown): value is string {
  return context?.page?.dumps?.has(value as string) ?? false
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
}
