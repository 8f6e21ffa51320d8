import { failedCheck, failedRestCheck, splitSegment } from '../patterns/match.js'
import { isRest, printPath, slotsOf, type Path } from '../patterns/paths.js'

export interface Comparison {
  /** How many of the path's literal segments the URL has. */
  literals: number
  /** Why the path does not take the URL. Missing if it does. */
  reason?: string
  /** The path is only the start of the URL, which says little. */
  tooShort?: boolean
}

/** Compares a path with a URL's segments. Gives nothing if a literal differs, since that path was never a candidate. */
export function compare(path: Path, segments: readonly string[]): Comparison | undefined {
  if (path.some((segment, index) => typeof segment === 'string' && segment !== segments[index])) return undefined
  const literals = path.filter((segment) => typeof segment === 'string').length
  for (const [index, segment] of path.entries()) {
    if (typeof segment === 'string') continue
    if (segment.kind === 'rest') {
      const failed = failedRestCheck(segment.slot, segments.slice(index))
      return { literals, reason: failed && `"${segment.slot.name}" must ${failed.wants}` }
    }
    const text = segments[index]
    if (text === undefined) {
      const names = slotsOf(path.slice(index).filter((later) => !isRest(later))).map(({ name }) => `"${name}"`)
      return { literals, reason: `too few segments: it also needs ${names.join(' and ')}` }
    }
    if (segment.kind === 'mixed') {
      const shape = printPath([segment], ({ name }) => `:${name}`).slice(1)
      if (!splitSegment(segment.parts, text))
        return { literals, reason: `${JSON.stringify(text)} does not fit ${shape}` }
      continue
    }
    const failed = failedCheck(segment.slot.checks, text)
    if (failed)
      return { literals, reason: `"${segment.slot.name}" must ${failed.wants}, but is ${JSON.stringify(text)}` }
  }
  if (segments.length === path.length) return { literals }
  return {
    literals,
    tooShort: true,
    reason: `too many segments: nothing takes /${segments.slice(path.length).join('/')}`,
  }
}

/** The URL that a path would have, with the request's own segments in its parameters. */
export function likeliestUrl(path: Path, segments: readonly string[]): string {
  const parts = path.map((segment, index) => {
    if (typeof segment === 'string') return segment
    return isRest(segment)
      ? segments.slice(index).join('/')
      : (segments[index] ?? printPath([segment], ({ name }) => `:${name}`).slice(1))
  })
  return `/${parts.filter(Boolean).join('/')}`
}
