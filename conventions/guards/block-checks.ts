import { statOf } from '../../support/paths.js'
import { suggest } from '../../support/suggest.js'
import { getOrMake, groupBy } from '../../support/values.js'
import { problem, warning, within, type Problem } from '../problems.js'
import { EVERY_HOST, hostKeyOf } from '../router/hosts.js'
import { isLiteral, printPattern } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import type { MiddlewareEntry } from '../routes-file/middleware.js'
import { describeBlock, hasLiteralPrefix, reachesUnder } from '../table/placement.js'
import type { Route } from '../table/route.js'
import { checkFilters, checkWithout } from './chain-checks.js'
import { blocksOf, guardsOf } from './chains.js'
import { exceptExempts, onlyCovers } from './filters.js'
import { spellingScope, type GuardedPrefix } from './prefixes.js'

/** Finds the ways in which a guard in routes.ts could guard less than it seems to. */
export function checkBlocks(blocks: Block[], routes: Route[], prefixes: GuardedPrefix[]): Problem[] {
  const members = membersOf(blocks, routes, prefixes)
  const withMiddleware = routes.filter(({ middleware }) => middleware.length > 0)
  const declarations = [...groupBy(withMiddleware, ({ location }) => location).values()]
  return [
    ...blocks.flatMap((block) => (block.isIncomplete ? [] : checkMembers(block, members.get(block) ?? []))),
    ...blocks.flatMap((block) => warnOfUnusedPrefix(block, members.get(block) ?? [])),
    ...blocks.flatMap((block) => checkBlockWithout(block, members.get(block) ?? [])),
    ...blocks.flatMap((block) => checkOutsiders(block, routes)),
    ...declarations.flatMap((declared) =>
      declared[0]!.middleware.flatMap((entry) => checkNamePatterns(entry, declared)),
    ),
  ]
}

/** The routes that each block guards. */
function membersOf(blocks: Block[], routes: Route[], prefixes: GuardedPrefix[]): Map<Block, Route[]> {
  if (blocks.length === 1) return new Map([[blocks[0]!, routes]])
  const members = new Map<Block, Route[]>()
  const withParameters = prefixes.filter(({ isLiteral }) => !isLiteral)
  for (const route of routes) {
    const added = withParameters.filter((prefix) => spellingScope(prefix, route)).flatMap(({ block }) => block.lineage)
    for (const block of new Set([...blocksOf(route), ...added])) getOrMake(members, block, () => []).push(route)
  }
  return members
}

function checkMembers(block: Block, members: Route[]): Problem[] {
  // A block with only rules needs no route: it may redirect a prefix that has moved.
  const needsRoutes = block.lineage.length > 1 && block.middleware.some(({ rule }) => !rule)
  if (members.length > 0 || !needsRoutes) {
    return block.middleware.flatMap((entry) => checkNamePatterns(entry, members, block))
  }
  const message = `The ${describeBlock(block)} has middleware but no route, so it guards nothing.`
  const fix = "Check the prefix against your folders' names, or give the block routes."
  return [problem('empty-block', block.location, message, isLiteral(block.ownPrefix) ? fix : howToFill(block))]
}

/** Unlike a literal prefix, one with a parameter does not gather the routes of the folders around it. */
function warnOfUnusedPrefix(block: Block, members: Route[]): Problem[] {
  const { ownPrefix, location, controllersFolder, viewsFolder, isIncomplete } = block
  if (isLiteral(ownPrefix) || members.length > 0 || controllersFolder || viewsFolder || isIncomplete) return []
  // With middleware, it has the problem `empty-block`.
  if (block.middleware.some(({ rule }) => !rule)) return []
  const message = `The ${describeBlock(block)} has no routes, so its prefix does nothing.`
  return [warning('unused-prefix', within(location, 'prefix'), message, howToFill(block))]
}

function howToFill({ lineage: [app] }: Block): string {
  const folders = Object.entries({ controllers: app!.controllersFolder, views: app!.viewsFolder })
  const keys = folders.filter(([, folder]) => folder && statOf(folder)).map(([key]) => `${key}: '${key}'`)
  if (keys.length === 0) return 'Give it routes, or folders of controllers and views.'
  return `To put the app's pages under it, add ${keys.join(' and ')} to the block. Or give it routes of its own.`
}

function checkBlockWithout(block: Block, members: Route[]): Problem[] {
  if (block.without.length === 0) return []
  // A moved route also has the middleware of the blocks that it came from.
  const chains = [block.lineage, ...members.map(blocksOf).filter((chain) => chain.includes(block))]
  const outer = new Set(chains.flatMap((chain) => chain.slice(0, chain.indexOf(block))))
  const inherited = [...outer].flatMap(({ middleware }) => middleware)
  return checkWithout(block.without, inherited, `The ${describeBlock(block)}`)
}

function checkNamePatterns(entry: MiddlewareEntry, routes: Route[], block?: Block): Problem[] {
  return checkFilters(entry, (key, pattern) => {
    const matches = key === 'only' ? onlyCovers : exceptExempts
    // The routes of a broken controller are unknown, and its own problem is the one to show.
    if (routes.some((route) => route.target.kind === 'broken' || matches(pattern, route, block))) return undefined
    const names = routes.map(({ name }) => name).filter((name) => name !== pattern)
    return [
      `"${key}" lists '${pattern}', which matches the name of no route that ${entry.label} could run on.`,
      suggest(pattern, names, '"wayfold routes" lists the names. Of twins, "except" exempts GET alone.'),
    ]
  })
}

function checkOutsiders(block: Block, routes: Route[]): Problem[] {
  const innermostGuard = guardsOf(block).at(-1)
  if (!innermostGuard || !hasLiteralPrefix(block)) return []
  const host = hostKeyOf(block)
  const isUnder = reachesUnder(block)
  const isOutsider = (route: Route): boolean =>
    isUnder(route.paths) &&
    !route.block.lineage.includes(innermostGuard) &&
    (host === EVERY_HOST || [host, EVERY_HOST].includes(hostKeyOf(route)))
  return routes.filter(isOutsider).map((route) => {
    const message = `${printPattern(route.patterns[0]!)} lies under the guarded ${describeBlock(block)}, but belongs to another block, so that guard would not run.`
    const location =
      route.kind === 'explicit' || route.block.lineage.length === 1 ? route.location : route.block.location
    return problem(
      'outside-guard',
      location,
      message,
      'Nest one block in the other, with the shorter prefix outside, or give it another prefix.',
    )
  })
}
