// eslint-disable-next-line no-restricted-syntax -- The pause between two looks.
import { setTimeout as pause } from 'node:timers/promises'

const PATIENCE_MS = 30_000

/** Polls until `look` gives something truthy, and gives that. `describe` says what was seen if it never does. */
export async function until(look, describe = () => String(look)) {
  const deadline = Date.now() + PATIENCE_MS
  while (Date.now() < deadline) {
    const found = await look()
    if (found) return found
    await pause(10)
  }
  throw new Error(`Gave up waiting for ${describe()}`)
}
