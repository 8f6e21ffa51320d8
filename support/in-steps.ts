import { setImmediate as nextTurn } from 'node:timers/promises'

const ITEMS_PER_STEP = 250

/** Like `map`, but over a long list it lets the server answer requests in between. */
export async function mapInSteps<T, U>(items: Iterable<T>, change: (item: T) => U): Promise<U[]> {
  const results: U[] = []
  for (const item of items) if (results.push(change(item)) % ITEMS_PER_STEP === 0) await nextTurn()
  return results
}
