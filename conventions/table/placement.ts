import { getOrMake } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import { constraintCheck } from '../patterns/checks.js'
import { expand, type Path, type Slot } from '../patterns/paths.js'
import { isLiteral, literalWords, printPattern, type Token } from '../patterns/tokens.js'
import { problem, type Problem } from '../problems.js'

const prefixPaths = new WeakMap<Block, Path[]>()

/** The constraints written inside a pattern, as in `{id:[0-9]+}`. */
export function inlineConstraints(tokens: readonly Token[]): [string, string][] {
  return tokens.flatMap((token): [string, string][] => {
    if (token.kind === 'optional') return inlineConstraints(token.tokens)
    return token.kind === 'parameter' && token.constraint ? [[token.name, token.constraint]] : []
  })
}

export function pathsOfPrefix(block: Block): Path[] {
  if (!prefixPaths.has(block)) {
    const constraints = new Map([...Object.entries(block.constraints), ...inlineConstraints(block.prefix)])
    const slotFor = (name: string): Slot => ({
      name,
      checks: constraints.has(name) ? [constraintCheck(constraints.get(name)!)] : [],
    })
    prefixPaths.set(block, expand(block.prefix, slotFor))
  }
  return prefixPaths.get(block)!
}

export function hasLiteralPrefix({ ownPrefix }: Block): boolean {
  return ownPrefix.length > 0 && isLiteral(ownPrefix)
}

/** Compares whole segments, so that `/app` does not cover `/apple`. */
export function liesUnder(paths: Path[], block: Block): boolean {
  const starts = (path: Path, prefix: Path): boolean =>
    prefix.every((segment, index) =>
      typeof segment === 'string' ? segment === path[index] : typeof path[index] === 'object',
    )
  return pathsOfPrefix(block).some((prefix) => paths.some((path) => starts(path, prefix)))
}

export function describeBlock({ prefix, subdomain }: Block): string {
  const parts = [prefix.length > 0 && `'${printPattern(prefix)}'`, subdomain && `on ${subdomain.text}`]
  return ['block', ...parts].filter(Boolean).join(' ')
}

/** Decides which block a route belongs to. */
export class Placement {
  readonly #takers = new Map<Block, Block[]>()

  constructor(
    private readonly blocks: Block[],
    private readonly problems: Problem[],
  ) {}

  /** The innermost block that takes in a route of `holder`, or else `holder`. */
  blockFor(holder: Block, paths: Path[], pattern: Token[]): Block {
    const inner = getOrMake(this.#takers, holder, () =>
      this.blocks.filter((block) => block !== holder && block.lineage.includes(holder) && hasLiteralPrefix(block)),
    )
    let chosen = holder
    for (const block of inner) {
      if (!liesUnder(paths, block)) continue
      if (block.lineage.includes(chosen)) chosen = block
      else {
        const message = `The ${describeBlock(chosen)} and the ${describeBlock(block)} would both take in ${printPattern(pattern)}.`
        this.problems.push(problem('ambiguous-blocks', block.place, message, 'Nest one in the other, or merge them.'))
      }
    }
    return chosen
  }
}

/** An automatic name, from the words that a route has below its holder. The name of a block stands for its prefix. */
export function automaticName(holder: Block, block: Block, words: string[]): string {
  const taken = block === holder ? [] : literalWords(block.prefix).slice(literalWords(holder.prefix).length)
  if (!taken.every((word, index) => words[index] === word)) return [...holder.automaticName, ...words].join('.')
  return [...block.automaticName, ...words.slice(taken.length)].join('.')
}
