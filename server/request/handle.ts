// A request's way from top to bottom: match the URL, decide what handles it, run that chain, send the response.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { GuardedRequest } from '../../conventions/guards/prefixes.js'
import { normalHostname, subdomainOf } from '../../conventions/router/hosts.js'
import { allowedVerbs, blockOfMiss } from '../../conventions/router/misses.js'
import { findAll, findBest, type Match } from '../../conventions/router/tree.js'
import { hasExtension, parseUrl, type ParsedUrl } from '../../conventions/router/urls/parse.js'
import type { Route } from '../../conventions/table/route.js'
import { andThen, firstOf, isPromise, type Awaitable } from '../../support/awaitable.js'
import type { Handler } from '../app/link/linker.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { setError } from '../response/errors.js'
import { FileOutput } from '../response/files.js'
import { HttpError } from '../response/http-error.js'
import { encodeLocation } from '../response/redirects.js'
import { setOutput, setResponse, setResponseHeader } from '../response/response.js'
import { RedirectResult } from '../response/results.js'
import { sendResponse } from '../response/send.js'
import { cacheIfCurrent } from './assets.js'
import { checkBodySize } from './body/read.js'
import { holds } from './conditions.js'
import { checkOrigin } from './cross-origin.js'
import { findByMatchers } from './matchers.js'
import { runChain } from './middleware.js'
import { layersFor } from './prefix-guards.js'
import { RequestState } from './state.js'

/** What handles a request. `app.resolve()` and `wayfold explain` ask for it too. */
export type Decision =
  | { kind: 'route'; route: Route }
  | { kind: 'file'; file: string }
  | { kind: 'trailing-slash'; location: string }
  | { kind: 'miss'; allowed: string[] }

const NO_URL: ParsedUrl = { segments: [], hasTrailingSlash: false, path: '/', search: '' }
export const METHOD_OVERRIDES = ['PUT', 'PATCH', 'DELETE']
const FILE_VERBS = ['GET', 'HEAD', 'OPTIONS']

/** Parses the URL, picks the host and finds the best route. It runs before the body is read, as the route limits that. */
export function matchRequest(snapshot: AppSnapshot, request: FastifyRequest, reply: FastifyReply): RequestState {
  const { hosts } = snapshot.table
  const host = hosts.hasSubdomains
    ? hosts.choose(subdomainOf(normalHostname(request.host), snapshot.address.origin.hostname))
    : hosts.main
  const url = readUrl(snapshot, request)
  if (url instanceof HttpError) {
    const state = new RequestState(snapshot, request, reply, NO_URL, request.method, host)
    state.earlyError = url
    return state
  }
  const state = new RequestState(snapshot, request, reply, url, verbOf(request, url), host)
  try {
    state.match = findBest(host.host.tree, state.verb, url.segments)
  } catch (error) {
    // One of the app's constraint functions threw.
    state.earlyError = error as Error
  }
  return state
}

/** Runs a matched request and sends its response. With nothing async on the way, that happens before this returns. */
export function handleRequest(state: RequestState): void {
  let done: Awaitable<void>
  try {
    done = run(state)
  } catch (error) {
    done = setError(state, error)
  }
  if (isPromise(done)) sendWhenDone(state, done)
  else sendResponse(state)
}

function sendWhenDone(state: RequestState, done: PromiseLike<void>): void {
  const { pending } = state.snapshot
  const finish = (): void => {
    sendResponse(state)
    pending.end()
  }
  pending.begin()
  void done.then(finish, (error) => andThen(setError(state, error), finish))
}

/** Like `andThen`, for the way that every request takes: it makes no closure. */
function passOn<T>(
  state: RequestState,
  value: Awaitable<T>,
  next: (state: RequestState, value: T) => Awaitable<void>,
): Awaitable<void> {
  return isPromise(value) ? Promise.resolve(value).then(next.bind(undefined, state)) : next(state, value)
}

function run(state: RequestState): Awaitable<void> {
  const { snapshot, earlyError } = state
  if (snapshot.blocking.length > 0) throw snapshot.project.error(snapshot.blocking)
  if (earlyError) return runEarlyError(state, earlyError)
  return passOn(state, decide(state), runDecision)
}

/** Picks among the routes whose `when` holds, the files in `public/`, a trailing-slash redirect and a miss. */
export function decide(state: RequestState): Awaitable<Decision> {
  return state.match?.entry.route.when ? decideByConditions(state) : decideForMatch(state)
}

function decideByConditions(state: RequestState): Awaitable<Decision> {
  const candidates = findAll(state.host.host.tree, state.verb, state.url.segments)
  const chosen = firstOf(candidates, (match) => tryMatch(state, match))
  return andThen(chosen, (match) => {
    if (!match) state.setMatch(undefined)
    return decideForMatch(state)
  })
}

function tryMatch(state: RequestState, match: Match): Awaitable<Match | undefined> {
  const { when } = match.entry.route
  // A condition may read `ctx.params`.
  state.setMatch(match)
  return when ? andThen(holds(when, state), (applies) => (applies ? match : undefined)) : match
}

/** The decision once the match is settled. It runs none of the app's code. */
export function decideForMatch(state: RequestState): Decision {
  const { snapshot, match, verb, url } = state
  const { segments, hasTrailingSlash } = url
  const isRead = verb === 'GET' || verb === 'HEAD'
  const beatsFiles = match !== undefined && (match.values.length === 0 || !isRead)
  const file = beatsFiles ? undefined : snapshot.publicFiles.find(segments, match !== undefined)
  if (file && isRead) return hasTrailingSlash ? toggleTrailingSlash(url) : { kind: 'file', file }

  const wantsSlash = snapshot.settings.trailingSlash && url.path !== '/' && !hasExtension(segments.at(-1))
  const isSlashRight = hasTrailingSlash === wantsSlash
  if (match) return isSlashRight ? { kind: 'route', route: match.entry.route } : toggleTrailingSlash(url)

  const allowed = allowedVerbs(state.host.host.tree, segments, verb)
  if (allowed.length > 0 && !isSlashRight) return toggleTrailingSlash(url)
  if (!file || hasTrailingSlash) return { kind: 'miss', allowed }
  return { kind: 'miss', allowed: [...new Set([...allowed, ...FILE_VERBS])].sort() }
}

function runDecision(state: RequestState, decision: Decision): Awaitable<void> {
  if (decision.kind === 'route') return runRoute(state, decision.route)
  if (decision.kind === 'trailing-slash') return runRedirect(state, decision.location)
  state.setMatch(undefined)
  if (decision.kind === 'miss') return runMiss(state, decision.allowed)
  cacheIfCurrent(state, decision.file)
  setOutput(state, new FileOutput(decision.file))
}

/** The redirect passes block middleware, or it would tell a stranger which URLs exist under a guard. */
async function runRedirect(state: RequestState, location: string): Promise<void> {
  const { snapshot, match, host, url } = state
  const [target, params] = match ? [match.entry.route, state.params] : blockOfMiss(snapshot.table, host, url.segments)
  state.setMatch(undefined, params)
  state.block = 'lineage' in target ? target : target.block
  const layers = layersFor(state, await snapshot.linker.redirect(target), guardedRequest(state, match))
  return runChain(state, { layers, core: () => setResponse(state, new RedirectResult(location, 308)) })
}

function runRoute(state: RequestState, route: Route): Awaitable<void> {
  state.block = route.block
  const hasBody = state.rawBody ?? state.cachedExtras?.unreadBody
  const earlyError = hasBody && (checkOrigin(state) ?? checkBodySize(state, route))
  if (earlyError) return runEarlyError(state, earlyError)
  return passOn(state, state.snapshot.linker.route(route), runHandler)
}

/** The route's middleware from the outside in (middleware.ts), with its action at the centre (action.ts). */
function runHandler(state: RequestState, handler: Handler): Awaitable<void> {
  const { events } = state.snapshot
  state.route = handler.info
  if (events.listeners['request.matched']) void events.emit({ name: 'request.matched', ctx: state.ctx })
  if (!handler.prefixGuards) return runChain(state, handler)
  return runChain(state, { layers: layersFor(state, handler, guardedRequest(state, state.match)), core: handler.core })
}

function guardedRequest({ host, url }: RequestState, match?: Match): GuardedRequest {
  const matched = match?.entry.route.isFromMatcher ? undefined : match?.entry.path
  return { host: host.host, segments: url.segments, matched }
}

async function runMiss(state: RequestState, allowed: string[]): Promise<void> {
  const route = await resolveMiss(state, allowed)
  if (route) return runRoute(state, route)

  const { events } = state.snapshot
  if (events.listeners['request.missed']) void events.emit({ name: 'request.missed', ctx: state.ctx })
  const core = async (): Promise<void> => {
    if (allowed.length > 0 && state.verb === 'OPTIONS') setOutput(state, undefined, undefined, 204)
    else await setError(state, (state.extras.miss = new HttpError(allowed.length > 0 ? 405 : 404)))
    if (allowed.length > 0) setResponseHeader(state, 'allow', allowed.join(', '))
  }
  const layers = layersFor(state, await state.snapshot.linker.miss(state.block), guardedRequest(state))
  return runChain(state, { layers, core })
}

/** Puts an unmatched request in the block that its URL is under, and asks the config's matchers for a route. */
export function resolveMiss(state: RequestState, allowed: string[]): Awaitable<Route | undefined> {
  const { snapshot, host, url } = state
  const [block, params] = blockOfMiss(snapshot.table, host, url.segments)
  state.block = block
  state.setMatch(undefined, params)
  const asksMatchers = allowed.length === 0 && snapshot.settings.matchers.length > 0 && !url.segments.includes('')
  return asksMatchers ? findByMatchers(state) : undefined
}

/** A request that fails before its route runs still passes the global middleware. */
async function runEarlyError(state: RequestState, error: Error): Promise<void> {
  const { linker, table } = state.snapshot
  const { layers } = await linker.miss(table.blocks[0]!)
  return runChain(state, { layers, core: () => Promise.reject(error) })
}

function readUrl({ settings, address }: AppSnapshot, { url, method }: FastifyRequest): ParsedUrl | HttpError {
  if (url.length > settings.limits.url)
    return new HttpError(414, `The URL is longer than ${settings.limits.url} bytes.`)
  const parsed = parseUrl(url === '*' && method === 'OPTIONS' ? '/' : url)
  if (typeof parsed === 'string') return new HttpError(400, parsed)
  if (address.mount !== '') parsed.segments.splice(0, address.mount.split('/').length - 1)
  return parsed
}

function verbOf({ method, query }: FastifyRequest, { search }: ParsedUrl): string {
  if (method !== 'POST' || search === '') return method
  const override = (query as { _method?: unknown })._method
  return METHOD_OVERRIDES.find((verb) => typeof override === 'string' && verb === override.toUpperCase()) ?? method
}

function toggleTrailingSlash({ path, hasTrailingSlash, search }: ParsedUrl): Decision {
  const location = encodeLocation((hasTrailingSlash ? path.slice(0, -1) : `${path}/`) + search)
  return { kind: 'trailing-slash', location }
}
