import cluster, { type Worker } from 'node:cluster'

const FIRST_PAUSE_MS = 100
const LONGEST_PAUSE_MS = 30_000
/** A worker that lives this long had no trouble starting. */
const STEADY_MS = 10_000

/** Keeps `amount` workers running. The first starts alone, so that an app's problems are printed once. */
export function superviseWorkers(amount: number): void {
  const workers = new Set<Worker>()
  let hasServed = false
  let stopping = false

  const fork = (pause: number): void => {
    if (stopping) return
    const worker = cluster.fork()
    const born = Date.now()
    workers.add(worker)
    // A message to a worker that has just died fails, and its exit is handled below.
    worker.on('error', () => {})
    worker.once('listening', () => {
      if (hasServed) return
      hasServed = true
      for (let started = 1; started < amount; started++) fork(0)
    })
    worker.once('exit', (code, signal) => {
      workers.delete(worker)
      if (stopping && workers.size === 0) process.exit(0)
      if (stopping) return
      if (!hasServed) process.exit(code || 1)
      const next = Date.now() - born > STEADY_MS ? 0 : Math.min(LONGEST_PAUSE_MS, pause * 2 || FIRST_PAUSE_MS)
      const msg = `Worker ${worker.process.pid} ended with ${signal ?? code}. Starting another in ${next} ms`
      process.stdout.write(`${JSON.stringify({ level: 50, time: Date.now(), pid: process.pid, msg })}\n`)
      setTimeout(() => fork(next), next)
    })
  }

  const stop = (): void => {
    stopping = true
    if (workers.size === 0) process.exit(0)
    for (const worker of workers) worker.process.kill('SIGTERM')
  }
  process.on('SIGTERM', stop).on('SIGINT', stop)
  fork(0)
}
