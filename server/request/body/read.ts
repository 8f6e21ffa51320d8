import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { findAll } from '../../../conventions/router/tree.js'
import type { Route } from '../../../conventions/table/route.js'
import { HttpError } from '../../response/http-error.js'
import type { RequestState } from '../state.js'

export function mediaTypeOf({ headers }: FastifyRequest): string {
  return (headers['content-type'] ?? '').split(';', 1)[0]!.trim().toLowerCase()
}

export function tooLarge(limit: number, when = ''): HttpError {
  return new HttpError(413, `The body is larger than ${limit} bytes${when}.`)
}

/** Where rules choose among routes, the body is read up to the largest of their limits, since a rule may need it. */
export function bodyLimitOf({ snapshot, match, host, verb, url }: RequestState): number {
  const limitOf = (route?: Route): number => route?.bodyLimit ?? snapshot.settings.limits.body
  if (!match?.entry.route.when) return limitOf(match?.entry.route)
  const candidates = findAll(host.host.tree, verb, url.segments)
  return Math.max(...candidates.map(({ entry }) => limitOf(entry.route)))
}

export function checkBodySize(state: RequestState, route: Route): HttpError | undefined {
  const limit = route.bodyLimit ?? state.snapshot.settings.limits.body
  const size = state.rawBody?.length ?? Number(state.request.headers['content-length'] ?? 0)
  return Math.max(size, state.extras.unpackedSize ?? 0) > limit ? tooLarge(limit) : undefined
}

/** Reads a whole body, and stops as soon as it is known to be past the limit. */
export function readBody({ headers }: FastifyRequest, payload: Readable, limit: number): Promise<Buffer> {
  if (Number(headers['content-length']) > limit) return Promise.reject(tooLarge(limit))
  return new Promise((resolve, reject) => {
    let body = Buffer.alloc(0)
    let length = 0
    // One growing buffer: a list of chunks would cost far more than the limit when they come a byte at a time.
    const onData = (data: Buffer | string): void => {
      const chunk = typeof data === 'string' ? Buffer.from(data) : data
      const needed = length + chunk.length
      if (needed > limit) {
        payload.off('data', onData)
        return reject(tooLarge(limit))
      }
      if (needed > body.length) body = Buffer.concat([body], Math.min(limit, Math.max(needed, body.length * 2)))
      length += chunk.copy(body, length)
    }
    // A hook may have paused it.
    payload.on('data', onData).resume()
    payload.on('end', () => resolve(body.subarray(0, length)))
    payload.on('error', (cause) => reject(new HttpError(400, 'The body was cut short.', { cause })))
  })
}
