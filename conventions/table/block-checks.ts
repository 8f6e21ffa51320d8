import { suggest } from '../../support/suggest.js'
import { getOrMake, groupBy } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import type { MiddlewareEntry } from '../definitions/middleware.js'
import { printPattern } from '../patterns/tokens.js'
import { problem, within, type Problem } from '../problems.js'
import { checkWithout, emptyOnly } from './chain-checks.js'
import { blocksOf, exceptExempts, onlyCovers } from './chains.js'
import { EVERY_HOST, hostKeyOf } from './hosts.js'
import { describeBlock, hasLiteralPrefix, liesUnder } from './placement.js'
import type { Route } from './route.js'

/** The blocks, the app aside, whose middleware guards a block. */
export function guardsOf(block: Block): Block[] {
  return block.lineage.slice(1).filter(({ middleware }) => middleware.length > 0)
}

/** Finds the ways in which a guard in routes.ts could guard less than it seems to. */
export function checkBlocks(blocks: Block[], routes: Route[]): Problem[] {
  const problems: Problem[] = []
  const members = new Map<Block, Route[]>()
  if (blocks.length === 1) members.set(blocks[0]!, routes)
  else for (const route of routes) for (const block of blocksOf(route)) getOrMake(members, block, () => []).push(route)

  for (const block of blocks) {
    const own = members.get(block) ?? []
    const isRoot = block.lineage.length === 1
    // Rules alone can answer for a prefix that has no route, such as one that has moved.
    if (!isRoot && own.length === 0 && block.middleware.some(({ rule }) => !rule)) {
      const message = `The ${describeBlock(block)} has middleware but no route, so it guards nothing.`
      problems.push(
        problem(
          'empty-block',
          block.place,
          message,
          "Check the prefix against your folders' names, or give the block routes.",
        ),
      )
    } else problems.push(...block.middleware.flatMap((entry) => checkFilters(entry, own, block)))
    if (block.without.length > 0) {
      const before = own.flatMap((route) => blocksOf(route).slice(0, blocksOf(route).indexOf(block)))
      const inherited = [...new Set([...block.lineage.slice(0, -1), ...before])].flatMap(({ middleware }) => middleware)
      problems.push(...checkWithout(block.without, inherited, `The ${describeBlock(block)}`))
    }
    if (hasLiteralPrefix(block) && guardsOf(block).length > 0) problems.push(...checkOutsiders(block, routes))
  }
  for (const declared of groupBy(
    routes.filter(({ middleware }) => middleware.length > 0),
    ({ place }) => place,
  ).values()) {
    problems.push(...declared[0]!.middleware.flatMap((entry) => checkFilters(entry, declared)))
  }
  return problems
}

function checkFilters(entry: MiddlewareEntry, routes: Route[], block?: Block): Problem[] {
  if (entry.only?.length === 0) return [emptyOnly(entry)]
  // The routes of a broken controller are unknown, and its own problem is the one to show.
  if ((!entry.only && !entry.except) || routes.some(({ target }) => target.kind === 'broken')) return []
  const tests = { only: onlyCovers, except: exceptExempts }
  return (['only', 'except'] as const).flatMap((key) =>
    (entry[key] ?? [])
      .filter((pattern) => !routes.some((route) => tests[key](pattern, route, block)))
      .map((pattern) => {
        const message = `"${key}" lists '${pattern}', which matches the name of no route that ${entry.label} could run on.`
        const fix = suggest(
          pattern,
          routes.map(({ name }) => name).filter((name) => name !== pattern),
          '"wayfold routes" lists the names. Of twins, "except" exempts GET alone.',
        )
        return problem('matches-nothing', within(entry.place, key), message, fix)
      }),
  )
}

function checkOutsiders(block: Block, routes: Route[]): Problem[] {
  const host = hostKeyOf(block)
  const guards = guardsOf(block)
  const isOutsider = (route: Route): boolean =>
    liesUnder(route.paths, block) &&
    guards.some((guard) => !route.block.lineage.includes(guard)) &&
    (host === EVERY_HOST || [host, EVERY_HOST].includes(hostKeyOf(route)))
  return routes.filter(isOutsider).map((route) => {
    const message = `${printPattern(route.patterns[0]!)} lies under the guarded ${describeBlock(block)}, but belongs to another block, so that guard would not run.`
    return problem(
      'outside-guard',
      route.kind === 'explicit' ? route.place : route.block.place,
      message,
      'Nest its block in the guarded one, or give it another prefix.',
    )
  })
}
