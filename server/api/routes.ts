import type { Choice, Field } from './helpers.js'
import type { Route } from './route.js'
import type { InnerOptions, Inside, Scope, SharedOptions } from './shared.js'

/** Where only functions were written, the keys are not known, and every pattern of the file stands in for them. */
type Routes<Input, Patterns extends string, Outer extends Scope> = unknown extends Input
  ? { readonly [Pattern in Patterns]?: Route<unknown, Pattern, Outer> }
  : { readonly [Pattern in keyof Input]: Route<Input[Pattern], Pattern, Outer> }

type Blocks<Input, Patterns extends string, Outer extends Scope> = Input extends readonly unknown[]
  ? { readonly [Index in keyof Input]: BlockIn<Input[Index], Patterns, Outer> }
  : readonly BlockIn<unknown, Patterns, Outer>[]

type BlockIn<Input, Patterns extends string, Outer extends Scope> = Input extends unknown
  ? Block<Input, Patterns, Inside<Outer, Field<Input, 'prefix'>, Input>>
  : never

interface RoutesFile<Input, Patterns extends string, Within extends Scope> extends SharedOptions<Input> {
  /** By pattern: `/users/:id`, `/archive[/:year]`, `/files/*path`. */
  routes?: Routes<Field<Input, 'routes'>, Patterns, Within>
  blocks?: Blocks<Field<Input, 'blocks'>, Patterns, Within>
  /** Which controllers and pages get their conventional URLs. */
  conventions?: boolean | Choice<Field<Input, 'conventions'>, 'controllers' | 'pages'>
}

interface Block<Input, Patterns extends string, Within extends Scope>
  extends RoutesFile<Input, Patterns, Within>, InnerOptions<Input> {
  prefix?: string
  /** A folder of controllers to route here, by its path from the app's root. */
  controllers?: string
  /** A folder of templates to route here, by its path from the app's root. */
  views?: string
  /** A folder with its own `controllers`, `views` and `routes.ts`, by its path from the app's root. */
  dir?: string
}

/** Inferring through a mapped type finds the strings in an object whose functions have no types yet. */
type Written<Input> = Input | { [Key in keyof Input]: Written<Input[Key]> }

type Keyed<Patterns extends string> = { [Pattern in Patterns]?: unknown }

/** Written out level by level, because the compiler gives up on inferring through a type that holds itself. */
// prettier-ignore
type WrittenPatterns<Patterns extends string> =
  { routes?: Keyed<Patterns>; blocks?: { readonly [index: number]:
  { routes?: Keyed<Patterns>; blocks?: { readonly [index: number]:
  { routes?: Keyed<Patterns>; blocks?: { readonly [index: number]:
  { routes?: Keyed<Patterns>; blocks?: { readonly [index: number]:
  { routes?: Keyed<Patterns>; blocks?: { readonly [index: number]:
  { routes?: Keyed<Patterns>; blocks?: { readonly [index: number]:
  { routes?: Keyed<Patterns> } } } } } } } } } } } } }

/** The last branch is never taken, but it is inferred from. Only the first is checked, which keeps messages short. */
type Definition<Input, Patterns extends string> = [Input] extends [infer Found]
  ? RoutesFile<Found, NoInfer<Patterns>, Inside<{ path: never; host: never }, '', Found>>
  : Written<Input> | WrittenPatterns<Patterns>

/**
 * Gives `routes.ts` its types. It returns what it is given.
 *
 * @example
 * // routes.ts
 * export default defineRoutes({
 *   routes: { '/hello/:name': (ctx) => `Hello, ${ctx.params.name}` },
 *   blocks: [{ prefix: '/admin', middleware: ['auth'] }],
 * })
 */
export function defineRoutes<const Input = unknown, Patterns extends string = string>(
  definition: Definition<Input, Patterns>,
): Input {
  return definition as Input
}
