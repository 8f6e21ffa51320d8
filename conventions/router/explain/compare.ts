import { failedCheck, failedRestCheck, splitSegment } from '../patterns/match.js'
import { isRest, printPath, slotsOf, type Path } from '../patterns/paths.js'

/** Why a path does not take a URL. */
interface Misfit {
  kind: 'value' | 'too-few' | 'too-many'
  reason: string
}

export interface Comparison {
  /** How many of the path's literal segments the URL has. */
  literals: number
  /** How many of the URL's segments lie past the path's end. All count, if it has no literal and does not fit. */
  unrelated: number
  misfit?: Misfit
}

function badValue(reason: string): Misfit {
  return { kind: 'value', reason }
}

function misfitAt(path: Path, segments: readonly string[], index: number): Misfit | undefined {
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

function misfitOf(path: Path, segments: readonly string[]): Misfit | undefined {
  for (const index of path.keys()) {
    const misfit = misfitAt(path, segments, index)
    if (misfit) return misfit
  }
  if (segments.length <= path.length || isRest(path.at(-1))) return undefined
  return { kind: 'too-many', reason: `too many segments: nothing takes /${segments.slice(path.length).join('/')}` }
}

/** Gives nothing for a path that was never a candidate: a literal differs, or it has neither a literal nor the length. */
function compare(path: Path, segments: readonly string[]): Comparison | undefined {
  if (path.some((segment, index) => typeof segment === 'string' && segment !== segments[index])) return undefined
  const literals = path.filter((segment) => typeof segment === 'string').length
  const misfit = misfitOf(path, segments)
  if (literals === 0 && misfit && path.length !== segments.length) return undefined
  if (literals === 0 && misfit) return { literals, misfit, unrelated: segments.length }
  return { literals, misfit, unrelated: misfit?.kind === 'too-many' ? segments.length - path.length : 0 }
}

/** How the closest of one route's paths compares with a URL. */
export function closest(paths: Path[], segments: readonly string[]): Comparison | undefined {
  const all = paths.flatMap((path) => compare(path, segments) ?? [])
  const withMisfit = (kind?: Misfit['kind']): Comparison | undefined => all.find(({ misfit }) => misfit?.kind === kind)
  return withMisfit(undefined) ?? withMisfit('value') ?? withMisfit('too-few') ?? all.at(-1)
}
