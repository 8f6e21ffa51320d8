// An `async *` action: it runs to its first `yield` inside the middleware, and the rest is the response's body.
import { finished, Readable } from 'node:stream'
import { setImmediate as nextTurn, setTimeout as delay } from 'node:timers/promises'
import { show } from '../../support/values.js'
import { logError } from '../loggers.js'
import type { RequestState } from '../request/state.js'
import { isEventStreamType } from '../response/headers.js'
import { HttpError } from '../response/http-error.js'
import { setOutput, setResponseHeader } from '../response/response.js'
import { ownStream } from '../response/streams.js'
import { connectionsOf } from './connections.js'
import { COMMENT, toChunk, toEvent } from './events.js'
import { abortControllerOf, isAbort } from './signal.js'

type Generator = AsyncGenerator<unknown, unknown>

const KEEP_ALIVE_MS = 15_000
/** How long a download, which its client cannot resume, may still run when the server stops. */
const GRACE_MS = 2000
/** How long a shutdown waits for a generator's `finally`, which cannot run while the generator awaits. */
const FINALLY_MS = 1000
/** A generator that never waits for I/O must still let other requests run. */
const YIELDS_PER_TURN = 100

export function isAsyncGenerator(value: unknown): value is Generator {
  return (value as Partial<Record<symbol, string>> | null | undefined)?.[Symbol.toStringTag] === 'AsyncGenerator'
}

/** Returns a stream of all that the generator yields, or else what it returned before its first `yield`. */
export async function startGenerator(state: RequestState, generator: Generator): Promise<unknown> {
  const body = new GeneratorStream(state, generator)
  ownStream(state, body)
  const first = await body.start()
  return first.done ? (first.value ?? (state.reply.hasHeader('content-type') ? '' : undefined)) : body
}

export function setGeneratorStream(state: RequestState, body: GeneratorStream): void {
  setOutput(state, body, 'text/event-stream; charset=utf-8')
  state.extras.flushesHeaders = true
  if (!body.isEventStream) return
  if (!state.reply.hasHeader('cache-control')) setResponseHeader(state, 'cache-control', 'no-cache, no-transform')
  // Otherwise nginx holds the events back.
  setResponseHeader(state, 'x-accel-buffering', 'no')
}

/** Asks the generator for a value only when the client has taken the earlier ones. */
export class GeneratorStream extends Readable {
  isEventStream = false
  readonly #abort: AbortController
  readonly #release: () => void
  #first: string | Uint8Array | undefined
  #hasStarted = false
  #isPulling = false
  #hasEnded = false
  #yields = 0
  #timer: NodeJS.Timeout | undefined

  constructor(
    private readonly state: RequestState,
    private readonly generator: Generator,
  ) {
    super()
    this.#abort = abortControllerOf(state)
    this.#release = connectionsOf(state.request.server.server).add({ state, end: () => this.#interrupt() })
  }

  /** Runs the generator to its first `yield`. */
  async start(): Promise<IteratorResult<unknown>> {
    const { signal } = this.#abort
    const aborted = new Promise<IteratorResult<unknown>>((resolve, reject) => {
      const onAbort = (): void => {
        if (this.isEventStream) resolve({ value: undefined })
        else reject(this.state.reply.raw.destroyed ? signal.reason : new HttpError(503))
      }
      if (signal.aborted) onAbort()
      else signal.addEventListener('abort', onAbort)
    })
    const first = await Promise.race([aborted, this.generator.next()])
    if (first.done) {
      // What it returned is an ordinary response, which a shutdown waits for.
      this.#release()
      return first
    }
    this.#hasStarted = true
    const type = this.state.reply.getHeader('content-type')
    this.isEventStream = type === undefined || isEventStreamType(type)
    this.#first = await this.#format(first.value)
    if (this.isEventStream && !this.#hasEnded) this.#timer = setInterval(() => this.#keepAlive(), KEEP_ALIVE_MS)
    return first
  }

  override _read(): void {
    if (!this.#isPulling) void this.#pull()
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#finish()
    done(error)
  }

  async #pull(): Promise<void> {
    this.#isPulling = true
    try {
      let wantsMore = this.#first === undefined || this.#send(this.#first)
      this.#first = undefined
      while (wantsMore && !this.#hasEnded) {
        if (++this.#yields % YIELDS_PER_TURN === 0) await nextTurn()
        const { done, value } = await this.generator.next()
        if (done) return this.#end()
        wantsMore = this.#send(await this.#format(value))
      }
    } catch (error) {
      if (this.#hasEnded) return this.#logLateError(error)
      // What it yielded before it threw still goes out.
      await nextTurn()
      this.destroy(error instanceof Error ? error : new Error(`The action threw ${show(error)}.`))
    } finally {
      this.#isPulling = false
    }
  }

  #format(value: unknown): Promise<string | Uint8Array> {
    return this.isEventStream ? toEvent(this.state, value) : toChunk(this.state, value)
  }

  /** Returns whether there is room for more. */
  #send(chunk: string | Uint8Array): boolean {
    return !this.#hasEnded && (chunk.length === 0 || this.push(chunk))
  }

  #keepAlive(): void {
    if (this.readableLength === 0 && this.#first === undefined) this.#send(COMMENT)
  }

  #end(): void {
    if (!this.#hasEnded) this.push(null)
    this.#finish()
  }

  /** An event stream ends cleanly, and its browser reconnects. Anything else is cut, so as not to pass for complete. */
  #interrupt(): void {
    const { request, reply } = this.state
    if (!this.#hasStarted) this.isEventStream = isEventStreamType(request.headers.accept)
    if (this.isEventStream) this.#end()
    // Also for an event stream, whose client may have stopped reading.
    const timer = setTimeout(() => (this.#hasStarted ? reply.raw.destroy() : this.#abort.abort()), GRACE_MS).unref()
    finished(reply.raw, () => clearTimeout(timer))
  }

  #finish(): void {
    if (this.#hasEnded) return
    this.#hasEnded = true
    this.#release()
    clearInterval(this.#timer)
    this.#abort.abort()
    const { pending } = this.state.snapshot
    pending.begin()
    const closing = this.generator.return(undefined).catch((error: unknown) => this.#logLateError(error))
    void Promise.race([closing, delay(FINALLY_MS, undefined, { ref: false })]).then(() => pending.end())
  }

  #logLateError(error: unknown): void {
    if (!isAbort(this.state, error)) logError(this.state.log, error, 'An action failed after its stream had ended')
  }
}
