// `body: Readable`: the action reads the request's body itself, as it arrives.
import { finished, Readable, Transform } from 'node:stream'
import { findAll } from '../../conventions/router/tree.js'
import { hasInput } from '../../conventions/table/route.js'
import { limitOfRoutes, tooLarge } from '../request/body/read.js'
import type { RequestState } from '../request/state.js'
import { HttpError } from '../response/http-error.js'

/** How long an action gets to deal with a failed upload, before the request fails without it. */
const GRACE_MS = 1000

/** Whether every route that could take this request streams its body. */
export function streamsBody({ match, host, verb, url }: RequestState): boolean {
  if (!match || !hasInput(match.entry.route, 'upload')) return false
  const routes = findAll(host.host.tree, verb, url.segments).map(({ entry }) => entry.route)
  const last = routes.findIndex(({ when }) => !when)
  return routes.slice(0, last === -1 ? undefined : last + 1).every((route) => hasInput(route, 'upload'))
}

/** The stream that the action gets. It fails with a 413 past the route's limit, and with a 400 if the client leaves. */
export function openUpload(state: RequestState): Readable {
  const { extras, rawBody, match, snapshot, reply } = state
  const source = extras.unreadBody
  // A forward or a rule has led here from a route that needed the body whole.
  if (!source) return Readable.from(rawBody?.length ? [rawBody] : [], { objectMode: false })

  const limit = limitOfRoutes(snapshot, [match!.entry.route])
  let length = 0
  const body = new Transform({
    transform: (chunk: Buffer, _encoding, done) =>
      done((length += chunk.length) > limit.bytes ? tooLarge(limit) : null, chunk),
  })
  // `pipe()` passes no errors on, so an action that waits for its destination would wait for ever.
  extras.uploadFailure = new Promise((_resolve, reject) => {
    body.on('error', (error) => setTimeout(reject, GRACE_MS, error).unref())
  })
  extras.uploadFailure.catch(() => {})
  finished(source, { writable: false }, (cause) => {
    if (cause) body.destroy(new HttpError(400, 'The body was cut short.', { cause }))
  })
  // A client that is still sending may not read the response until it has finished.
  finished(reply.raw, () => {
    if (body.destroyed || !body.readableDidRead) source.unpipe(body).resume()
  })
  return source.pipe(body)
}
