/** Holds new requests while a swap is under way, so that none is refused and none sees half of it. */
export class RequestQueue {
  #waiting: (() => void)[] | undefined = []

  close(): void {
    this.#waiting ??= []
  }

  open(): void {
    const waiting = this.#waiting ?? []
    this.#waiting = undefined
    for (const go of waiting) go()
  }

  pass(go: () => void): void {
    if (this.#waiting) this.#waiting.push(go)
    else go()
  }
}
