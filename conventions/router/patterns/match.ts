import type { Check, Path, Slot } from './paths.js'

/** A parameter's text. A catch-all keeps its segments apart, since one of them may hold a decoded slash. */
export type Value = string | string[]

// Checked parameters that share a segment can need a try for every pair of positions. Past this many, it is no match.
const MAX_TRIES = 10_000

export function failedCheck(checks: readonly Check[], value: string): Check | undefined {
  for (const check of checks) if (!check.test(value)) return check
  return undefined
}

export function failedRestCheck(slot: Slot, items: string[]): Check | undefined {
  const failed = slot.itemChecks?.find((check) => !items.every((item) => check.test(item)))
  return failed ?? (slot.checks.length > 0 ? failedCheck(slot.checks, items.join('/')) : undefined)
}

/** The values of a path's parameters, in order, for segments whose literals and number are known to fit. */
export function readValues(path: Path, segments: readonly string[]): Value[] | undefined {
  const values: Value[] = []
  for (let index = 0; index < path.length; index++) {
    const segment = path[index]!
    if (typeof segment === 'string') continue
    if (segment.kind === 'parameter') {
      if (failedCheck(segment.slot.checks, segments[index]!)) return undefined
      values.push(segments[index]!)
    } else if (segment.kind === 'rest') {
      const items = segments.slice(index)
      if (failedRestCheck(segment.slot, items)) return undefined
      values.push(items)
    } else {
      const found = splitSegment(segment.parts, segments[index]!)
      if (!found) return undefined
      values.push(...found)
    }
  }
  return values
}

/** Cuts a segment into its parameters. Earlier ones take as little as they can. */
export function splitSegment(parts: readonly (string | Slot)[], text: string): string[] | undefined {
  const values: string[] = []
  // An unchecked parameter that fails from one position fails from all later ones, which keeps this linear.
  const failsFrom = parts.map(() => Infinity)
  let tries = 0

  const fit = (index: number, start: number): boolean => {
    const part = parts[index]
    if (part === undefined) return start === text.length
    if (typeof part === 'string') return text.startsWith(part, start) && fit(index + 1, start + part.length)
    if (start >= failsFrom[index]!) return false
    const checked = part.checks.length > 0
    for (let end = nextEnd(index, start + 1); end !== -1 && tries < MAX_TRIES; end = nextEnd(index, end + 1)) {
      if (checked) tries++
      else if (end > failsFrom[index]!) break
      const value = text.slice(start, end)
      if (splitsCharacter(text, end) || (checked && failedCheck(part.checks, value))) continue
      values.push(value)
      if (fit(index + 1, end)) return true
      values.pop()
    }
    if (!checked) failsFrom[index] = start
    return false
  }

  const nextEnd = (index: number, from: number): number => {
    const next = parts[index + 1]
    if (from > text.length) return -1
    if (next === undefined) return text.length
    return typeof next === 'string' ? text.indexOf(next, from) : from
  }

  return fit(0, 0) ? values : undefined
}

function splitsCharacter(text: string, at: number): boolean {
  return (text.charCodeAt(at) & 0xfc00) === 0xdc00
}
