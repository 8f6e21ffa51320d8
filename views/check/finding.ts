import { distance } from '../../support/suggest.js'

/** A likely mistake in a template. */
export interface Finding {
  code: 'unknown-filter' | 'unknown-block' | 'unknown-import' | 'unknown-field'
  file: string
  line: number
  message: string
  fix: string
}

/** The candidate that `name` is most likely a typo of. Short words are too alike for an edit to mean much. */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  const allowed = name.length < 4 ? 0 : name.length < 8 ? 1 : 2
  let best: { candidate: string; edits: number } | undefined
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > allowed) continue
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits <= allowed && edits < (best?.edits ?? Infinity)) best = { candidate, edits }
  }
  return best?.candidate
}

/** `owner` is the value that lacks the name, as the template spells it. A top-level name has none. */
export function describeMissing(name: string, owner: string | undefined): string {
  return owner === undefined ? `Nothing gives this template "${name}".` : `${owner} has no "${name}".`
}
