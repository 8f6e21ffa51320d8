import { lineOf } from '../../conventions/problems.js'
import { andThen, isPromise, type Awaitable } from '../../support/awaitable.js'
import { relativeName } from '../../support/paths.js'
import { show } from '../../support/values.js'
import type { LinkedLayer, Steps } from '../link/middleware.js'
import { answer } from './answers.js'
import type { RequestContext } from './context.js'
import type { Entered } from './pipeline.js'
import { isAnswer } from './results.js'

export function misuse(ctx: RequestContext, { entry }: LinkedLayer, what: string): Error {
  const where = `${relativeName(ctx.site.project.root, entry.place.file)}:${lineOf(entry.place)}`
  return new Error(`The middleware ${entry.label} (${where}) ${what}`)
}

/** Takes what a step returned, and says whether it answered. Anything but an answer or nothing fails closed. */
export function takeStepValue(ctx: RequestContext, layer: LinkedLayer, value: unknown): Awaitable<boolean> {
  if (ctx.hasReplied) return true
  if (value === undefined) return false
  if (isAnswer(value)) return andThen(answer(ctx, value), () => true)
  throw misuse(
    ctx,
    layer,
    `returned ${show(value)}. Return nothing to go on. To stop, throw an HttpError or return a result, such as ctx.redirect().`,
  )
}

/** Fails a guard that meant to stop the request, but did not say so. */
export function refuseSilentStop(
  ctx: RequestContext,
  layer: LinkedLayer,
  resultsBefore: number,
  statusBefore: number,
): void {
  const { statusCode } = ctx.rawReply
  if (ctx.resultsMade > resultsBefore) throw misuse(ctx, layer, 'made a result and went on. Put "return" before it.')
  if (statusCode >= 300 && statusCode !== statusBefore) {
    throw misuse(
      ctx,
      layer,
      `set the status ${statusCode} and went on. To stop the request, throw an HttpError or return a result.`,
    )
  }
}

/** Runs one step, and says whether it answered. */
export function runStep(ctx: RequestContext, { layer, steps, args }: Entered, name: keyof Steps): Awaitable<boolean> {
  const { resultsMade } = ctx
  const { statusCode } = ctx.rawReply
  const value = steps![name]!(ctx, ...args)
  if (value !== undefined && value === ctx.takenReply) ctx.leaveToReply()
  // A reply has a `then` of its own.
  if (!isPromise(value) || (value as unknown) === ctx.takenReply)
    return conclude(ctx, layer, name, value, resultsMade, statusCode)
  return andThen(value, (ready) => conclude(ctx, layer, name, ready, resultsMade, statusCode))
}

function conclude(
  ctx: RequestContext,
  layer: LinkedLayer,
  name: keyof Steps,
  value: unknown,
  results: number,
  status: number,
): Awaitable<boolean> {
  const answered = takeStepValue(ctx, layer, value)
  if (answered === false && name === 'before') refuseSilentStop(ctx, layer, results, status)
  return answered
}
