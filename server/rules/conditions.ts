import { sourcesOf, type Condition } from '../../conventions/definitions/conditions.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import type { RequestContext } from '../request/context.js'
import { addVary } from '../request/headers.js'
import { headersBehind, readSource } from './sources.js'

const varyingHeaders = new WeakMap<Condition, string[]>()

/** Whether a `when` holds. Every header that it could read goes into `Vary`, whatever the outcome. */
export function holds(condition: Condition, ctx: RequestContext): Awaitable<boolean> {
  let headers = varyingHeaders.get(condition)
  if (!headers) {
    headers = headersBehind(sourcesOf(condition))
    varyingHeaders.set(condition, headers)
  }
  if (headers.length > 0) addVary(ctx.rawReply, headers)
  return andThen(failingPart(condition, ctx), (part) => part === undefined)
}

/** The part of a condition that keeps it from holding, if any does. */
export function failingPart(condition: Condition, ctx: RequestContext): Awaitable<Condition | undefined> {
  const failsUnless = (value: unknown): Condition | undefined => (value ? undefined : condition)
  switch (condition.kind) {
    case 'test':
      return failsUnless(readSource(ctx, condition).some(condition.test))
    case 'function':
      return andThen(condition.run(ctx as never), failsUnless)
    case 'custom':
      return andThen(ctx.site.settings.conditions[condition.name]!(condition.value, ctx), failsUnless)
    case 'not':
      return andThen(failingPart(condition.part, ctx), failsUnless)
    case 'all':
      return firstOf(condition.parts, (part) => failingPart(part, ctx))
    case 'any':
      return andThen(firstHolding(condition.parts, ctx), failsUnless)
  }
}

function firstHolding(parts: Condition[], ctx: RequestContext): Awaitable<Condition | undefined> {
  return firstOf(parts, (part) => andThen(failingPart(part, ctx), (failed) => (failed ? undefined : part)))
}
