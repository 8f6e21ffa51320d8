import type { Block } from '../definitions/blocks.js'
import { readValues } from '../patterns/match.js'
import { slotsOf } from '../patterns/paths.js'
import { serves, type HostChoice } from './hosts.js'
import { hasLiteralPrefix, pathsOfPrefix } from './placement.js'
import type { RouteTable } from './table.js'
import { findAll, type Node } from './tree.js'

/** The innermost block whose own literal prefix or subdomain matches a URL that no route answers, and its parameters. */
export function blockOfMiss(
  { blocks }: RouteTable,
  { host, label }: HostChoice,
  segments: readonly string[],
): [Block, Record<string, string>] {
  let best: [Block, Record<string, string>] = [blocks[0]!, {}]
  let bestScore = -1
  for (const block of blocks) {
    const ownSubdomain = block.subdomain !== block.lineage.at(-2)?.subdomain
    if (!(hasLiteralPrefix(block) || ownSubdomain) || !serves(host, block)) continue
    for (const prefix of pathsOfPrefix(block)) {
      const fits =
        prefix.length <= segments.length &&
        prefix.every((segment, index) => typeof segment !== 'string' || segment === segments[index])
      const values = fits && readValues(prefix, segments)
      const score = prefix.length * blocks.length + block.lineage.length
      if (!values || score <= bestScore) continue
      const params = Object.fromEntries(slotsOf(prefix).map(({ name }, index) => [name, String(values[index])]))
      if (block.subdomain?.kind === 'parameter' && label) params[block.subdomain.name] = label
      best = [block, { ...block.defaults, ...params }]
      bestScore = score
    }
  }
  return best
}

/** The verbs that a URL has routes for, as `Allow` lists them, without one whose routes were all tried and refused. */
export function allowedVerbs(tree: Node, segments: readonly string[], tried: string): string[] {
  const verbs = new Set(findAll(tree, undefined, segments).map(({ entry }) => entry.verb))
  for (const verb of ['*', tried, tried === 'HEAD' ? 'GET' : tried]) verbs.delete(verb)
  if (verbs.has('GET')) verbs.add('HEAD')
  return verbs.size > 0 ? [...verbs.add('OPTIONS')].sort() : []
}
