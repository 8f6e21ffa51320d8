import type { Field } from './helpers.js'
import type { MiddlewareList, WithoutList } from './middleware.js'
import type { ParametersIn } from './params.js'

/** The keys that a routes file, a block and a route all have. */
export interface SharedOptions<Input> {
  middleware?: MiddlewareList<Field<Input, 'middleware'>>
  /** Tests on the whole decoded value of a parameter. */
  constraints?: Readonly<Record<string, string | RegExp | ((value: string) => unknown) | undefined>>
  /** Values for the parameters that a URL leaves out. */
  defaults?: Readonly<Record<string, string | number | boolean | undefined>>
  /** The app's own, merged into `ctx.route.meta`. */
  meta?: object
  /** The largest body, in bytes. */
  bodyLimit?: number
}

/** The keys that a block and a route have, and the top of a file has not. */
export interface InnerOptions<Input> extends SharedOptions<Input> {
  /** A literal, a RegExp, a `:parameter`, or `*` for every host. */
  subdomain?: string | RegExp
  name?: string
  /** Inherited middleware to drop. */
  without?: WithoutList<Field<Input, 'without'>>
}

/** The parameters that reach a place from around it. The host's are apart, as an inner subdomain replaces them. */
export interface Scope {
  path: unknown
  host: unknown
}

type DefaultNames<Defaults> = Defaults extends object ? keyof Defaults & string : never
type HostParameters<Subdomain, Outer> = Subdomain extends string | RegExp ? ParametersIn<Subdomain> : Outer

/** The scope inside a block or a route, whose own prefix or pattern is `Pattern`. */
export type Inside<Outer extends Scope, Pattern, Input> = {
  path: Outer['path'] | ParametersIn<Pattern> | DefaultNames<Field<Input, 'defaults'>>
  host: [Field<Input, 'subdomain'>] extends [never]
    ? Outer['host']
    : HostParameters<Field<Input, 'subdomain'>, Outer['host']>
}
