import type { Callback } from '../library.js'

/**
 * Work that yields each promise it must wait for, and is resumed with the result. Templates compile to this and not to
 * async functions, so that the same code can also run synchronously, and a page that waits for nothing makes no promise.
 */
export type Steps<T = string> = Generator<Promise<unknown>, T, unknown>

/** Gives a promise only if the work has to wait. */
export function run<T>(steps: Steps<T>): T | Promise<T> {
  const step = steps.next()
  return step.done ? step.value : finish(steps, step)
}

async function finish<T>(steps: Steps<T>, step: IteratorResult<Promise<unknown>, T>): Promise<T> {
  while (!step.done) {
    step = await step.value.then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    )
  }
  return step.value
}

/** For callers that cannot wait. A promise becomes an error inside the template, which adds its location. */
export function runSync<T>(steps: Steps<T>, caller: string, fix: string): T {
  let step = steps.next()
  while (!step.done) {
    handled(step.value)
    step = steps.throw(new Error(`This is asynchronous, and ${caller} cannot wait for it. ${fix}`))
  }
  return step.value
}

/** Keeps a promise that nothing is waiting for yet from ending the process when it rejects. */
export function handled<T>(value: T): T {
  if (value instanceof Promise) value.catch(() => {})
  return value
}

/** Gives the outcome to a callback: at once, unless the work has to wait. */
export function toCallback<T>(start: () => Steps<T>, callback: Callback<T>): void {
  let result: T | Promise<T>
  try {
    result = run(start())
  } catch (error) {
    return callback(error)
  }
  if (result instanceof Promise) result.then((value) => callback(null, value), callback)
  else callback(null, result)
}

/** Waits for the first call of the callback that `start` is given. One that comes at once needs no promise. */
export function* fromCallback<T>(start: (done: Callback<T>) => unknown): Steps<T> {
  let outcome: { error: unknown; value?: T } | undefined
  let resume: (() => void) | undefined
  const done: Callback<T> = (error, value) => {
    outcome ??= { error, value }
    resume?.()
  }
  const result = start(done)
  // An async function that throws never calls back.
  if (result instanceof Promise)
    result.catch((error) => done(error || new Error('A promise was rejected with no reason.')))
  if (!outcome) yield new Promise<void>((resolve) => (resume = resolve))
  if (outcome!.error) throw outcome!.error
  return outcome!.value as T
}
