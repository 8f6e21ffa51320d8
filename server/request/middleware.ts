import { lineOf } from '../../conventions/problems.js'
import { andThen, attempt, firstOf, isPromise, type Awaitable } from '../../support/awaitable.js'
import { relativeName } from '../../support/paths.js'
import { isObject, show } from '../../support/values.js'
import type { LinkedLayer, Step, Steps } from '../app/link/middleware.js'
import { setError } from '../response/errors.js'
import { claimsReply } from '../response/manual-reply.js'
import { setResponse } from '../response/response.js'
import { ForwardResult, isResultOrResponse } from '../response/results.js'
import { ownStream } from '../response/streams.js'
import { holds } from './conditions.js'
import { resolveForward } from './forward.js'
import type { RequestState } from './state.js'

export interface Chain {
  layers: LinkedLayer[]
  /** What runs inside the last layer. */
  core(state: RequestState): Awaitable<void>
}

/** A middleware that a request has entered. */
export interface ActiveLayer {
  layer: LinkedLayer
  steps: Steps | undefined
  args: unknown[]
  /** Its `between` is running, or has ended the request. */
  isInBetween?: boolean
}

/** How the request stood when a middleware was called. */
interface Checkpoint {
  layer: LinkedLayer
  resultsMade: number
  statusCode: number
}

/**
 * Runs a chain from one layer inwards. It never throws: an error becomes the response at the layer where it happens, so
 * each `after` further out sees the status and page that would be sent.
 */
export function runChain(state: RequestState, chain: Chain, index = 0): Awaitable<void> {
  let done: Awaitable<void>
  try {
    done = runLayers(state, chain, index)
  } catch (error) {
    return setError(state, error)
  }
  return done === undefined ? undefined : catchInto(state, done)
}

// A function that holds a closure allocates on every call. So what waits has a function of its own, here and below.
function catchInto(state: RequestState, done: Awaitable<void>): Awaitable<void> {
  return isPromise(done) ? done.then(undefined, (error) => setError(state, error)) : undefined
}

/** Most middleware has only a `before`, and nothing to come back to, so it needs no call of `runChain` inside it. */
function runLayers(state: RequestState, chain: Chain, start: number): Awaitable<void> {
  for (let index = start; index < chain.layers.length; index++) {
    const layer = chain.layers[index]!
    const { object: steps } = layer
    if (layer.when || !steps?.before || steps.after) return runLayer(state, chain, index)
    const responded = runStep(state, activate(state, layer, steps), steps.before, true)
    if (responded !== false) return runRestUnless(responded, state, chain, index)
  }
  return chain.core(state)
}

function runRestUnless(
  responded: Awaitable<boolean>,
  state: RequestState,
  chain: Chain,
  index: number,
): Awaitable<void> {
  return andThen(responded, (stops) => (stops ? undefined : runChain(state, chain, index + 1)))
}

function activate(state: RequestState, layer: LinkedLayer, steps: Steps | undefined): ActiveLayer {
  const active: ActiveLayer = { layer, steps, args: layer.args(state) }
  state.activeLayers ??= []
  state.activeLayers.push(active)
  return active
}

/** Like `setResponse`, but for a value from the app, which may be a forward. That runs another route's chain. */
export function respondWith(state: RequestState, value: unknown): Awaitable<void> {
  if (!(value instanceof ForwardResult)) return setResponse(state, value)
  return resolveForward(state, value).then((chain) => runChain(state, chain))
}

function runLayer(state: RequestState, chain: Chain, index: number): Awaitable<void> {
  const { when } = chain.layers[index]!
  if (!when) return enterLayer(state, chain, index)
  return andThen(holds(when, state), (applies) =>
    applies ? enterLayer(state, chain, index) : runChain(state, chain, index + 1),
  )
}

function enterLayer(state: RequestState, chain: Chain, index: number): Awaitable<void> {
  const steps = chain.layers[index]!.steps?.(state)
  if (isPromise(steps)) return andThen(steps, (ready) => runSteps(state, chain, index, ready))
  return runSteps(state, chain, index, steps)
}

function runSteps(state: RequestState, chain: Chain, index: number, steps: Steps | undefined): Awaitable<void> {
  const layer = chain.layers[index]!
  const active = activate(state, layer, steps)
  if (layer.around) return runAround(state, chain, index, active)
  if (!steps?.before && !steps?.between && !steps?.after)
    throw misuseError(state, layer, 'has no before, between or after.')
  if (!steps.after) return runBeforeAndRest(state, chain, index, active)
  const inner = attempt(
    () => runBeforeAndRest(state, chain, index, active),
    (error) => setError(state, error),
  )
  return andThen(inner, () => andThen(runStep(state, active, steps.after!), () => {}))
}

function runBeforeAndRest(state: RequestState, chain: Chain, index: number, active: ActiveLayer): Awaitable<void> {
  const { before } = active.steps!
  return runRestUnless(before ? runStep(state, active, before, true) : false, state, chain, index)
}

/** Runs a middleware of the form `(ctx, next) => ...`. */
async function runAround(
  state: RequestState,
  chain: Chain,
  index: number,
  { layer, args }: ActiveLayer,
): Promise<void> {
  const checkpoint: Checkpoint = { layer, resultsMade: state.resultsMade, statusCode: state.reply.statusCode }
  let inner: Promise<void> | undefined
  let hasReturned = false
  const runRest = (error: unknown): Awaitable<void> => {
    if (looksLikeError(error)) throw error
    assertMeantToContinue(state, checkpoint)
    return runChain(state, chain, index + 1)
  }
  const runInner = async (error: unknown): Promise<void> => {
    if (state.hasReplied) return
    await attempt(
      () => runRest(error),
      (thrown) => setError(state, thrown),
    )
    if (state.failed) throw state.error
  }
  const next = (error?: unknown): Promise<void> => {
    const isMisused = inner !== undefined || hasReturned
    const result = isMisused
      ? Promise.reject(misuseError(state, layer, 'called next() twice, or too late.'))
      : runInner(error)
    if (!isMisused) inner = result
    // A middleware that forgets to await must not take the process down.
    result.catch(() => {})
    return result
  }

  let value: unknown
  try {
    value = await layer.around!(state.ctx, next, ...args)
  } finally {
    hasReturned = true
    await inner?.catch(() => {})
  }
  const responded = await applyReturnValue(state, layer, value)
  if (!responded && !inner) throw misuseError(state, layer, 'neither answered nor called next().')
}

/** `next(error)` is Express's way to stop a request. Any other argument is ignored, as in `load().then(next)`. */
function looksLikeError(value: unknown): boolean {
  if (!isObject(value)) return typeof value === 'string' && value !== ''
  const { message, error, status, statusCode = status } = value
  return value instanceof Error || Boolean(message || error) || (typeof statusCode === 'number' && statusCode >= 400)
}

/** Runs the `between` of each active layer, and then `next`, unless one of them responds. */
export function runBetweens(state: RequestState, next: () => Awaitable<void>): Awaitable<void> {
  if (!state.activeLayers) return next()
  const responded = firstOf(state.activeLayers, (active) => runBetween(state, active))
  return andThen(responded, (stops) => (stops ? undefined : next()))
}

function runBetween(state: RequestState, active: ActiveLayer): Awaitable<true | undefined> {
  // A `between` that forwards must not run again for the route that it chose.
  if (!active.steps?.between || active.isInBetween) return undefined
  active.isInBetween = true
  return andThen(runStep(state, active, active.steps.between), (stops) => {
    active.isInBetween = stops
    return stops || undefined
  })
}

/** Returns whether the step responded. */
function runStep(
  state: RequestState,
  { layer, steps, args }: ActiveLayer,
  step: Step,
  isBefore = false,
): Awaitable<boolean> {
  const { resultsMade, reply } = state
  const { statusCode } = reply
  // Spreading even an empty list keeps V8 from inlining the call.
  const value = args.length === 0 ? step.call(steps, state.ctx) : step.call(steps, state.ctx, ...args)
  if (value === undefined && state.resultsMade === resultsMade && reply.statusCode === statusCode)
    return state.hasReplied
  return finishStep(state, { layer, resultsMade, statusCode }, isBefore, value)
}

function finishStep(
  state: RequestState,
  checkpoint: Checkpoint,
  isBefore: boolean,
  value: unknown,
): Awaitable<boolean> {
  if (claimsReply(state, value)) return true
  return andThen(value, (ready) => {
    const responded = applyReturnValue(state, checkpoint.layer, ready)
    if (responded === false && isBefore) assertMeantToContinue(state, checkpoint)
    return responded
  })
}

/** Returns whether the middleware responded. A value such as `false` may be meant to stop the request, so it throws. */
function applyReturnValue(state: RequestState, layer: LinkedLayer, value: unknown): Awaitable<boolean> {
  if (value === undefined) return state.hasReplied
  ownStream(state, value)
  if (state.hasReplied) return true
  if (isResultOrResponse(value)) return andThen(respondWith(state, value), () => true)
  const advice = 'Return nothing to go on. To stop, throw an HttpError or return a result, such as ctx.redirect().'
  throw misuseError(state, layer, `returned ${show(value)}. ${advice}`)
}

/** Throws for a guard that made a result or set an error status, and then let the request through. */
function assertMeantToContinue(state: RequestState, checkpoint: Checkpoint): void {
  const { statusCode } = state.reply
  if (state.resultsMade > checkpoint.resultsMade) {
    throw misuseError(state, checkpoint.layer, 'made a result and went on. Put "return" before it.')
  }
  if (statusCode >= 300 && statusCode !== checkpoint.statusCode) {
    const advice = 'To stop the request, throw an HttpError or return a result.'
    throw misuseError(state, checkpoint.layer, `set the status ${statusCode} and went on. ${advice}`)
  }
}

function misuseError({ snapshot }: RequestState, { entry }: LinkedLayer, what: string): Error {
  const where = `${relativeName(snapshot.project.root, entry.location.file)}:${lineOf(entry.location)}`
  return new Error(`The middleware ${entry.label} (${where}) ${what}`)
}
