import { failedCheck, failedRestCheck, splitSegment } from '../patterns/match.js'
import { isRest, printPath, slotsOf, type Path } from '../patterns/paths.js'

/** Why a path does not match a URL. */
interface Mismatch {
  kind: 'value' | 'too-few' | 'too-many'
  reason: string
}

export interface Comparison {
  /** How many of the path's literal segments the URL has. */
  literals: number
  /** How many of the URL's segments are past the path's end: all of them, if it has no literal and does not match. */
  unrelated: number
  mismatch?: Mismatch
}

function badValue(reason: string): Mismatch {
  return { kind: 'value', reason }
}

function mismatchAt(path: Path, segments: readonly string[], index: number): Mismatch | undefined {
  const segment = path[index]!
  const text = segments[index]
  if (typeof segment === 'string') return undefined
  if (segment.kind === 'rest') {
    const failed = failedRestCheck(segment.slot, segments.slice(index))
    return failed && badValue(`"${segment.slot.name}" must ${failed.expected}`)
  }
  if (text === undefined) {
    const missing = slotsOf(path.slice(index).filter((later) => !isRest(later)))
    const names = missing.map(({ name }) => `"${name}"`).join(' and ')
    return { kind: 'too-few', reason: `too few segments: it also needs ${names}` }
  }
  if (segment.kind === 'mixed') {
    const shape = printPath([segment], ({ name }) => `:${name}`).slice(1)
    return splitSegment(segment.parts, text) ? undefined : badValue(`${JSON.stringify(text)} does not fit ${shape}`)
  }
  const failed = failedCheck(segment.slot.checks, text)
  return failed && badValue(`"${segment.slot.name}" must ${failed.expected}, but is ${JSON.stringify(text)}`)
}

function mismatchOf(path: Path, segments: readonly string[]): Mismatch | undefined {
  for (const index of path.keys()) {
    const mismatch = mismatchAt(path, segments, index)
    if (mismatch) return mismatch
  }
  if (segments.length <= path.length || isRest(path.at(-1))) return undefined
  return { kind: 'too-many', reason: `too many segments: nothing takes /${segments.slice(path.length).join('/')}` }
}

/** Returns `undefined` for an unrelated path: one whose literals differ, or that has no literal and another length. */
function compare(path: Path, segments: readonly string[]): Comparison | undefined {
  if (path.some((segment, index) => typeof segment === 'string' && segment !== segments[index])) return undefined
  const literals = path.filter((segment) => typeof segment === 'string').length
  const mismatch = mismatchOf(path, segments)
  if (literals === 0 && mismatch && path.length !== segments.length) return undefined
  if (literals === 0 && mismatch) return { literals, mismatch, unrelated: segments.length }
  return { literals, mismatch, unrelated: mismatch?.kind === 'too-many' ? segments.length - path.length : 0 }
}

/** How the closest of one route's paths compares with a URL. */
export function closest(paths: Path[], segments: readonly string[]): Comparison | undefined {
  const all = paths.flatMap((path) => compare(path, segments) ?? [])
  const withMismatch = (kind?: Mismatch['kind']): Comparison | undefined =>
    all.find(({ mismatch }) => mismatch?.kind === kind)
  return withMismatch(undefined) ?? withMismatch('value') ?? withMismatch('too-few') ?? all.at(-1)
}
