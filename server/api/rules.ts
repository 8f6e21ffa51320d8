import type { Context, CookieOptions } from './context.js'
import type { ConditionName } from './names.js'

// A list in a JSON file gives each item the others' keys as `undefined`, and types `true` as `boolean`.
type MapOf<Value> = Readonly<Record<string, Value | undefined>>

type Test =
  | string
  | number
  | boolean
  | RegExp
  | { matches: string }
  | { contains: string }
  | { equalsIgnoreCase: string }
  | readonly Test[]

interface BuiltInConditions {
  query?: MapOf<Test>
  header?: MapOf<Test>
  cookie?: MapOf<Test>
  body?: MapOf<Test>
  env?: MapOf<Test>
  method?: Test
  contentType?: Test
  url?: { scheme?: Test; host?: Test; port?: Test; path?: Test; query?: Test }
  any?: readonly Condition[]
  all?: readonly Condition[]
  not?: Condition
}

export type Condition = ((ctx: Context) => unknown) | (BuiltInConditions & { [Name in ConditionName]?: unknown })

interface RuleCookie extends Omit<CookieOptions, 'sameSite' | 'priority'> {
  value: string
  sameSite?: CookieOptions['sameSite'] | (string & {})
  priority?: CookieOptions['priority'] | (string & {})
}

/** What a rule has, both as a route and in a `middleware` list. */
export interface Rule {
  /** It applies only to the requests for which this holds. */
  when?: Condition
  /** A pattern, filled from the request: `/users/:id?from={query.from}`. */
  redirect?: string
  /** A file to send, by its path from the app's root. */
  file?: string
  status?: number
  headers?: MapOf<string>
  cookies?: MapOf<string | RuleCookie>
}
