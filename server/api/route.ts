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

type VerbsIn<Input> = Input extends string ? (Uppercase<Input> extends CommonVerb | RareVerb ? Input : never) : never

/** Any verb passes, in any letter case, but only the common ones are offered. */
type Verb<Input> = Choice<Input, CommonVerb | VerbsIn<Input>>

type Handler<Params> = (ctx: Context<Params>) => unknown
type TargetName<Input> = Choice<Input, ActionName | TemplateName>

type MethodName<Instance> = {
  [Name in keyof Instance]: Instance[Name] extends (...args: Untyped[]) => unknown ? Name : never
}[keyof Instance]

type ClassAndMethod<Input> = Input extends readonly [Class<infer Instance>, unknown]
  ? readonly [Class, Choice<Input[1], MethodName<Instance> | '{method}'>]
  : never

/** The names stay out of the union, which the compiler would otherwise build again for every route. */
type Target<Input, Params> = Input extends string
  ? TargetName<Input>
  : (string extends Input ? string : never) | ClassAndMethod<Input> | Handler<Params>

type TargetByVerb<Input, Params> = {
  [Key in Verb<keyof Input>]?: Target<Key extends keyof Input ? Input[Key] : unknown, Params>
}

type Use<Input, Params> = Input extends string ? TargetName<Input> : Target<Input, Params> | TargetByVerb<Input, Params>

type Template<Input> = Choice<Input, TemplateName> | (boolean extends Input ? boolean : false)

export interface RouteOptions<Input, Params> extends InnerOptions<Input>, Rule {
  /** An action, a template or a function, or a map from verbs to those. */
  use?: Use<Field<Input, 'use'>, Params>
  /** The template to render, or `false` for none. */
  template?: Template<Field<Input, 'template'>>
  method?: Verb<Field<Input, 'method'>> | readonly Verb<Field<Field<Input, 'method'>, number>>[]
  /** The name of a route to run in this one's place. */
  forward?: Choice<Field<Input, 'forward'>, RouteName>
  query?: StandardSchema
  body?: StandardSchema
}

type ParamsIn<Within extends Scope> = ParamsOf<Within['path'] | Within['host']>
type TargetOrOptions<Input, Params> = Target<Input, Params> | RouteOptions<Input, Params>

type OneRoute<Input, Pattern, Outer extends Scope> = Input extends string
  ? TargetName<Input>
  : Input extends readonly unknown[]
    ? ClassAndMethod<Input>
    : TargetOrOptions<Input, ParamsIn<Inside<Outer, Pattern, Input>>>

/** What one key of `routes` holds: a route, or a list of rules. */
export type Route<Input, Pattern, Outer extends Scope> = unknown extends Input
  ? OneRoute<unknown, Pattern, Outer> | readonly OneRoute<unknown, Pattern, Outer>[]
  : Input extends readonly [Class, unknown]
    ? ClassAndMethod<Input>
    : Input extends readonly unknown[]
      ? { readonly [Index in keyof Input]: OneRoute<Input[Index], Pattern, Outer> }
      : OneRoute<Input, Pattern, Outer>
