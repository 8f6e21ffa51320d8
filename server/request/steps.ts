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
  const advice = 'Return nothing to go on. To stop, throw an HttpError or return a result, such as ctx.redirect().'
  throw misuse(ctx, layer, `returned ${show(value)}. ${advice}`)
}

/** How things stood when a middleware was called. */
interface Call {
  layer: LinkedLayer
  resultsMade: number
  statusCode: number
}

export function startCall({ resultsMade, rawReply }: RequestContext, layer: LinkedLayer): Call {
  return { layer, resultsMade, statusCode: rawReply.statusCode }
}

/** Fails a guard that meant to stop the request, but did not say so. */
export function refuseSilentStop(ctx: RequestContext, call: Call): void {
  const { statusCode } = ctx.rawReply
  if (ctx.resultsMade > call.resultsMade) {
    throw misuse(ctx, call.layer, 'made a result and went on. Put "return" before it.')
  }
  if (statusCode >= 300 && statusCode !== call.statusCode) {
    const advice = 'To stop the request, throw an HttpError or return a result.'
    throw misuse(ctx, call.layer, `set the status ${statusCode} and went on. ${advice}`)
  }
}

/** Runs one step, and says whether it answered. */
export function runStep(ctx: RequestContext, { layer, steps, args }: Entered, name: keyof Steps): Awaitable<boolean> {
  const call = startCall(ctx, layer)
  // Spreading even an empty list keeps V8 from inlining the call.
  const value = args.length === 0 ? steps![name]!(ctx) : steps![name]!(ctx, ...args)
  // A reply has a `then` of its own, so it is told apart from a promise first.
  if (value !== undefined && value === ctx.takenReply) {
    ctx.leaveToReply()
    return true
  }
  return isPromise(value)
    ? andThen(value, (ready) => conclude(ctx, call, name, ready))
    : conclude(ctx, call, name, value)
}

function conclude(ctx: RequestContext, call: Call, name: keyof Steps, value: unknown): Awaitable<boolean> {
  const answered = takeStepValue(ctx, call.layer, value)
  if (answered === false && name === 'before') refuseSilentStop(ctx, call)
  return answered
}
