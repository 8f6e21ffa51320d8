// These replace `await` where a value is usually ready, so that a request with no async step creates no promise.

export type Awaitable<T> = T | PromiseLike<T>

export function isPromise<T>(value: Awaitable<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function'
}

export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value)
}

export function attempt<T>(work: () => Awaitable<T>, recover: (error: unknown) => Awaitable<T>): Awaitable<T> {
  let value: Awaitable<T>
  try {
    value = work()
  } catch (error) {
    return recover(error)
  }
  return isPromise(value) ? Promise.resolve(value).catch(recover) : value
}

/** Visits the items in order, and returns the first result that is not `undefined`. */
export function firstOf<T, U>(
  items: readonly T[],
  visit: (item: T) => Awaitable<U | undefined>,
  start = 0,
): Awaitable<U | undefined> {
  for (let index = start; index < items.length; index++) {
    const result = visit(items[index] as T)
    if (isPromise(result)) {
      return andThen(result, (value) => (value === undefined ? firstOf(items, visit, index + 1) : value))
    }
    if (result !== undefined) return result
  }
  return undefined
}
