import { blockOfMiss } from '../../conventions/table/misses.js'
import type { Route } from '../../conventions/table/route.js'
import { andThen, isPromise, type Awaitable } from '../../support/awaitable.js'
import { HttpError } from '../http-error.js'
import type { Handler } from '../link/linker.js'
import { answer } from './answers.js'
import { checkBodySize } from './body.js'
import type { RequestContext } from './context.js'
import { checkOrigin } from './cross-origin.js'
import { decide, type Decision } from './decide.js'
import { fail } from './failures.js'
import { FileOutput } from './files.js'
import { findByMatchers } from './matchers.js'
import { setAnswerHeader, setOutput } from './output.js'
import { runChain, type Chain } from './pipeline.js'
import { RedirectResult } from './results.js'
import { send } from './send.js'

/** Answers a request. With nothing async on the way, the reply is sent before this returns. */
export function dispatch(ctx: RequestContext): void {
  let done: Awaitable<void>
  try {
    done = respond(ctx)
  } catch (error) {
    done = fail(ctx, error)
  }
  if (!isPromise(done)) return send(ctx)
  void done.then(undefined, (error) => fail(ctx, error)).then(() => send(ctx))
}

function respond(ctx: RequestContext): Awaitable<void> {
  const { site, refusal } = ctx
  if (site.blocking.length > 0) throw site.project.error(site.blocking)
  if (refusal) return refuse(ctx, refusal)
  const decision = decide(ctx)
  return isPromise(decision) ? andThen(decision, (ready) => carryOut(ctx, ready)) : carryOut(ctx, decision)
}

function carryOut(ctx: RequestContext, decision: Decision): Awaitable<void> {
  if (decision.kind === 'route') return runRoute(ctx, decision.route)
  Object.assign(ctx, { match: undefined, knownParams: undefined })
  if (decision.kind === 'file') return setOutput(ctx, new FileOutput(decision.file))
  if (decision.kind === 'slash')
    return runWithoutRoute(ctx, () => answer(ctx, new RedirectResult(decision.location, 308)))
  return runMiss(ctx, decision.allowed)
}

function runRoute(ctx: RequestContext, route: Route): Awaitable<void> {
  ctx.block = route.block
  const refusal = ctx.rawBody && (checkOrigin(ctx) ?? checkBodySize(ctx, route))
  if (refusal) return refuse(ctx, refusal)
  const handler = ctx.site.linker.route(route)
  return isPromise(handler) ? andThen(handler, (ready) => runHandler(ctx, ready)) : runHandler(ctx, handler)
}

function runHandler(ctx: RequestContext, handler: Handler): Awaitable<void> {
  const { events } = ctx.site
  ctx.route = handler.info
  if (events.listeners['request.matched']) void events.emit({ name: 'request.matched', ctx })
  return runChain(ctx, handler)
}

/** A request that is refused before its route runs gets the global middleware, as a miss does. */
function refuse(ctx: RequestContext, error: Error): Promise<void> {
  return runWithoutRoute(ctx, () => Promise.reject(error))
}

async function runWithoutRoute(
  ctx: RequestContext,
  core: Chain['core'],
  block = ctx.site.table.blocks[0]!,
): Promise<void> {
  return runChain(ctx, { layers: await ctx.site.linker.miss(block), core })
}

async function runMiss(ctx: RequestContext, allowed: string[]): Promise<void> {
  const { table, settings, events } = ctx.site
  ;[ctx.block, ctx.knownParams] = blockOfMiss(table, ctx.host, ctx.target.segments)
  const asksMatchers = allowed.length === 0 && settings.matchers.length > 0 && !ctx.target.segments.includes('')
  const route = asksMatchers ? await findByMatchers(ctx) : undefined
  if (route) return runRoute(ctx, route)

  if (events.listeners['request.missed']) void events.emit({ name: 'request.missed', ctx })
  const core = async (): Promise<void> => {
    if (allowed.length > 0 && ctx.verb === 'OPTIONS') setOutput(ctx, undefined, undefined, 204)
    else await fail(ctx, (ctx.extras.miss = new HttpError(allowed.length > 0 ? 405 : 404)))
    if (allowed.length > 0) setAnswerHeader(ctx, 'allow', allowed.join(', '))
  }
  return runWithoutRoute(ctx, core, ctx.block)
}
