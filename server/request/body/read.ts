import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { findAll } from '../../../conventions/router/tree.js'
import type { Route } from '../../../conventions/table/route.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import { HttpError } from '../../response/http-error.js'
import type { RequestState } from '../state.js'

export function mediaTypeOf({ headers }: FastifyRequest): string {
  return (headers['content-type'] ?? '').split(';', 1)[0]!.trim().toLowerCase()
}

export interface BodyLimit {
  bytes: number
  /** The error says how to raise the limit, which only a developer should be told. */
  hasHint: boolean
}

const HINT =
  " To allow more, raise bodyLimit on the route or its block in routes.ts, as in { prefix: '/photos', bodyLimit: BYTES }, or limits.body in the config."

export function tooLarge({ bytes, hasHint }: BodyLimit, when = ''): HttpError {
  const hint = hasHint ? HINT.replace('BYTES', String(Math.max(bytes * 10, 1_000_000))) : ''
  return new HttpError(413, `The body is larger than ${bytes} bytes${when}.${hint}`)
}

/** The largest limit of these routes. A request with no route has the config's. */
export function limitOfRoutes({ settings, serving }: AppSnapshot, routes: (Route | undefined)[]): BodyLimit {
  const bytes = Math.max(...routes.map((route) => route?.bodyLimit ?? settings.limits.body))
  return { bytes, hasHint: serving.dev !== undefined }
}

/** Where rules choose among routes, the body is read up to the largest of their limits, since a rule may need it. */
export function bodyLimitOf({ snapshot, match, host, verb, url }: RequestState): BodyLimit {
  if (!match?.entry.route.when) return limitOfRoutes(snapshot, [match?.entry.route])
  const candidates = findAll(host.host.tree, verb, url.segments)
  return limitOfRoutes(
    snapshot,
    candidates.map(({ entry }) => entry.route),
  )
}

export function checkBodySize(state: RequestState, route: Route): HttpError | undefined {
  const limit = limitOfRoutes(state.snapshot, [route])
  const size = state.rawBody?.length ?? Number(state.request.headers['content-length'] ?? 0)
  return Math.max(size, state.extras.unpackedSize ?? 0) > limit.bytes ? tooLarge(limit) : undefined
}

/** Reads a whole body, and stops as soon as it is known to be past the limit. */
export function readBody({ headers }: FastifyRequest, payload: Readable, limit: BodyLimit): Promise<Buffer> {
  if (Number(headers['content-length']) > limit.bytes) return Promise.reject(tooLarge(limit))
  return new Promise((resolve, reject) => {
    let body = Buffer.alloc(0)
    let length = 0
    // One growing buffer: a list of chunks would cost far more than the limit when they come a byte at a time.
    const onData = (data: Buffer | string): void => {
      const chunk = typeof data === 'string' ? Buffer.from(data) : data
      const needed = length + chunk.length
      if (needed > limit.bytes) {
        payload.off('data', onData)
        return reject(tooLarge(limit))
      }
      if (needed > body.length) body = Buffer.concat([body], Math.min(limit.bytes, Math.max(needed, body.length * 2)))
      length += chunk.copy(body, length)
    }
    // A hook may have paused it.
    payload.on('data', onData).resume()
    payload.on('end', () => resolve(body.subarray(0, length)))
    payload.on('error', (cause) => reject(new HttpError(400, 'The body was cut short.', { cause })))
  })
}
