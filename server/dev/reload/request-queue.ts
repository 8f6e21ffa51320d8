/** Holds new requests during a swap, so that none is refused and none sees half of it. It starts paused. */
export class RequestQueue {
  #waiting: (() => void)[] | undefined = []

  pause(): void {
    this.#waiting ??= []
  }

  resume(): void {
    const waiting = this.#waiting ?? []
    this.#waiting = undefined
    for (const handle of waiting) handle()
  }

  /** Calls `handle` at once, or on `resume()` if the queue is paused. */
  run(handle: () => void): void {
    if (this.#waiting) this.#waiting.push(handle)
    else handle()
  }
}
