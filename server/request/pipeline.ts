import { andThen, attempt, isPromise, type Awaitable } from '../../support/awaitable.js'
import type { LinkedLayer, Steps } from '../link/middleware.js'
import { holds } from '../rules/conditions.js'
import type { RequestContext } from './context.js'
import { fail } from './failures.js'
import { misuse, refuseSilentStop, runStep, startCall, takeStepValue } from './steps.js'

export interface Chain {
  layers: LinkedLayer[]
  core(ctx: RequestContext): Awaitable<void>
}

/** A layer that a request has come into. */
export interface Entered {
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
  const entered: Entered = { layer, steps, args: layer.args(ctx) }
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

function goInwards(ctx: RequestContext, chain: Chain, index: number, entered: Entered): Awaitable<void> {
  const answered = entered.steps!.before ? runStep(ctx, entered, 'before') : false
  if (isPromise(answered)) return andThen(answered, (stops) => (stops ? undefined : runChain(ctx, chain, index + 1)))
  return answered ? undefined : runChain(ctx, chain, index + 1)
}

async function runAround(ctx: RequestContext, chain: Chain, index: number, { layer, args }: Entered): Promise<void> {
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
