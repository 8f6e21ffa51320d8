import type { IncomingMessage } from 'node:http'
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { AppSnapshot } from '../app/snapshot.js'
import { setRouteUrl } from '../internals.js'
import { checkOrigin } from '../request/cross-origin.js'
import { handleRequest, matchRequest } from '../request/handle.js'
import type { RequestState } from '../request/state.js'
import { HttpError } from '../response/http-error.js'
import { sendPlainError } from '../response/send.js'
import { addBodyParsers, receiveBody, requestStates } from './body.js'
import { handleFastifyError } from './errors.js'
import { prefixOf, type NotFound } from './not-found.js'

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

const VERBS_WITHOUT_BODY = ['GET', 'HEAD', 'TRACE']
/** A literal path, so that no route or wildcard from `setup` can take these requests. */
const BAD_URL_PATH = '/__wayfold/bad-url'

const originalUrls = new WeakMap<IncomingMessage, string>()

/** Sends every request under the instance's prefix to the route table, through one wildcard route for each verb. */
export function addRoutes(app: FastifyInstance, ref: SnapshotRef, options: MountOptions, notFound: NotFound): void {
  const match = createMatcher(ref, options)
  const matchAnyUrl = withBadUrls(match)
  const prefix = prefixOf(app)
  addBodyParsers(app)
  app.setErrorHandler((error: FastifyError, request, reply) => {
    handleFastifyError(matchAnyUrl(request, reply), error).catch((failure: unknown) =>
      sendPlainError(failure, request, reply),
    )
  })
  notFound.setHandler(app, (request, reply) => {
    const state = matchAnyUrl(request, reply)
    if (state.match) state.earlyError ??= checkOrigin(state)
    handleRequest(state)
  })
  app.addHook('onRoute', (route) => {
    if (!options.logsRequests) route.childLoggerFactory = undefined
    if (route.routePath === '') setRouteUrl(route, prefix)
  })
  for (const method of app.supportedMethods) {
    const handlers = VERBS_WITHOUT_BODY.includes(method) ? withoutBody : withBody
    const add = (url: string, matcher: Matcher): void => {
      if (app.hasRoute({ method, url: prefix + url })) return
      app.route({ method, url, exposeHeadRoute: false, schema: undefined, ...handlers(matcher) })
    }
    add('/*', match)
    if (prefix !== '') add('', match)
    if (options.isWholeServer) add(BAD_URL_PATH, matchAnyUrl)
  }
}

function createMatcher(ref: SnapshotRef, { logsRequests }: MountOptions): Matcher {
  if (!logsRequests) return (request, reply) => matchRequest(ref.snapshot, request, reply)
  return (request, reply) => {
    const state = matchRequest(ref.snapshot, request, reply)
    state.extras.log = request.log
    return state
  }
}

function withoutBody(match: Matcher): Pick<RouteOptions, 'handler'> {
  return { handler: (request, reply) => handleRequest(match(request, reply)) }
}

/** Matches before the body is read, since the route sets its limit. */
function withBody(match: Matcher): Pick<RouteOptions, 'handler' | 'preParsing' | 'bodyLimit'> {
  return {
    bodyLimit: Number.MAX_SAFE_INTEGER,
    preParsing: (request, reply, payload, done) => {
      void receiveBody(match(request, reply), payload).then((body) => done(null, body))
    },
    handler: (request) => handleRequest(requestStates.get(request)!),
  }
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
