import type { Choice, Field } from './helpers.js'
import type { Route } from './route.js'
import type { InnerOptions, Inside, Scope, SharedOptions } from './shared.js'

/** Where only functions were written, the keys are not known, and every pattern of the file stands in for them. */
type Routes<Given, Patterns extends string, Outer extends Scope> = unknown extends Given
  ? { readonly [Pattern in Patterns]?: Route<unknown, Pattern, Outer> }
  : { readonly [Pattern in keyof Given]: Route<Given[Pattern], Pattern, Outer> }

type Blocks<Given, Patterns extends string, Outer extends Scope> = Given extends readonly unknown[]
  ? { readonly [Index in keyof Given]: BlockIn<Given[Index], Patterns, Outer> }
  : readonly BlockIn<unknown, Patterns, Outer>[]

type BlockIn<Given, Patterns extends string, Outer extends Scope> = Given extends unknown
  ? Block<Given, Patterns, Inside<Outer, Field<Given, 'prefix'>, Given>>
  : never

interface RoutesFile<Given, Patterns extends string, Within extends Scope> extends SharedOptions<Given> {
  /** By pattern: `/users/:id`, `/archive[/:year]`, `/files/*path`. */
  routes?: Routes<Field<Given, 'routes'>, Patterns, Within>
  blocks?: Blocks<Field<Given, 'blocks'>, Patterns, Within>
  /** Which controllers and pages get their conventional URLs. */
  conventions?: boolean | Choice<Field<Given, 'conventions'>, 'controllers' | 'pages'>
}

interface Block<Given, Patterns extends string, Within extends Scope>
  extends RoutesFile<Given, Patterns, Within>, InnerOptions<Given> {
  prefix?: string
  /** A folder of controllers to route here, by its path from the app's root. */
  controllers?: string
  /** A folder of templates to route here, by its path from the app's root. */
  views?: string
  /** A folder with its own `controllers`, `views` and `routes.ts`, by its path from the app's root. */
  dir?: string
}

/** Inferring through a mapped type finds the strings in an object whose functions have no types yet. */
type Written<Given> = Given | { [Key in keyof Given]: Written<Given[Key]> }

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
type Definition<Given, Patterns extends string> = [Given] extends [infer Found]
  ? RoutesFile<Found, NoInfer<Patterns>, Inside<{ path: never; host: never }, '', Found>>
  : Written<Given> | WrittenPatterns<Patterns>

/** Gives `routes.ts` its types. It returns what it is given. */
export function defineRoutes<const Given = unknown, Patterns extends string = string>(
  definition: Definition<Given, Patterns>,
): Given {
  return definition as Given
}
