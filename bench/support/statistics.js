export function quantile(values, fraction) {
  const sorted = values.toSorted((a, b) => a - b)
  const position = (sorted.length - 1) * fraction
  const below = sorted[Math.floor(position)]
  return below + (sorted[Math.ceil(position)] - below) * (position % 1)
}

export const median = (values) => quantile(values, 0.5)

/** Divides round by round, so that a slow spell of the machine falls on both sides of a ratio. */
export const pairedRatios = (ours, theirs) => ours.map((value, round) => value / theirs[round])

/** Gives each contender's results. The order turns about each round, so that nobody is always first. */
export async function interleave(contenders, rounds, measure) {
  const results = new Map(contenders.map((contender) => [contender, []]))
  for (let round = 0; round < rounds; round++) {
    for (const contender of round % 2 === 0 ? contenders : contenders.toReversed()) {
      results.get(contender).push(await measure(contender, round))
    }
  }
  return [...results.values()]
}
