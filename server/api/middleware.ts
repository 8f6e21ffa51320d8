import type { FastifyReply } from 'fastify'
import type { Result } from '../response/results.js'
import type { Context } from './context.js'
import type { Choice, Class, Field } from './helpers.js'
import type { MiddlewareName } from './names.js'
import type { Condition, Rule } from './rules.js'

/** Return nothing to continue, or a result to stop the request. Any other value is a 500. */
type Outcome = void | Result | Response | FastifyReply
type Done = Outcome | Promise<Outcome>
type Around = (ctx: Context, next: (error?: unknown) => Promise<void>, ...args: string[]) => Done

interface Steps {
  /** Runs before the action. */
  before?(ctx: Context, ...args: string[]): Done
  /** Runs after the action and before its template. It may change `ctx.data`. */
  between?(ctx: Context, ...args: string[]): Done
  /** Runs before the response is sent, also after a failure. It may change `ctx.output`. */
  after?(ctx: Context, ...args: string[]): Done
}

export type Middleware = Steps | Around | Class<Steps>

type Named<Input> = Choice<Input, MiddlewareName | `${MiddlewareName}:${string}`>

interface Filters {
  /** Patterns for the names of the routes that it runs on. */
  only?: string | readonly string[]
  /** Patterns for the names of the routes that it skips. */
  except?: string | readonly string[]
  when?: Condition
}

interface Filtered<Input> extends Filters {
  use: Named<Field<Input, 'use'>> | Middleware
}

type FilteredRule = Filters & Rule & ({ redirect: string } | { status: number } | { file: string })

type Entry<Input> = Input extends string
  ? Named<Input>
  : Input extends { use: string }
    ? Filtered<Input>
    : Named<Input> | Middleware | Filtered<Input> | FilteredRule
type Dropped<Input> = Input extends string ? Named<Input> : Named<Input> | Middleware

export type MiddlewareList<Input> = Input extends readonly unknown[]
  ? { readonly [Index in keyof Input]: Entry<Input[Index]> }
  : readonly Entry<unknown>[]

export type WithoutList<Input> = Input extends readonly unknown[]
  ? { readonly [Index in keyof Input]: Dropped<Input[Index]> }
  : readonly Dropped<unknown>[]

/**
 * Adds types to a middleware, and returns it unchanged.
 *
 * @example
 * // middleware/auth.ts
 * export default defineMiddleware({
 *   before(ctx) {
 *     if (!ctx.state.user) return ctx.redirect('/login')
 *   },
 * })
 */
export function defineMiddleware(middleware: Middleware): Middleware {
  return middleware
}
