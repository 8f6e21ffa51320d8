import { createHash } from 'node:crypto'
import { closeSync, openSync, readSync, type Stats } from 'node:fs'
import { statOf } from './paths.js'

export const HASH_LENGTH = 12
const CHUNK_BYTES = 256 * 1024
const MAX_FILES = 10_000
/** Two writes this close can get the same time: on a disk that keeps fractions of a second, and on one that does not. */
const [FINE_GRAIN_MS, COARSE_GRAIN_MS] = [50, 2000]

const known = new Map<string, { stamp: string; hash: string }>()

/** A short hash of a file's bytes as they are now, or nothing if it cannot be read. It is read again only after a change. */
export function contentHash(file: string): string | undefined {
  const stats = statOf(file)
  if (!stats?.isFile()) return undefined
  // A copy can keep a file's size and `mtime`, but not its `ctime`.
  const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`
  const earlier = known.get(file)
  if (earlier?.stamp === stamp) return earlier.hash
  const mayKeep = !hasJustChanged(stats)
  const hash = readHash(file)
  if (known.size >= MAX_FILES) known.clear()
  if (hash && mayKeep) known.set(file, { stamp, hash })
  return hash
}

function hasJustChanged({ ctimeMs }: Stats): boolean {
  return Math.abs(Date.now() - ctimeMs) < (ctimeMs % 1000 === 0 ? COARSE_GRAIN_MS : FINE_GRAIN_MS)
}

function readHash(file: string): string | undefined {
  const hash = createHash('sha256')
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES)
  let descriptor: number | undefined
  try {
    descriptor = openSync(file, 'r')
    for (let length; (length = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length))
    return hash.digest('hex').slice(0, HASH_LENGTH)
  } catch {
    return undefined
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}
