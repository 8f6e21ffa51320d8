import type { IncomingMessage } from 'node:http'
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { AppSnapshot } from '../app/snapshot.js'
import { setRouteUrl } from '../internals.js'
import { checkOrigin } from '../request/cross-origin.js'
import { handleRequest, matchRequest } from '../request/handle.js'
import { attachState, stateOf, type RequestState } from '../request/state.js'
import { HttpError } from '../response/http-error.js'
import { sendPlainError } from '../response/send.js'
import { AnnouncedRoutes, onFastifyRoute } from './announced-routes.js'
import { addBodyParsers, receiveBody } from './body.js'
import { abandonAction, handleFastifyError } from './errors.js'
import { prefixOf, type NotFound } from './not-found.js'
import { addLogGetters, addRouteGetters } from './request-getters.js'
import { RouteFinder } from './route-finder.js'

/** Holds the snapshot that new requests get. `dev` replaces it after a save. */
export interface SnapshotRef {
  snapshot: AppSnapshot
}

/** What the app may assume of the server that it is on. */
export interface MountOptions {
  /** False for the plugin. */
  isWholeServer: boolean
  /** Whether each request has a logger of its own from the start. If not, `ctx.log` makes one on first use. */
  logsRequests: boolean
}

type Matcher = (request: FastifyRequest, reply: FastifyReply) => RequestState

interface Handlers extends Pick<RouteOptions, 'handler' | 'preParsing' | 'bodyLimit'> {
  /** For a plugin that wraps the handler, and so must be able to wait for the action. */
  awaitedHandler: RouteOptions['handler']
}

const VERBS_WITHOUT_BODY = ['GET', 'HEAD', 'TRACE']
/** A literal path, so that no route or wildcard from `setup` can take these requests. */
const BAD_URL_PATH = '/__wayfold/bad-url'

const originalUrls = new WeakMap<IncomingMessage, string>()

/** Sends every request under the instance's prefix to the route table, through one wildcard route for each verb. */
export function addRoutes(app: FastifyInstance, ref: SnapshotRef, options: MountOptions, notFound: NotFound): void {
  const match: Matcher = (request, reply) => attachState(matchRequest(ref.snapshot, request, reply))
  const matchAnyUrl = withBadUrls(match)
  const prefix = prefixOf(app)
  addBodyParsers(app)
  app.setErrorHandler((error: FastifyError, request, reply) => {
    if (error.code === 'FST_ERR_HANDLER_TIMEOUT') abandonAction(stateOf(request))
    handleFastifyError(matchAnyUrl(request, reply), error).catch((failure: unknown) =>
      sendPlainError(failure, request, reply),
    )
  })
  notFound.setHandler(app, (request, reply) => {
    const state = matchAnyUrl(request, reply)
    if (state.match) state.earlyError ??= checkOrigin(state)
    handleRequest(state)
  })

  const wildcards = handlersFor(match)
  const finder = new RouteFinder(ref)
  const announced = new AnnouncedRoutes(app, finder, (method) => optionsFor(method, '/*', wildcards, true))
  addRouteGetters(app, finder, announced)
  if (!options.logsRequests) addLogGetters(app, ref.snapshot.settings.fastify?.requestIdLogLabel)
  onFastifyRoute(app, (route) => {
    if (!options.logsRequests) route.childLoggerFactory = undefined
    if (route.routePath === '') setRouteUrl(route, prefix)
    if (announced.hasListeners && route.routePath !== BAD_URL_PATH)
      announced.delegate(route, wildcards(route.method as string).handler)
  })
  const badUrls = handlersFor(matchAnyUrl)
  for (const method of app.supportedMethods) {
    const add = (url: string, handlers: typeof wildcards): void => {
      if (!app.hasRoute({ method, url: prefix + url }))
        app.route(optionsFor(method, url, handlers, announced.hasListeners))
    }
    add('/*', wildcards)
    if (prefix !== '') add('', wildcards)
    if (options.isWholeServer) add(BAD_URL_PATH, badUrls)
  }
}

/** `hide` keeps a route out of @fastify/swagger's document. */
function optionsFor(
  method: string,
  url: string,
  handlers: (method: string) => Handlers,
  mayBeWrapped: boolean,
): RouteOptions {
  const { awaitedHandler, ...own } = handlers(method)
  const schema = { hide: true } as RouteOptions['schema']
  return { method, url, exposeHeadRoute: false, schema, ...own, ...(mayBeWrapped && { handler: awaitedHandler }) }
}

function handlersFor(match: Matcher): (method: string) => Handlers {
  const withAwaited = (handlers: Omit<Handlers, 'awaitedHandler'>): Handlers => ({
    ...handlers,
    awaitedHandler(request, reply) {
      handlers.handler.call(this, request, reply)
      return reply
    },
  })
  const withoutBody = withAwaited({ handler: (request, reply) => handleRequest(match(request, reply)) })
  const withBody = withAwaited({
    bodyLimit: Number.MAX_SAFE_INTEGER,
    // It matches before the body is read, since the route sets its limit.
    preParsing: (request, reply, payload, done) => {
      void receiveBody(match(request, reply), payload).then((body) => done(null, body))
    },
    handler: (request) => handleRequest(stateOf(request)!),
  })
  return (method) => (VERBS_WITHOUT_BODY.includes(method) ? withoutBody : withBody)
}

/**
 * Routes a request again, under a path that Fastify can parse. It would otherwise answer a malformed URL by itself,
 * with no hooks, middleware or error page.
 */
export function rerouteBadUrl(instance: FastifyInstance, { raw }: FastifyRequest, reply: FastifyReply): void {
  originalUrls.set(raw, raw.url!)
  raw.url = BAD_URL_PATH
  instance.routing(raw, reply.raw)
}

/** Restores the URL of a rerouted request. It always fails with 400, since the app's hooks saw another URL. */
function withBadUrls(match: Matcher): Matcher {
  return (request, reply) => {
    const original = originalUrls.get(request.raw)
    if (original === undefined) return match(request, reply)
    request.raw.url = original
    const state = match(request, reply)
    state.match = undefined
    state.earlyError ??= new HttpError(400, 'The URL is malformed.')
    return state
  }
}
