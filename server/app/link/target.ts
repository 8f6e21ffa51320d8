import type { Problem } from '../../../conventions/problems.js'
import type { Route } from '../../../conventions/table/route.js'
import { andThen, isPromise, type Awaitable } from '../../../support/awaitable.js'
import type { Dictionary } from '../../../support/values.js'
import type { RequestContext } from '../../request/context.js'
import { linkArguments } from '../../request/input/arguments.js'
import { takeReturned } from '../../request/returned.js'
import { ForwardResult } from '../../response/results.js'
import { applyRule, ruleResult } from '../../response/rules.js'
import type { AppSnapshot } from '../snapshot.js'
import type { LoadedController } from './controllers.js'

type Call = (ctx: RequestContext, args: unknown[]) => unknown

function callOf({ target, response }: Route, loaded: LoadedController | undefined): Call {
  if (target.kind === 'function') return (ctx) => target.run(ctx as never)
  if (target.kind === 'forward') return (ctx) => new ForwardResult(target.name, ctx.params)
  if (target.kind === 'response') return (ctx) => ruleResult(ctx, response!)
  if (target.kind !== 'action') return () => undefined
  const { name } = target.action.method
  const { Class } = loaded!
  const invoke = (instance: Dictionary, args: unknown[]): unknown =>
    (instance[name] as (...args: unknown[]) => unknown)(...args)
  return (ctx, args) => {
    // Only `create` is awaited: an instance with an action named `then` would look like a promise.
    if (!ctx.snapshot.settings.create) return invoke(new Class(), args)
    return andThen(ctx.create(Class), (instance) => invoke(instance, args))
  }
}

/** The innermost part of a route's chain: its input, its target, and what becomes of the value. */
export function linkTarget(
  snapshot: AppSnapshot,
  route: Route,
  loaded: LoadedController | undefined,
  problems: Problem[],
): (ctx: RequestContext) => Awaitable<void> {
  const readArguments = linkArguments(snapshot, route, loaded, problems)
  const call = callOf(route, loaded)
  const { response, template } = route
  const run = (ctx: RequestContext, args: unknown[]): Awaitable<void> => {
    if (response) applyRule(ctx, response)
    const value = call(ctx, args)
    if (value === ctx.takenReply && value !== undefined) return ctx.leaveToReply()
    return isPromise(value)
      ? andThen(value, (ready) => takeReturned(ctx, ready, template))
      : takeReturned(ctx, value, template)
  }
  return (ctx) => {
    if (ctx.bodyError) throw ctx.bodyError
    const args = readArguments(ctx)
    return isPromise(args) ? andThen(args, (ready) => run(ctx, ready)) : run(ctx, args)
  }
}
