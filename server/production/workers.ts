import cluster, { type Worker } from 'node:cluster'
import { CLEAN_UP_MS, FINISH_MS, STOP_SIGNALS } from './shutdown.js'

const FIRST_PAUSE_MS = 100
const MAX_PAUSE_MS = 30_000
/** A worker that lives this long had no trouble starting. */
const STEADY_MS = 10_000
/** A worker ends itself sooner, unless its event loop is stuck. */
const KILL_AFTER_MS = FINISH_MS + CLEAN_UP_MS + 1000
const PINO_ERROR_LEVEL = 50

/** Keeps `amount` workers running. The first starts alone, so that an app's problems are printed once. */
export function superviseWorkers(amount: number): void {
  const supervisor = new Supervisor(amount)
  for (const signal of STOP_SIGNALS) process.on(signal, () => supervisor.stop())
  supervisor.fork(0)
}

class Supervisor {
  readonly #workers = new Set<Worker>()
  #hasServed = false
  #isStopping = false

  constructor(private readonly amount: number) {}

  /** `pause` is how long this worker was waited with, after the one before it died. */
  fork(pause: number): void {
    if (this.#isStopping) return
    const worker = cluster.fork()
    const born = Date.now()
    this.#workers.add(worker)
    // A message to a worker that has just died fails, and its exit is handled below.
    worker.on('error', () => {})
    worker.once('listening', () => this.#forkTheRest())
    worker.once('exit', () => {
      const doubled = Math.min(MAX_PAUSE_MS, Math.max(FIRST_PAUSE_MS, pause * 2))
      this.#replace(worker, Date.now() - born > STEADY_MS ? 0 : doubled)
    })
  }

  stop(): void {
    this.#isStopping = true
    this.#exitIfDone()
    this.#signalAll('SIGTERM')
    setTimeout(() => this.#signalAll('SIGKILL'), KILL_AFTER_MS)
  }

  #forkTheRest(): void {
    if (this.#hasServed) return
    this.#hasServed = true
    for (let started = 1; started < this.amount; started++) this.fork(0)
  }

  #replace(worker: Worker, pause: number): void {
    this.#workers.delete(worker)
    if (this.#isStopping) return this.#exitIfDone()
    const { pid, exitCode, signalCode } = worker.process
    if (!this.#hasServed) process.exit(exitCode || 1)
    logError(`Worker ${pid} ended with ${signalCode ?? exitCode}. Starting another in ${pause} ms`)
    setTimeout(() => this.fork(pause), pause)
  }

  #signalAll(signal: NodeJS.Signals): void {
    for (const worker of this.#workers) worker.process.kill(signal)
  }

  #exitIfDone(): void {
    if (this.#workers.size === 0) process.exit(0)
  }
}

/** In the workers' format, without loading their logger. */
function logError(msg: string): void {
  const line = { level: PINO_ERROR_LEVEL, time: Date.now(), pid: process.pid, msg }
  process.stdout.write(`${JSON.stringify(line)}\n`)
}
