import { setImmediate as nextTurn } from 'node:timers/promises'
import type { RequestQueue } from './request-queue.js'

/**
 * - `half-saved`: nothing was swapped, because a file is empty or gone.
 * - `suspicious`: the swap broke something, which may only mean that the save is not over.
 */
export type Outcome = 'done' | 'half-saved' | 'suspicious'

interface Work {
  /** With `final`, it must take the files as they are. */
  swap(paths: Set<string>, final: boolean): Promise<Outcome>
  /** Called after requests have been let through again. */
  settled(): void
}

/** How long the disk must be quiet before a file that is empty, gone or broken is believed. */
const QUIET_MS = 120
/** A disk that is never quiet must not hold requests for ever. */
const MAX_HOLD_MS = 2000

/** Turns a stream of file events into swaps, one at a time, and holds requests meanwhile. */
export class SaveQueue {
  /** The touched paths that no swap has looked at yet. */
  readonly waiting = new Set<string>()
  #isRunning = false
  #wake: (() => void) | undefined

  constructor(
    private readonly requests: RequestQueue,
    private readonly work: Work,
  ) {}

  touch(file: string): void {
    this.waiting.add(file)
    this.#wake?.()
    if (!this.#isRunning) void this.#run()
  }

  async #run(): Promise<void> {
    this.#isRunning = true
    while (this.waiting.size > 0) {
      this.requests.close()
      const deadline = performance.now() + MAX_HOLD_MS
      // The events of one save come in one turn of the loop.
      await nextTurn()
      do {
        await this.#swapOneSave()
        // The swap may have met the start of another save, and must not be served if so.
        await deliveredEvents()
      } while (this.waiting.size > 0 && performance.now() < deadline)
      this.requests.open()
      this.work.settled()
    }
    this.#isRunning = false
  }

  async #swapOneSave(): Promise<void> {
    const deadline = performance.now() + MAX_HOLD_MS
    const paths = new Set<string>()
    let outcome: Outcome
    do {
      for (const file of this.waiting) paths.add(file)
      this.waiting.clear()
      outcome = await this.work.swap(paths, false)
      if (outcome !== 'half-saved') paths.clear()
    } while (outcome !== 'done' && performance.now() < deadline && (await this.#anotherEventComes()))
    if (outcome === 'half-saved') await this.work.swap(paths, true)
  }

  async #anotherEventComes(): Promise<boolean> {
    if (this.waiting.size > 0) return true
    let timer: NodeJS.Timeout | undefined
    await new Promise<void>((resolve) => {
      timer = setTimeout(resolve, QUIET_MS)
      this.#wake = resolve
    })
    clearTimeout(timer)
    // After a busy spell, timers run before the events that came during it.
    await deliveredEvents()
    return this.waiting.size > 0
  }
}

/** Waits for the events that the system already has. One turn may end before the loop has asked for them. */
async function deliveredEvents(): Promise<void> {
  await nextTurn()
  await nextTurn()
}
