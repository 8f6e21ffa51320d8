import type { OutputKind } from '../kinds.js'
import type { Environment } from './library.js'
import type { Context } from './runtime/context.js'
import { isSafe, markSafe } from './runtime/safe-strings.js'

/** The app's code may call a filter from `env.getFilter()` with no context. */
type FilterThis = Partial<Context> | undefined

/** What can end a `<script>`, or change its meaning in SVG or in an old browser. */
const UNSAFE_IN_SCRIPT = /[<>&\u2028\u2029]/g

/** Nunjucks' filters assume HTML outside of scripts. This replaces those that would be wrong for a kind of output. */
export function adaptFilters(env: Environment, kind: OutputKind): void {
  if (kind.name === 'html') makeDumpSafeForScripts(env)
  if (kind.name !== 'json') return
  const escape = (value: unknown): object => markSafe(kind.escape(String(value ?? '')))
  for (const name of ['e', 'escape', 'forceescape']) env.addFilter(name, escape)
  env.addFilter('dump', (value: unknown, spaces?: number) => markSafe(JSON.stringify(value, null, spaces) ?? 'null'))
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
