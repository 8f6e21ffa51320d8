import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { AppSnapshot } from '../app/snapshot.js'
import type { RequestContext } from '../request/context.js'
import { checkOrigin } from '../request/cross-origin.js'
import { beginRequest, dispatch } from '../request/handle.js'
import { BAD_URL_PATH, refusingBadUrls } from './bad-urls.js'
import { answerError } from './errors.js'
import { prefixOf, type FallThrough } from './fall-through.js'
import { addBodyParsers } from './parsers.js'
import { begun, receiveBody } from './receive.js'

/** Holds the site that new requests get. `dev` swaps it. */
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

export type Begin = (request: FastifyRequest, reply: FastifyReply) => RequestContext

const WITHOUT_BODY = ['GET', 'HEAD', 'TRACE']

/** Sends every request under the instance's prefix to the route table, through one wildcard route for each verb. */
export function addWildcard(
  app: FastifyInstance,
  current: SnapshotRef,
  mounting: MountOptions,
  fallThrough: FallThrough,
): void {
  const begin = beginner(current, mounting)
  const beginAny = refusingBadUrls(begin)
  const prefix = prefixOf(app)

  addBodyParsers(app)
  app.setErrorHandler((error: FastifyError, request, reply) => {
    answerError(beginAny(request, reply), error).catch((failure: unknown) => reply.send(failure))
  })
  fallThrough.leadTo(app, (request, reply) => {
    const ctx = beginAny(request, reply)
    if (ctx.match) ctx.earlyError ??= checkOrigin(ctx)
    dispatch(ctx)
  })
  app.addHook('onRoute', (route) => {
    if (!mounting.logsRequests) route.childLoggerFactory = undefined
    // Under the prefix '/blog/', Fastify has no other way to name '/blog'.
    if (route.routePath === '') route.url = prefix
  })

  for (const method of app.supportedMethods) {
    const options = WITHOUT_BODY.includes(method) ? withoutBody : withBody
    const add = (url: string, begin: Begin): void => {
      if (app.hasRoute({ method, url: prefix + url })) return
      app.route({ method, url, exposeHeadRoute: false, schema: undefined, ...options(begin) })
    }
    add('/*', begin)
    if (prefix !== '') add('', begin)
    if (mounting.isWholeServer) add(BAD_URL_PATH, beginAny)
  }
}

function beginner(current: SnapshotRef, { logsRequests }: MountOptions): Begin {
  if (!logsRequests) return (request, reply) => beginRequest(current.snapshot, request, reply)
  return (request, reply) => {
    const ctx = beginRequest(current.snapshot, request, reply)
    ctx.extras.log = request.log
    return ctx
  }
}

function withoutBody(begin: Begin): Pick<RouteOptions, 'handler'> {
  return { handler: (request, reply) => dispatch(begin(request, reply)) }
}

/** Matches before the body is read, since the route sets its limit. */
function withBody(begin: Begin): Pick<RouteOptions, 'handler' | 'preParsing' | 'bodyLimit'> {
  return {
    bodyLimit: Number.MAX_SAFE_INTEGER,
    preParsing: (request, reply, payload, done) => {
      const ctx = begin(request, reply)
      begun.set(request, ctx)
      void receiveBody(ctx, payload).then((body) => done(null, body))
    },
    handler: (request) => dispatch(begun.get(request)!),
  }
}
