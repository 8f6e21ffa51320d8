import type {
  FastifyBaseLogger,
  FastifyError,
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  RouteOptions,
} from 'fastify'
import { HttpError } from '../http-error.js'
import { beginRequest } from '../request/begin.js'
import { dispatch } from '../request/dispatch.js'
import { fail } from '../request/failures.js'
import { send } from '../request/send.js'
import type { Site } from '../site.js'
import { addBodyParsers, begun, receiveBody } from './receive.js'

/** Holds the site that new requests get. `dev` swaps it. */
export interface Current {
  site: Site
}

const WITHOUT_BODY = ['GET', 'HEAD', 'TRACE']

/** An error of Fastify's or of a plugin's with a 4xx or 503 status, as a rate limit throws, is meant for the client. */
function forClient(error: FastifyError): Error {
  const { statusCode = 500 } = error
  if (error instanceof HttpError || statusCode < 400 || (statusCode >= 500 && statusCode !== 503)) return error
  return new HttpError(statusCode, statusCode === 503 ? undefined : error.message, { cause: error })
}

/** Sends every request under the instance's prefix to the route table, through one wildcard route for each verb. */
export function addWildcard(app: FastifyInstance, current: Current, ownsNotFound: boolean): void {
  const handler = (request: FastifyRequest, reply: FastifyReply): void =>
    dispatch(beginRequest(current.site, request, reply))
  // `ctx.log` makes the request's own logger when it is first used.
  const childLoggerFactory = (logger: FastifyBaseLogger): FastifyBaseLogger => logger
  const withBody: Partial<RouteOptions> = {
    bodyLimit: Number.MAX_SAFE_INTEGER,
    handler: (request) => dispatch(begun.get(request)!),
    preParsing: (request, reply, payload, done) => {
      const ctx = beginRequest(current.site, request, reply)
      begun.set(request, ctx)
      if (ctx.refusal || (!ctx.match && ctx.site.settings.matchers.length === 0)) return dispatch(ctx)
      void receiveBody(ctx, payload).then((body) => (body ? done(null, body) : dispatch(ctx)))
    },
  }

  addBodyParsers(app)
  app.setErrorHandler((error: FastifyError, request, reply) => {
    const early = begun.get(request)
    const ctx = beginRequest(early?.site ?? current.site, request, reply)
    const isBodyError = error.code?.startsWith('FST_ERR_CTP_') && early !== undefined
    for (const [name, value] of Object.entries((error as { headers?: object }).headers ?? {})) reply.header(name, value)
    ctx.refusal = forClient(error)
    // After a hook's error, later hooks have not run, and middleware that relies on them cannot either.
    if (isBodyError) dispatch(ctx)
    else void Promise.resolve(fail(ctx, ctx.refusal)).then(() => send(ctx))
  })

  for (const method of app.supportedMethods) {
    for (const url of app.prefix ? ['/*', ''] : ['/*']) {
      // A plugin may hold a wildcard already, as @fastify/cors does for OPTIONS. What it passes on comes back as not found.
      if (app.hasRoute({ method, url: app.prefix + url })) continue
      const options = { method, url, handler, childLoggerFactory, exposeHeadRoute: false, schema: undefined }
      app.route({ ...options, ...(!WITHOUT_BODY.includes(method) && withBody) })
    }
  }
  if (!ownsNotFound) return
  try {
    app.setNotFoundHandler(handler)
  } catch {
    // The app's setup() has set its own.
  }
}
