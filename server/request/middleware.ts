import { lineOf } from '../../conventions/problems.js'
import { andThen, attempt, isPromise, type Awaitable } from '../../support/awaitable.js'
import { relativeName } from '../../support/paths.js'
import { show } from '../../support/values.js'
import type { LinkedLayer, Steps } from '../app/link/middleware.js'
import { fail } from '../response/errors.js'
import { setResponse } from '../response/response.js'
import { isResultOrResponse } from '../response/results.js'
import { holds } from './conditions.js'
import type { RequestContext } from './context.js'

export interface Chain {
  layers: LinkedLayer[]
  core(ctx: RequestContext): Awaitable<void>
}

/** A layer that a request has come into. */
export interface ActiveLayer {
  layer: LinkedLayer
  steps: Steps | undefined
  args: unknown[]
  /** Its `between` has begun, and has not let the request go on. */
  isBetween?: boolean
}

/**
 * Runs a chain from one layer inwards. It never throws: a failure becomes the answer at the layer where it happens, so
 * each `after` outside sees the status and page that would be sent.
 */
export function runChain(ctx: RequestContext, chain: Chain, index = 0): Awaitable<void> {
  let done: Awaitable<void>
  try {
    done = index === chain.layers.length ? chain.core(ctx) : runLayer(ctx, chain, index)
  } catch (error) {
    return fail(ctx, error)
  }
  return isPromise(done) ? done.then(undefined, (error) => fail(ctx, error)) : undefined
}

function runLayer(ctx: RequestContext, chain: Chain, index: number): Awaitable<void> {
  const { when } = chain.layers[index]!
  if (!when) return enter(ctx, chain, index)
  return andThen(holds(when, ctx), (applies) => (applies ? enter(ctx, chain, index) : runChain(ctx, chain, index + 1)))
}

function enter(ctx: RequestContext, chain: Chain, index: number): Awaitable<void> {
  const layer = chain.layers[index]!
  const steps = layer.steps?.(ctx)
  if (isPromise(steps)) return andThen(steps, (ready) => enterWith(ctx, chain, index, ready))
  return enterWith(ctx, chain, index, steps)
}

function enterWith(ctx: RequestContext, chain: Chain, index: number, steps: Steps | undefined): Awaitable<void> {
  const layer = chain.layers[index]!
  const entered: ActiveLayer = { layer, steps, args: layer.args(ctx) }
  ctx.entered ??= []
  ctx.entered.push(entered)
  if (layer.around) return runAround(ctx, chain, index, entered)
  if (!steps?.before && !steps?.between && !steps?.after) throw misuse(ctx, layer, 'has no before, between or after.')
  if (!steps.after) return goInwards(ctx, chain, index, entered)
  const inside = attempt(
    () => goInwards(ctx, chain, index, entered),
    (error) => fail(ctx, error),
  )
  return andThen(inside, () => andThen(runStep(ctx, entered, 'after'), () => {}))
}

function goInwards(ctx: RequestContext, chain: Chain, index: number, entered: ActiveLayer): Awaitable<void> {
  const answered = entered.steps!.before ? runStep(ctx, entered, 'before') : false
  if (isPromise(answered)) return andThen(answered, (stops) => (stops ? undefined : runChain(ctx, chain, index + 1)))
  return answered ? undefined : runChain(ctx, chain, index + 1)
}

async function runAround(
  ctx: RequestContext,
  chain: Chain,
  index: number,
  { layer, args }: ActiveLayer,
): Promise<void> {
  const call = startCall(ctx, layer)
  let inside: Promise<void> | undefined
  let hasReturned = false

  const goOn = (): Awaitable<void> => {
    refuseSilentStop(ctx, call)
    return runChain(ctx, chain, index + 1)
  }
  const runInside = async (): Promise<void> => {
    if (ctx.hasReplied) return
    await attempt(goOn, (error) => fail(ctx, error))
    if (ctx.failed) throw ctx.error
  }
  const next = (): Promise<void> => {
    const isMisused = inside !== undefined || hasReturned
    const result = isMisused ? Promise.reject(misuse(ctx, layer, 'called next() twice, or too late.')) : runInside()
    if (!isMisused) inside = result
    // A middleware that forgets to await must not take the process down.
    result.catch(() => {})
    return result
  }

  let value: unknown
  try {
    value = await layer.around!(ctx, next, ...args)
  } finally {
    hasReturned = true
    await inside?.catch(() => {})
  }
  const hasAnswered = await takeStepValue(ctx, layer, value)
  if (!hasAnswered && !inside) throw misuse(ctx, layer, 'neither answered nor called next().')
}

export function misuse(ctx: RequestContext, { entry }: LinkedLayer, what: string): Error {
  const where = `${relativeName(ctx.snapshot.project.root, entry.location.file)}:${lineOf(entry.location)}`
  return new Error(`The middleware ${entry.label} (${where}) ${what}`)
}

/** Takes what a step returned, and says whether it answered. Anything but an answer or nothing fails closed. */
export function takeStepValue(ctx: RequestContext, layer: LinkedLayer, value: unknown): Awaitable<boolean> {
  if (ctx.hasReplied) return true
  if (value === undefined) return false
  if (isResultOrResponse(value)) return andThen(setResponse(ctx, value), () => true)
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
export function runStep(
  ctx: RequestContext,
  { layer, steps, args }: ActiveLayer,
  name: keyof Steps,
): Awaitable<boolean> {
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
