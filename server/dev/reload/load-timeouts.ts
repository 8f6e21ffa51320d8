import { problem, type SourceLocation } from '../../../conventions/problems.js'
import type { Project } from '../../app/project.js'

const TIMEOUT_MS = 10_000

interface Wait {
  since: number
  abandon: () => void
}

/** Waits for the app's code to load, but not for ever: an `await` that never ends must not stop the server. */
export class LoadTimeouts {
  /** Called when a load that timed out settles after all. */
  onLate: ((file: string) => void) | undefined
  readonly #waits = new Set<Wait>()
  readonly #timedOut = new WeakSet<Promise<unknown>>()

  constructor(private readonly project: Project) {}

  /** Settles as `loading` does, or rejects with a problem at `location` on a timeout. */
  async wait<T>(location: SourceLocation, loading: Promise<T>): Promise<T> {
    if (this.#timedOut.has(loading)) throw this.#timeoutError(location)
    const wait: Wait = { since: performance.now(), abandon: () => {} }
    const abandoned = new Promise<never>((_resolve, reject) => {
      wait.abandon = () => reject(this.#timeoutError(location))
    })
    const timer = setTimeout(() => {
      this.#markTimedOut(location, loading)
      wait.abandon()
    }, TIMEOUT_MS)
    this.#waits.add(wait)
    try {
      return await Promise.race([loading, abandoned])
    } finally {
      clearTimeout(timer)
      this.#waits.delete(wait)
    }
  }

  /** Stops waiting for the loads that began between these two times. */
  abandon(from: number, to: number): void {
    for (const { since, abandon } of this.#waits) if (since >= from && since <= to) abandon()
  }

  #markTimedOut({ file }: SourceLocation, loading: Promise<unknown>): void {
    this.#timedOut.add(loading)
    void Promise.allSettled([loading]).then(() => {
      if (this.#timedOut.delete(loading)) this.onLate?.(file)
    })
  }

  #timeoutError(location: SourceLocation): Error {
    const subject = location.keys
      ? "The config's setup(), or a plugin that it adds,"
      : 'This module, or one that it imports,'
    const message = `${subject} has not finished after ${TIMEOUT_MS / 1000} seconds.`
    return this.project.error([problem('load-failed', location, message, 'Look for an "await" that never ends.')])
  }
}
