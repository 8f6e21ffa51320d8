import { getOrMake } from '../../support/values.js'
import { problem, type Problem } from '../problems.js'
import { constraintCheck } from '../router/patterns/checks.js'
import { readValues } from '../router/patterns/match.js'
import { expand, isPlain, type Path, type Segment, type Slot } from '../router/patterns/paths.js'
import { inlineConstraints, isLiteral, literalWords, printPattern, type Token } from '../router/patterns/tokens.js'
import { markIncomplete, type Block } from '../routes-file/blocks.js'

type PathsTest = (paths: Path[]) => boolean
type SegmentTest = (ofPrefix: Segment, ofRoute: Segment | undefined) => boolean

/** A block with a literal prefix. Routes under that prefix belong to it. */
interface PrefixBlock {
  block: Block
  covers: PathsTest
}

const prefixPaths = new WeakMap<Block, Path[]>()

export function pathsOfPrefix(block: Block): Path[] {
  let paths = prefixPaths.get(block)
  if (!paths) {
    const constraints = new Map([...Object.entries(block.constraints), ...inlineConstraints(block.prefix)])
    const slotFor = (name: string): Slot => {
      const constraint = constraints.get(name)
      return { name, checks: constraint === undefined ? [] : [constraintCheck(constraint)] }
    }
    paths = expand(block.prefix, slotFor)
    prefixPaths.set(block, paths)
  }
  return paths
}

export function hasLiteralPrefix({ ownPrefix }: Block): boolean {
  return ownPrefix.length > 0 && isLiteral(ownPrefix)
}

/** Compares whole segments, so that `/app` does not cover `/apple`. */
function prefixTest(block: Block, fits: SegmentTest): PathsTest {
  const prefixes = pathsOfPrefix(block)
  const starts = (path: Path, prefix: Path): boolean => {
    for (let index = prefix.length - 1; index >= 0; index--) if (!fits(prefix[index]!, path[index])) return false
    return true
  }
  return (paths) => {
    for (const prefix of prefixes) {
      for (const path of paths) if (starts(path, prefix)) return true
    }
    return false
  }
}

function isSameKind(ofPrefix: Segment, ofRoute: Segment | undefined): boolean {
  return typeof ofPrefix === 'string' ? ofPrefix === ofRoute : typeof ofRoute === 'object'
}

/** Tests for routes under a block's prefix, also those that spell out a constrained parameter: `/en` for `/{lang:en|de}`. */
export function reachesUnder(block: Block): PathsTest {
  return prefixTest(block, (ofPrefix, ofRoute) => {
    if (typeof ofPrefix === 'string' || typeof ofRoute !== 'string') return isSameKind(ofPrefix, ofRoute)
    return !isPlain(ofPrefix) && readValues([ofPrefix], [ofRoute]) !== undefined
  })
}

export function describeBlock({ prefix, subdomain }: Block): string {
  const parts = [prefix.length > 0 && `'${printPattern(prefix)}'`, subdomain && `on ${subdomain.text}`]
  return ['block', ...parts].filter(Boolean).join(' ')
}

/** Decides which block a route belongs to. */
export class Placement {
  readonly #prefixBlocks = new Map<Block, PrefixBlock[]>()

  constructor(
    private readonly blocks: Block[],
    private readonly problems: Problem[],
    private readonly onIncomplete = markIncomplete,
  ) {}

  /** The innermost nested block whose prefix covers the route, or else `declaringBlock`. */
  blockFor(declaringBlock: Block, paths: Path[], pattern: Token[]): Block {
    let chosen = declaringBlock
    for (const { block, covers } of this.#prefixBlocksIn(declaringBlock)) {
      if (!covers(paths)) continue
      if (block.lineage.includes(chosen)) chosen = block
      else this.#reportAmbiguity(chosen, block, pattern)
    }
    return chosen
  }

  /** The subdomain of the block that a route will belong to, when only the start of its pattern is known. */
  subdomainAt(declaringBlock: Block, start: Token[]): Block['subdomain'] {
    const prefixBlocks = this.#prefixBlocksIn(declaringBlock).filter(
      ({ block }) => block.subdomain !== declaringBlock.subdomain,
    )
    if (prefixBlocks.length === 0) return declaringBlock.subdomain
    // What follows a catch-all folder is reported later, and no prefix can depend on it.
    const rest = start.findIndex(({ kind }) => kind === 'rest')
    const paths = expand([...declaringBlock.prefix, ...(rest === -1 ? start : start.slice(0, rest))], (name) => ({
      name,
      checks: [],
    }))
    return (prefixBlocks.findLast(({ covers }) => covers(paths))?.block ?? declaringBlock).subdomain
  }

  /** Whether a nested block's prefix has these words as literal text, at least as far as the one at `index`. */
  spellsOut(declaringBlock: Block, words: string[], index: number): boolean {
    const pathsOf = (some: string[]): Path[] => pathsOfPrefix(declaringBlock).map((prefix) => [...prefix, ...some])
    return this.#prefixBlocksIn(declaringBlock).some(
      ({ covers }) => covers(pathsOf(words)) && !covers(pathsOf(words.slice(0, index))),
    )
  }

  /** Records that a route could not be created, so that its blocks are not reported as empty. */
  markLost(declaringBlock: Block, pattern: string): void {
    this.onIncomplete(declaringBlock)
    for (const { block } of this.#prefixBlocksIn(declaringBlock)) {
      if (literalWords(block.ownPrefix).every((word) => pattern.includes(word))) this.onIncomplete(block)
    }
  }

  #prefixBlocksIn(declaringBlock: Block): PrefixBlock[] {
    return getOrMake(this.#prefixBlocks, declaringBlock, () =>
      this.blocks
        .filter(
          (block) => block !== declaringBlock && block.lineage.includes(declaringBlock) && hasLiteralPrefix(block),
        )
        .map((block) => ({ block, covers: prefixTest(block, isSameKind) })),
    )
  }

  #reportAmbiguity(first: Block, second: Block, pattern: Token[]): void {
    const message = `The ${describeBlock(first)} and the ${describeBlock(second)} would both take in ${printPattern(pattern)}.`
    this.problems.push(problem('ambiguous-blocks', second.location, message, 'Nest one in the other, or merge them.'))
    this.onIncomplete(second)
  }
}
