import { mapInSteps } from '../../../support/in-steps.js'
import { distance, nearMisses } from '../../../support/suggest.js'
import { kebab } from '../../names.js'
import { serves } from '../hosts.js'
import { isRest, type Path } from '../patterns/paths.js'
import { findBest, matchesVerb } from '../tree.js'
import { encodeComponent } from '../urls/query.js'
import type { UnmatchedRequest } from './request.js'

const MAX_SHOWN = 3

/** A path with the request's own segments in its parameters, if there are enough. */
function filledIn(path: Path, segments: readonly string[]): string[] | undefined {
  const filled: string[] = []
  for (const [index, segment] of path.entries()) {
    if (typeof segment === 'string') filled.push(segment)
    else if (isRest(segment)) filled.push(...segments.slice(index))
    else if (index < segments.length) filled.push(segments[index]!)
    else return undefined
  }
  return filled
}

/** The segments in kebab case, without file extensions such as `.html`. */
function normalized(segments: string[]): string[] {
  return segments.map((segment) => kebab(segment).replace(/\.(njk|html?|php)$/, ''))
}

function joined(segments: readonly string[]): string {
  return `/${segments.join('/')}`
}

/** In a long URL, a few edits could replace a whole short word, and that is not a typo. */
function keepsItsWords(asked: string[], candidate: string[]): boolean {
  const own = asked.filter((segment) => !candidate.includes(segment)).join('/')
  const other = candidate.filter((segment) => !asked.includes(segment)).join('/')
  return distance(own.toLowerCase(), other.toLowerCase()) <= Math.max(1, own.length / 2)
}

/** Existing URLs that this one could be a typo of, percent-encoded. */
export async function findNearMisses({ table, host, verb, segments }: UnmatchedRequest): Promise<string[]> {
  const present = segments.filter(Boolean)
  const asked = joined(present)
  const byText = new Map<string, string[]>()
  await mapInSteps(table.routes, (route) => {
    if (!serves(host.host, route) || !matchesVerb(route.verb, verb)) return
    for (const path of route.paths) {
      const candidate = path.some((segment) => typeof segment === 'string') && filledIn(path, present)
      if (candidate) byText.set(joined(candidate), candidate)
    }
  })
  const near = await mapInSteps(byText.keys(), (text) => nearMisses(asked, [text]))
  const typos = nearMisses(asked, near.flat())
    .map((text) => byText.get(text)!)
    .filter((candidate) => keepsItsWords(present, candidate))
  const matching = [present, ...typos, normalized(present)]
    .filter((candidate) => joined(candidate) !== joined(segments) && findBest(host.host.tree, verb, candidate))
    .map((candidate) => joined(candidate.map(encodeComponent)))
  return [...new Set(matching)].slice(0, MAX_SHOWN)
}
