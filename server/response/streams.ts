// A stream that the app returns belongs to its request: its errors fail that request alone, and it ends with it.
import { finished, Readable, Transform } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import { show, type Dictionary } from '../../support/values.js'
import type { RequestState } from '../request/state.js'
import { isGenerator, isResponse, type AnyGenerator } from './results.js'

export type Stream = Readable | ReadableStream | AnyGenerator

export function isStream(value: unknown): value is Stream {
  if (typeof value !== 'object' || value === null) return false
  const { pipe, on, getReader } = value as Dictionary
  return (
    (typeof pipe === 'function' && typeof on === 'function') || typeof getReader === 'function' || isGenerator(value)
  )
}

/** Takes charge of a value from the app, if it is a stream or a `Response` with one. */
export function ownStream(state: RequestState, value: unknown): void {
  const stream = isResponse(value) ? value.body : value
  if (isStream(stream)) (state.extras.streams ??= new RequestStreams()).add(stream)
}

/** The streams that the app has returned in one request, whether or not they are sent. */
export class RequestStreams {
  /** Each with its error, once it has failed. */
  readonly #streams = new Map<Stream, Error | undefined>()
  #sending: { source: Readable; body: Transform } | undefined
  #isClosed = false

  add(stream: Stream): void {
    if (this.#streams.has(stream)) return
    this.#streams.set(stream, undefined)
    // A web stream or generator keeps its error for its reader. Node's would end the process if nothing listened.
    if ('pipe' in stream) {
      finished(stream, { writable: false }, (error) => {
        if (!error || this.#isClosed) return
        this.#streams.set(stream, error)
        this.#passOnError()
      })
    }
    if (this.#isClosed) destroy(stream)
  }

  /** The bytes of one stream. They fail if it does, if it yields anything else, or if a stream piped into it fails. */
  open(stream: Stream): Readable {
    const source = toReadable(stream)
    const body = new Transform({ writableObjectMode: true, writableHighWaterMark: 1, transform: passBytes })
    this.add(source)
    this.add(body)
    this.#sending = { source, body }
    source.pipe(body)
    this.#passOnError()
    return body
  }

  errorOf(stream: Stream): Error | undefined {
    return this.#streams.get(stream)
  }

  /** Not when one is replaced, since its replacement may be reading from it. */
  close(): void {
    this.#isClosed = true
    for (const stream of this.#streams.keys()) destroy(stream)
  }

  /** `pipe()` passes no errors on, so after `ctx.output = ctx.output.pipe(gzip)` the response would wait for ever. */
  #passOnError(): void {
    if (!this.#sending) return
    const { source, body } = this.#sending
    for (const [stream, error] of this.#streams) {
      if (error && (stream === source || (stream as Readable).listenerCount('data') > 0)) body.destroy(error)
    }
  }
}

/** Resolves when a stream has bytes to read or has ended, and rejects if it fails or is destroyed first. */
export function firstBytes(body: Readable): Promise<void> {
  return new Promise((resolve, reject) => {
    body.once('readable', resolve)
    finished(body, { writable: false }, (error) => (error ? reject(error) : resolve()))
  })
}

function toReadable(stream: Stream): Readable {
  if ('pipe' in stream) return stream
  const options = { objectMode: true, highWaterMark: 1 }
  return isGenerator(stream) ? Readable.from(stream, options) : Readable.fromWeb(stream, options)
}

function passBytes(chunk: unknown, _encoding: string, done: (error: Error | null, bytes?: unknown) => void): void {
  if (typeof chunk === 'string' || chunk instanceof Uint8Array) return done(null, chunk)
  const fix = 'Turn each item into text first, as with JSON.stringify.'
  done(new TypeError(`A stream that is sent must yield text or bytes, but this one yielded ${show(chunk)}. ${fix}`))
}

function destroy(stream: Stream): void {
  // An older stream may have no `destroy`, and a locked web stream is its reader's to cancel.
  const close = async (): Promise<unknown> => {
    if ('pipe' in stream) return stream.destroy()
    return isGenerator(stream) ? stream.return(undefined) : stream.cancel()
  }
  close().catch(() => {})
}
