const MAX_WORD_LENGTH = 200

/** Edits between two texts, where swapping two neighbours counts as one. */
export function distance(from: string, to: string): number {
  let older: number[] = []
  let above = Array.from({ length: to.length + 1 }, (_, column) => column)
  for (let row = 1; row <= from.length; row++) {
    const costs = [row]
    for (let column = 1; column <= to.length; column++) {
      const replace = above[column - 1]! + (from[row - 1] === to[column - 1] ? 0 : 1)
      const swapped = row > 1 && column > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1]
      const swap = swapped ? older[column - 2]! + 1 : Infinity
      costs.push(Math.min(above[column]! + 1, costs[column - 1]! + 1, replace, swap))
    }
    older = above
    above = costs
  }
  return above[to.length]!
}

/** The candidates that `word` could be a typo of, nearest first. */
export function nearMisses(word: string, candidates: Iterable<string>): string[] {
  if (word.length > MAX_WORD_LENGTH) return []
  const allowed = Math.min(3, Math.max(1, Math.floor(word.length / 3)))
  return [...new Set(candidates)]
    .filter((candidate) => Math.abs(candidate.length - word.length) <= allowed)
    .map((candidate) => ({ candidate, edits: distance(word.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= allowed)
    .sort((a, b) => a.edits - b.edits)
    .map(({ candidate }) => candidate)
}

/** The fix for an unknown word: its near miss, or else `otherwise`, or else the choices. */
export function suggest(word: string, candidates: Iterable<string>, otherwise?: string): string {
  const choices = [...new Set(candidates)]
  const [nearest] = nearMisses(word, choices)
  if (nearest !== undefined) return `Did you mean "${nearest}"?`
  if (otherwise) return otherwise
  if (choices.length === 0) return 'There are none to choose from.'
  return `Choose from: ${choices.slice(0, 24).join(', ')}${choices.length > 24 ? ', and more' : ''}.`
}
