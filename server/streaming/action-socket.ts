import { setImmediate as nextTurn } from 'node:timers/promises'
import type * as Ws from 'ws'
import { andThen, attempt } from '../../support/awaitable.js'
import { once, requirePackage } from '../../support/require.js'
import type { Untyped } from '../api/helpers.js'

interface Supervision {
  onClose(): void
  /** Gets what the action or one of its listeners throws. */
  onError(error: unknown): void
  maxHeldBytes: number
}

export interface ActionSocket extends Ws.WebSocket {
  run(action: (socket: Ws.WebSocket) => unknown, supervision: Supervision): void
}

type Handler = (...args: never[]) => unknown

/** What each held message counts for beside its bytes, so that empty ones cannot pile up. */
const MESSAGE_OVERHEAD = 256

/** A `ws` socket that holds events until the action listens for them, and catches what its listeners throw. */
export const actionSocketClass = once((): typeof Ws.WebSocket => {
  const { WebSocket } = requirePackage<typeof Ws>('ws')

  class Socket extends WebSocket implements ActionSocket {
    readonly #held: unknown[][] = []
    readonly #guarded = new WeakMap<object, Handler>()
    #heldBytes = 0
    #heldClose: unknown[] | undefined
    #supervision: Supervision | undefined
    #hasReturned = false
    #isFlushing = false

    run(action: (socket: Ws.WebSocket) => unknown, supervision: Supervision): void {
      this.#supervision = supervision
      void andThen(
        attempt(() => action(this), supervision.onError),
        () => {
          this.#hasReturned = true
          void this.#flush()
        },
      )
    }

    override emit(event: string | symbol, ...args: unknown[]): boolean {
      const isEarly = this.#held.length > 0 || this.listenerCount(event) === 0
      if (event === 'message' && isEarly) this.#hold(args)
      else if (event === 'close') {
        this.#supervision?.onClose()
        this.#heldClose = args
        void this.#flush()
      } else this.#deliver(event, args)
      return true
    }

    // `once` and `addEventListener` come through here too.
    override on(event: string | symbol, listener: Handler): this {
      if (this.#held.length > 0 || this.#heldClose) void this.#flush()
      return super.on(event, listener as () => void)
    }

    // `ws` calls these handlers, and those of `onmessage`, without passing their promises on.
    override addEventListener(type: Untyped, handler: Untyped, options?: Ws.WebSocket.EventListenerOptions): void {
      const listener: Handler = handler.handleEvent?.bind(handler) ?? handler
      if (!this.#guarded.has(handler)) this.#guarded.set(handler, (...args) => this.#call(listener, args))
      super.addEventListener(type, this.#guarded.get(handler) as () => void, options)
    }

    override removeEventListener(type: Untyped, handler: Untyped): void {
      super.removeEventListener(type, this.#guarded.get(handler) ?? handler)
    }

    #deliver(event: string | symbol, args: unknown[]): void {
      for (const listener of this.rawListeners(event)) this.#call(listener as Handler, args)
    }

    #call(listener: Handler, args: unknown[]): void {
      void attempt(
        () => Reflect.apply(listener, this, args) as unknown,
        (error) => this.#supervision?.onError(error),
      )
    }

    #hold(args: unknown[]): void {
      this.#held.push(args)
      this.#heldBytes += MESSAGE_OVERHEAD + ((args[0] as Buffer).byteLength ?? 0)
      if (this.#heldBytes <= this.#supervision!.maxHeldBytes) return
      this.pause()
      void this.#flush()
    }

    /** One message a turn, so that `await once(socket, 'message')` in a loop gets each. */
    async #flush(): Promise<void> {
      if (this.#isFlushing) return
      this.#isFlushing = true
      await nextTurn()
      while (this.#held.length > 0 && this.listenerCount('message') > 0) {
        this.#deliver('message', this.#held.shift()!)
        await nextTurn()
      }
      this.#isFlushing = false
      // An action that has returned without listening only sends, and its client must not be blocked for ever.
      const isFull = this.#heldBytes > this.#supervision!.maxHeldBytes
      if (isFull && this.#hasReturned) this.#held.length = 0
      if (this.#held.length === 0) {
        if (isFull) this.resume()
        this.#heldBytes = 0
      }
      const closeArgs = this.#heldClose
      if (!closeArgs || (this.listenerCount('close') === 0 && !this.#hasReturned)) return
      this.#heldClose = undefined
      this.#deliver('close', closeArgs)
    }
  }
  return Socket
})
