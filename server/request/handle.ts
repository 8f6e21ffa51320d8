import type { FastifyReply, FastifyRequest } from 'fastify'
import { normalHostname, subdomainOf } from '../../conventions/router/hosts.js'
import { allowedVerbs, blockOfMiss } from '../../conventions/router/misses.js'
import { findAll, findBest, type Match } from '../../conventions/router/tree.js'
import { hasExtension, parseUrl, type ParsedUrl } from '../../conventions/router/urls/parse.js'
import type { Route } from '../../conventions/table/route.js'
import { andThen, firstOf, isPromise, type Awaitable } from '../../support/awaitable.js'
import type { Handler } from '../app/link/linker.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { fail } from '../response/errors.js'
import { FileOutput } from '../response/files.js'
import { HttpError } from '../response/http-error.js'
import { encodeLocation } from '../response/redirects.js'
import { setOutput, setResponse, setResponseHeader } from '../response/response.js'
import { RedirectResult } from '../response/results.js'
import { send } from '../response/send.js'
import { checkBodySize } from './body/read.js'
import { holds } from './conditions.js'
import { RequestContext } from './context.js'
import { checkOrigin } from './cross-origin.js'
import { findByMatchers } from './matchers.js'
import { runChain, type Chain } from './middleware.js'

const NO_TARGET: ParsedUrl = { segments: [], hasTrailingSlash: false, path: '/', search: '' }
const OVERRIDES = ['PUT', 'PATCH', 'DELETE']

function verbOf({ method, query }: FastifyRequest, { search }: ParsedUrl): string {
  if (method !== 'POST' || search === '') return method
  const named = (query as { _method?: unknown })._method
  return OVERRIDES.find((verb) => typeof named === 'string' && verb === named.toUpperCase()) ?? method
}

function readTarget({ settings, address }: AppSnapshot, { url, method }: FastifyRequest): ParsedUrl | HttpError {
  if (url.length > settings.limits.url)
    return new HttpError(414, `The URL is longer than ${settings.limits.url} bytes.`)
  const target = parseUrl(url === '*' && method === 'OPTIONS' ? '/' : url)
  if (typeof target === 'string') return new HttpError(400, target)
  if (address.mount !== '') target.segments.splice(0, address.mount.split('/').length - 1)
  return target
}

/** Parses the URL, picks the host and finds the best route, all before any body is read. */
export function beginRequest(snapshot: AppSnapshot, request: FastifyRequest, reply: FastifyReply): RequestContext {
  const { hosts } = snapshot.table
  const host = hosts.hasSubdomains
    ? hosts.choose(subdomainOf(normalHostname(request.host), snapshot.address.origin.hostname))
    : hosts.main
  const target = readTarget(snapshot, request)
  const isRefused = target instanceof HttpError
  const ctx = new RequestContext(
    snapshot,
    request,
    reply,
    isRefused ? NO_TARGET : target,
    isRefused ? request.method : verbOf(request, target),
    host,
  )
  try {
    if (isRefused) ctx.earlyError = target
    else ctx.match = findBest(host.host.tree, ctx.verb, target.segments)
  } catch (error) {
    // A constraint of the app's own threw.
    ctx.earlyError = error as Error
  }
  return ctx
}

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
  const { snapshot, earlyError } = ctx
  if (snapshot.blocking.length > 0) throw snapshot.project.error(snapshot.blocking)
  if (earlyError) return refuse(ctx, earlyError)
  const decision = decide(ctx)
  return isPromise(decision) ? andThen(decision, (ready) => carryOut(ctx, ready)) : carryOut(ctx, decision)
}

function carryOut(ctx: RequestContext, decision: Decision): Awaitable<void> {
  if (decision.kind === 'route') return runRoute(ctx, decision.route)
  Object.assign(ctx, { match: undefined, knownParams: undefined })
  if (decision.kind === 'file') return setOutput(ctx, new FileOutput(decision.file))
  if (decision.kind === 'slash')
    return runWithoutRoute(ctx, () => setResponse(ctx, new RedirectResult(decision.location, 308)))
  return runMiss(ctx, decision.allowed)
}

function runRoute(ctx: RequestContext, route: Route): Awaitable<void> {
  ctx.block = route.block
  const earlyError = ctx.rawBody && (checkOrigin(ctx) ?? checkBodySize(ctx, route))
  if (earlyError) return refuse(ctx, earlyError)
  const handler = ctx.snapshot.linker.route(route)
  return isPromise(handler) ? andThen(handler, (ready) => runHandler(ctx, ready)) : runHandler(ctx, handler)
}

function runHandler(ctx: RequestContext, handler: Handler): Awaitable<void> {
  const { events } = ctx.snapshot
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
  block = ctx.snapshot.table.blocks[0]!,
): Promise<void> {
  return runChain(ctx, { layers: await ctx.snapshot.linker.miss(block), core })
}

async function runMiss(ctx: RequestContext, allowed: string[]): Promise<void> {
  const { table, settings, events } = ctx.snapshot
  ;[ctx.block, ctx.knownParams] = blockOfMiss(table, ctx.host, ctx.target.segments)
  const asksMatchers = allowed.length === 0 && settings.matchers.length > 0 && !ctx.target.segments.includes('')
  const route = asksMatchers ? await findByMatchers(ctx) : undefined
  if (route) return runRoute(ctx, route)

  if (events.listeners['request.missed']) void events.emit({ name: 'request.missed', ctx })
  const core = async (): Promise<void> => {
    if (allowed.length > 0 && ctx.verb === 'OPTIONS') setOutput(ctx, undefined, undefined, 204)
    else await fail(ctx, (ctx.extras.miss = new HttpError(allowed.length > 0 ? 405 : 404)))
    if (allowed.length > 0) setResponseHeader(ctx, 'allow', allowed.join(', '))
  }
  return runWithoutRoute(ctx, core, ctx.block)
}

/** What answers a request. `resolve` and `explain` ask the same question as a real request does. */
export type Decision =
  | { kind: 'route'; route: Route }
  | { kind: 'file'; file: string }
  | { kind: 'slash'; location: string }
  | { kind: 'miss'; allowed: string[] }

const FILE_VERBS = ['GET', 'HEAD', 'OPTIONS']

export function decide(ctx: RequestContext): Awaitable<Decision> {
  if (!ctx.match?.entry.route.when) return decideFor(ctx)
  const candidates = findAll(ctx.host.host.tree, ctx.verb, ctx.target.segments)
  const chosen = firstOf(candidates, (match) => tryMatch(ctx, match))
  return andThen(chosen, (match) => {
    if (!match) setMatch(ctx, undefined)
    return decideFor(ctx)
  })
}

/** A condition may read `ctx.params`, so the context takes each match before it is tried. */
function tryMatch(ctx: RequestContext, match: Match): Awaitable<Match | undefined> {
  const { when } = match.entry.route
  setMatch(ctx, match)
  return when ? andThen(holds(when, ctx), (applies) => (applies ? match : undefined)) : match
}

function setMatch(ctx: RequestContext, match: Match | undefined): void {
  ctx.match = match
  ctx.knownParams = undefined
}

function decideFor(ctx: RequestContext): Decision {
  const { snapshot, match, verb, target } = ctx
  const { segments, hasTrailingSlash } = target
  const reads = verb === 'GET' || verb === 'HEAD'
  const beatsFiles = match !== undefined && (match.values.length === 0 || !reads)
  const file = beatsFiles ? undefined : snapshot.publicFiles.find(segments, match !== undefined)
  if (file && reads) return hasTrailingSlash ? withOtherSlash(ctx) : { kind: 'file', file }

  const wantsSlash = snapshot.settings.trailingSlash && target.path !== '/' && !hasExtension(segments.at(-1))
  if (match) return hasTrailingSlash === wantsSlash ? { kind: 'route', route: match.entry.route } : withOtherSlash(ctx)
  const allowed = allowedVerbs(ctx.host.host.tree, segments, verb)
  if (allowed.length > 0 && hasTrailingSlash !== wantsSlash) return withOtherSlash(ctx)
  if (!file || hasTrailingSlash) return { kind: 'miss', allowed }
  return { kind: 'miss', allowed: [...new Set([...allowed, ...FILE_VERBS])].sort() }
}

function withOtherSlash({ target: { path, hasTrailingSlash, search } }: RequestContext): Decision {
  return { kind: 'slash', location: encodeLocation((hasTrailingSlash ? path.slice(0, -1) : `${path}/`) + search) }
}
