import type { Context } from './context.js'
import type { Choice, Class, Field, Untyped } from './helpers.js'
import type { ActionName, RouteName, TemplateName } from './names.js'
import type { ParamsOf } from './params.js'
import type { Rule } from './rules.js'
import type { StandardSchema } from './schema.js'
import type { InnerOptions, Inside, Scope } from './shared.js'

type CommonVerb = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS' | '*'
// prettier-ignore
type RareVerb =
  | 'ACL' | 'BIND' | 'CHECKOUT' | 'CONNECT' | 'COPY' | 'LINK' | 'LOCK' | 'M-SEARCH' | 'MERGE' | 'MKACTIVITY'
  | 'MKCALENDAR' | 'MKCOL' | 'MOVE' | 'NOTIFY' | 'PROPFIND' | 'PROPPATCH' | 'PURGE' | 'QUERY' | 'REBIND' | 'REPORT'
  | 'SEARCH' | 'SOURCE' | 'SUBSCRIBE' | 'TRACE' | 'UNBIND' | 'UNLINK' | 'UNLOCK' | 'UNSUBSCRIBE'

type VerbsIn<Given> = Given extends string ? (Uppercase<Given> extends CommonVerb | RareVerb ? Given : never) : never

/** Any verb passes, in any letter case, but only the common ones are offered. */
type Verb<Given> = Choice<Given, CommonVerb | VerbsIn<Given>>

type Handler<Params> = (ctx: Context<Params>) => unknown
type TargetName<Given> = Choice<Given, ActionName | TemplateName>

type MethodName<Instance> = {
  [Name in keyof Instance]: Instance[Name] extends (...args: Untyped[]) => unknown ? Name : never
}[keyof Instance]

type ClassAndMethod<Given> = Given extends readonly [Class<infer Instance>, unknown]
  ? readonly [Class, Choice<Given[1], MethodName<Instance> | '{method}'>]
  : never

/** The names stay out of the union, which the compiler would otherwise build again for every route. */
type Target<Given, Params> = Given extends string
  ? TargetName<Given>
  : (string extends Given ? string : never) | ClassAndMethod<Given> | Handler<Params>

type TargetByVerb<Given, Params> = {
  [Key in Verb<keyof Given>]?: Target<Key extends keyof Given ? Given[Key] : unknown, Params>
}

type Use<Given, Params> = Given extends string ? TargetName<Given> : Target<Given, Params> | TargetByVerb<Given, Params>

type Template<Given> = Choice<Given, TemplateName> | (boolean extends Given ? boolean : false)

export interface RouteOptions<Given, Params> extends InnerOptions<Given>, Rule {
  /** An action, a template or a function, or a map from verbs to those. */
  use?: Use<Field<Given, 'use'>, Params>
  /** The template to render, or `false` for none. */
  template?: Template<Field<Given, 'template'>>
  method?: Verb<Field<Given, 'method'>> | readonly Verb<Field<Field<Given, 'method'>, number>>[]
  /** The name of a route to run in this one's place. */
  forward?: Choice<Field<Given, 'forward'>, RouteName>
  query?: StandardSchema
  body?: StandardSchema
}

type ParamsIn<Within extends Scope> = ParamsOf<Within['path'] | Within['host']>
type TargetOrOptions<Given, Params> = Target<Given, Params> | RouteOptions<Given, Params>

type OneRoute<Given, Pattern, Outer extends Scope> = Given extends string
  ? TargetName<Given>
  : Given extends readonly unknown[]
    ? ClassAndMethod<Given>
    : TargetOrOptions<Given, ParamsIn<Inside<Outer, Pattern, Given>>>

/** What one key of `routes` holds: a route, or a list of rules. */
export type Route<Given, Pattern, Outer extends Scope> = unknown extends Given
  ? OneRoute<unknown, Pattern, Outer> | readonly OneRoute<unknown, Pattern, Outer>[]
  : Given extends readonly [Class, unknown]
    ? ClassAndMethod<Given>
    : Given extends readonly unknown[]
      ? { readonly [Index in keyof Given]: OneRoute<Given[Index], Pattern, Outer> }
      : OneRoute<Given, Pattern, Outer>
