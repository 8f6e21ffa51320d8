import type { Dictionary } from '../../support/values.js'
import type { Block } from '../routes-file/blocks.js'
import { hasLiteralPrefix, pathsOfPrefix } from '../table/placement.js'
import type { RouteTable } from '../table/table.js'
import { serves, type Host, type HostChoice } from './hosts.js'
import { readValues } from './patterns/match.js'
import { isPlain, slotsOf, type Path } from './patterns/paths.js'
import { isLiteral } from './patterns/tokens.js'
import { findAll, type TreeNode } from './tree.js'

/** The block that an unmatched URL belongs to, with the parameters of all the prefixes that it is under. */
export function blockOfMiss(
  table: RouteTable,
  choice: HostChoice,
  segments: readonly string[],
): [Block, Dictionary<string>] {
  const [block, params] = literalBlockOf(table, choice, segments)
  return [block, { ...innerParams(table.blocks, block, choice.host, segments), ...params }]
}

/** The block that a URL is under by literal prefix and host, with the parameters of its prefix. */
export function literalBlockOf(
  { blocks }: RouteTable,
  { host, label }: HostChoice,
  segments: readonly string[],
): [Block, Dictionary<string>] {
  let best: [Block, Dictionary<string>] = [blocks[0]!, {}]
  let bestScore = -1
  for (const block of blocks) {
    const { subdomain, lineage } = block
    const hasOwnSubdomain = subdomain !== lineage.at(-2)?.subdomain
    if (!(hasLiteralPrefix(block) || hasOwnSubdomain) || !serves(host, block)) continue
    for (const prefix of pathsOfPrefix(block)) {
      // The longer prefix wins, then the deeper block, then the one that is for this host alone.
      const score = (prefix.length * blocks.length + lineage.length) * 2 + Number(subdomain?.kind !== 'any')
      const params = score > bestScore && readPrefix(prefix, segments)
      if (!params) continue
      if (subdomain?.kind === 'parameter' && label) params[subdomain.name] = label
      best = [block, { ...block.defaults, ...params }]
      bestScore = score
    }
  }
  return best
}

/** A block such as `/:lang?` takes no misses, since it would take nearly all. Its error pages still need its parameters. */
function innerParams(blocks: Block[], outer: Block, host: Host, segments: readonly string[]): Dictionary<string> {
  let best: Dictionary<string> = {}
  let bestLength = -1
  for (const block of blocks) {
    if (isLiteral(block.ownPrefix) || !block.lineage.includes(outer) || !serves(host, block)) continue
    for (const prefix of pathsOfPrefix(block)) {
      // In `/absent`, a parameter that takes any text would take the name of the missing page.
      const last = prefix.at(-1)
      if (prefix.length === segments.length && typeof last === 'object' && isPlain(last)) continue
      const params = prefix.length > bestLength && readPrefix(prefix, segments)
      if (params) [best, bestLength] = [{ ...block.defaults, ...params }, prefix.length]
    }
  }
  return best
}

/** The parameters of a prefix, if the URL starts with it. */
function readPrefix(prefix: Path, segments: readonly string[]): Dictionary<string> | undefined {
  const fits = prefix.every((segment, index) =>
    typeof segment === 'string' ? segment === segments[index] : segments[index],
  )
  const values = fits ? readValues(prefix, segments) : undefined
  return values && Object.fromEntries(slotsOf(prefix).map(({ name }, index) => [name, String(values[index])]))
}

/** The verbs for the `Allow` header. `tried` is left out, since none of its routes accepted the request. */
export function allowedVerbs(tree: TreeNode, segments: readonly string[], tried: string): string[] {
  const verbs = new Set(findAll(tree, undefined, segments).map(({ entry }) => entry.verb))
  for (const verb of ['*', tried, tried === 'HEAD' ? 'GET' : tried]) verbs.delete(verb)
  if (verbs.has('GET')) verbs.add('HEAD')
  return verbs.size > 0 ? [...verbs.add('OPTIONS')].sort() : []
}
