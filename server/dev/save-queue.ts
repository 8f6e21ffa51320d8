import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Gate } from './gate.js'

/** Takes touched paths, and says whether what it found looks finished. With `final`, it must take it as it is. */
export type Swap = (paths: Set<string>, final: boolean) => Promise<'done' | 'half-saved' | 'suspicious'>

/** How long the disk must be quiet before a file that is empty, gone or broken is believed. */
const QUIET_MS = 120
const LONGEST_HOLD_MS = 2000

/** Turns a stream of file events into swaps, one at a time, and holds requests meanwhile. */
export class SaveQueue {
  #paths = new Set<string>()
  #running = false
  #wake: (() => void) | undefined

  constructor(
    private readonly gate: Gate,
    private readonly swap: Swap,
    private readonly settled: () => void,
  ) {}

  touch(file: string): void {
    this.#paths.add(file)
    this.#wake?.()
    if (this.#running) return
    this.#running = true
    this.gate.close()
    void this.#run()
  }

  async #run(): Promise<void> {
    const deadline = Date.now() + LONGEST_HOLD_MS
    let final = false
    // The events of one save come in one turn of the loop.
    await nextTurn()
    while (this.#paths.size > 0) {
      const paths = this.#paths
      this.#paths = new Set()
      const late = Date.now() > deadline
      const outcome = await this.swap(paths, final || late)
      if (late) break
      final = outcome !== 'done' && !(await this.#nextEvent())
      if (outcome === 'half-saved') for (const file of paths) this.#paths.add(file)
    }
    this.#running = false
    this.gate.open()
    this.settled()
    for (const file of [...this.#paths]) this.touch(file)
  }

  /** Says whether another event came before the disk went quiet. */
  async #nextEvent(): Promise<boolean> {
    if (this.#paths.size > 0) return true
    const came = await new Promise<boolean>((resolve) => {
      const timer = setTimeout(() => resolve(false), QUIET_MS)
      this.#wake = () => (clearTimeout(timer), resolve(true))
    })
    this.#wake = undefined
    return came
  }
}
