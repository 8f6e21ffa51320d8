import type { IsDynamic, Untyped } from './helpers.js'

/** The names that the app has. `.wayfold/types.d.ts` fills it in, and without that file any name passes. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface AppNames {}

type Listed<Kind extends string, Otherwise> = AppNames extends Record<Kind, infer Names> ? Names : Otherwise

type NeverScanned = `${'' | `${string}/`}${'_' | '.'}${string}` | `${string}.${'test' | 'spec'}.${string}`
type ParamsByRoute = Listed<'routes', Record<string, object>>

export type ActionName = Listed<'actions', string>
export type TemplateName = Listed<'templates', string> | NeverScanned
/** The editor offers the app's templates, and any other name passes, such as one with a `#block`. */
export type ViewName = Listed<'templates', never> | (string & {})
export type MiddlewareName = Listed<'middleware', string>
export type ConditionName = Listed<'conditions', string>
export type RouteName = keyof ParamsByRoute

/** A map with any keys, such as `ctx.params`, may hold what the route needs. */
type ParamsFor<Needed, Input> = string extends keyof Input ? Input : Needed & Record<string, Untyped>

type ArgumentsFor<Name, Input, Rest extends unknown[]> = [Name] extends [RouteName]
  ? object extends ParamsByRoute[Name]
    ? [params?: ParamsFor<ParamsByRoute[Name], Input>, ...Rest]
    : [params: ParamsFor<ParamsByRoute[Name], Input>, ...Rest]
  : [params?: object, ...Rest]

type CheckedCall<Rest extends unknown[], Returned> = <Name extends string, Input = unknown>(
  name: IsDynamic<Name> extends true ? Name : RouteName,
  ...rest: ArgumentsFor<Name, Input, Rest>
) => Returned

/** A function that takes a route's name, its parameters and then `Rest`. */
export type RouteCall<Rest extends unknown[], Returned> = string extends RouteName
  ? (name: string, params?: object, ...rest: Rest) => Returned
  : CheckedCall<Rest, Returned>
