import type { Readable } from 'node:stream'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import type { HostChoice } from '../../conventions/router/hosts.js'
import { paramsOf, type Match } from '../../conventions/router/tree.js'
import type { ParsedUrl } from '../../conventions/router/urls/parse.js'
import type { Block } from '../../conventions/routes-file/blocks.js'
import type { MiddlewareEntry } from '../../conventions/routes-file/middleware.js'
import type { Awaitable } from '../../support/awaitable.js'
import type { Dictionary } from '../../support/values.js'
import { NestedViews } from '../../views/nested-views.js'
import type { TemplateLocation } from '../../views/template-error.js'
import type { RouteInfo } from '../api/context.js'
import type { LinkedLayer } from '../app/link/middleware.js'
import type { AppSnapshot } from '../app/snapshot.js'
import type { JsonError } from '../response/error-body.js'
import type { HttpError } from '../response/http-error.js'
import type { RequestStreams } from '../response/streams.js'
import { NO_ROUTE, RequestContext } from './context.js'
import type { ActiveLayer } from './middleware.js'

/** What few requests need. It is made on first use, which keeps the common request small. */
interface Extras {
  rawBody?: Buffer
  unpackedSize?: number
  /** A `preParsing` hook has put another stream in the place of the request's. */
  isBodyReplaced?: boolean
  multipart?: Dictionary
  /** Why the body could not be parsed. It is thrown when the body is first used, so that guards run first. */
  bodyError?: unknown
  nestedViews?: NestedViews
  /** The body of a request that its action reads itself, and a promise that rejects if reading it fails. */
  unreadBody?: Readable
  uploadFailure?: Promise<never>
  abortController?: AbortController
  /** The response's headers go out before the first bytes of its stream. */
  flushesHeaders?: boolean
  /** A generator has yielded a view, so saving a template outdates its stream. */
  streamsViews?: boolean
  streams?: RequestStreams
  /** Set once the app has read `ctx.reply`. */
  exposedReply?: FastifyReply
  hasCalledSend?: boolean
  /** Headers that belong to the current response, and are removed if it is replaced. */
  responseHeaders?: string[]
  /** What the config's `services` have made, by type name. */
  services?: Map<string, unknown>
  /** The routes and parameters that forwards have passed through. */
  forwards?: string[]
  /** The match from before those forwards. */
  firstMatch?: Match
  /** The `ctx.route.meta` that each global middleware last read. */
  metaSeen?: Map<MiddlewareEntry, Dictionary>
  /** The 404 or 405 of a request that no route matches. */
  miss?: HttpError
  /** What the config's `formatError` last gave. */
  formattedError?: JsonError
  /** Fastify has run its `onError` hooks, which hear of one error for each request. */
  hasRunErrorHooks?: boolean
}

const STATE = Symbol('wayfold.state')

type WithState = FastifyRequest & { [STATE]?: RequestState }

/** The state of a request that has been matched, for Fastify's hooks and parsers. */
export function stateOf(request: WithState): RequestState | undefined {
  return request[STATE]
}

export function attachState(state: RequestState): RequestState {
  return ((state.request as WithState)[STATE] = state)
}

/** All that the pipeline knows of one request. The app never gets this object, only its `ctx`. */
export class RequestState {
  match: Match | undefined = undefined
  route: RouteInfo = NO_ROUTE
  /** The block whose views and error pages apply. */
  block: Block
  /** Why the request fails before its route runs: a bad URL, a body that is too large, a hook's error. */
  earlyError: Error | undefined = undefined
  /** The middleware that the request has entered, outermost first. */
  activeLayers: ActiveLayer[] | undefined = undefined
  /** How many had been entered when the action started, on a route with global middleware. */
  activeLayersAtAction = 0
  /** Counts calls such as `ctx.redirect()`, to notice a guard that forgets to return one. */
  resultsMade = 0

  data: Dictionary | undefined = undefined
  output: unknown = undefined
  error: unknown = undefined
  /** Kept apart from `error`, since `undefined` can be thrown too. */
  failed = false
  /** The app has sent `ctx.reply` itself, or has returned it to send later. */
  isReplyManual = false
  hasExplicitStatus = false
  /** The status and type that came with the current response, as against those that the app set. */
  responseStatus: number | undefined = undefined
  responseType: string | undefined = undefined

  cachedParams: Dictionary<string> | undefined = undefined
  cachedExtras: Extras | undefined = undefined
  #ctx: RequestContext | undefined = undefined

  constructor(
    readonly snapshot: AppSnapshot,
    readonly request: FastifyRequest,
    readonly reply: FastifyReply,
    readonly url: ParsedUrl,
    /** The method, after any `_method` override. */
    readonly verb: string,
    readonly host: HostChoice,
  ) {
    this.block = snapshot.table.blocks[0]!
  }

  get ctx(): RequestContext {
    return (this.#ctx ??= new RequestContext(this))
  }

  get extras(): Extras {
    return (this.cachedExtras ??= {})
  }

  get params(): Dictionary<string> {
    return (this.cachedParams ??= this.match ? paramsOf(this.match, this.host.label) : {})
  }

  get log(): FastifyBaseLogger {
    return this.request.log
  }

  get rawBody(): Buffer | undefined {
    return this.cachedExtras?.rawBody
  }

  get hasReplied(): boolean {
    if (this.isReplyManual) return true
    return this.cachedExtras?.exposedReply !== undefined && (this.reply.sent || this.reply.raw.headersSent)
  }

  /** The innermost middleware, until the request goes past it. Only for a global one is that always known. */
  get runningLayer(): LinkedLayer | undefined {
    const { activeLayers = [] } = this
    return activeLayers.length > this.activeLayersAtAction ? activeLayers.at(-1)!.layer : undefined
  }

  /** `ctx.route`. A global middleware gets a copy that notes a read of `meta`, which a forward needs to know. */
  get routeForApp(): RouteInfo {
    const { route, runningLayer } = this
    if (!runningLayer?.isGlobal) return route
    const metaSeen = (this.extras.metaSeen ??= new Map())
    return Object.freeze({
      ...route,
      get meta() {
        metaSeen.set(runningLayer.entry, route.meta)
        return route.meta
      },
    })
  }

  setMatch(match: Match | undefined, params?: Dictionary<string>): void {
    this.match = match
    this.cachedParams = params
  }

  /** Returns the marker that stands for a nested view until the outer template has rendered. */
  nestView(name: string, data: object = {}, location?: TemplateLocation): string {
    return (this.extras.nestedViews ??= new NestedViews()).add({ name, data: data as Dictionary, location })
  }

  /** Builds one of the app's classes, through the config's `create` if there is one. */
  create<T extends object>(Class: new () => T): Awaitable<T> {
    const { create } = this.snapshot.settings
    return create ? (create(Class, this.ctx) as Awaitable<T>) : new Class()
  }
}
