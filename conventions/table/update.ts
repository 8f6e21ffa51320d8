// Each test here errs towards a full build, which is slower but never wrong.
import { isDeepStrictEqual } from 'node:util'
import type { CatalogChange, CatalogPart } from '../catalog/catalog.js'
import type { Problem } from '../problems.js'
import { Hosts } from '../router/hosts.js'
import { joinToActions } from './action-routes.js'
import { checkConflicts } from './conflicts.js'
import { conventionRoutes, keepsItsUrl } from './convention-routes.js'
import { Placement } from './placement.js'
import { indexNames } from './route-names.js'
import type { Route } from './route.js'
import { withProblems } from './table-checks.js'
import type { RouteTable, TableLoader } from './table.js'

type BlocksRead = Pick<RouteTable, 'routesFiles' | 'blockSources'>

/**
 * A table that shares all with `previous` but the routes of the controllers that changed, and of their templates.
 * Returns nothing if the change may reach further. Requests still use `previous`, so nothing in it is changed.
 */
export async function updateTable(
  previous: RouteTable,
  now: BlocksRead,
  loader: TableLoader,
): Promise<RouteTable | undefined> {
  if (!isSound(previous) || !hasSameBlocks(previous, now)) return undefined
  const change = previous.catalog.update()
  if (!change || changesTargets(previous, change) || hasFindings(previous, change.removed)) return undefined
  const classFiles = await loader.importedClasses(now.routesFiles, change.catalog.controllers)
  if (!isSameList([...classFiles].flat(), [...previous.context.classFiles].flat())) return undefined
  return withChange(previous, change)
}

/** A mistake in routes.ts leaves routes out, and a conflict is written into both of its routes. */
function isSound({ blocking, blocks, findings }: RouteTable): boolean {
  return blocking.length === 0 && !blocks[0]!.isIncomplete && findings.conflicts.length === 0
}

/** A routes file gives a new export whenever it, or anything that it imports, is saved. */
function hasSameBlocks(before: BlocksRead, now: BlocksRead): boolean {
  return (
    isSameList(before.routesFiles, now.routesFiles) &&
    isSameList(before.blockSources.exports, now.blockSources.exports) &&
    isDeepStrictEqual(before.blockSources.problems, now.blockSources.problems)
  )
}

function isSameList(one: unknown[], other: unknown[]): boolean {
  return one.length === other.length && one.every((item, index) => item === other[index])
}

/** Whether a name or a class in routes.ts could now stand for something else. */
function changesTargets({ routes, catalog }: RouteTable, { removed, added }: CatalogChange): boolean {
  const explicit = routes.filter(({ kind }) => kind === 'explicit')
  if (explicit.length === 0) return false
  if (explicit.some(comesFrom(removed))) return true
  // A `{method}` rule makes no route from a controller with no actions, so it may name one unseen.
  const empty = catalog.controllers.filter(({ shape, actions }) => shape && actions.length === 0)
  if (removed.controllers.some((one) => empty.includes(one))) return true
  const named = [...empty, ...explicit.flatMap(({ origins }) => origins.flatMap(({ controller }) => controller ?? []))]
  // A new controller in a nearer block takes over a name.
  const keys = new Set(named.flatMap(({ parts, file }) => [parts.join('/'), file]))
  return added.controllers.some(({ parts, file }) => keys.has(parts.join('/')) || keys.has(file))
}

function hasFindings({ findings }: RouteTable, { controllers, templates }: CatalogPart): boolean {
  const files = new Set([...controllers, ...templates].map(({ file }) => file))
  return findings.ofRoutes.some(({ file }) => files.has(file))
}

/** A page's controller is in its origin too, but when that changes, so does the page's template. */
function comesFrom({ controllers, templates }: CatalogPart): (route: Route) => boolean {
  const sources = new Set<unknown>([...controllers, ...templates])
  return ({ template, origins }) => sources.has(template) || sources.has(origins[0]?.controller)
}

function withChange(previous: RouteTable, { catalog, removed, added }: CatalogChange): RouteTable | undefined {
  const { blocks, context } = previous
  const problems: Problem[] = []
  // The blocks are shared, so only a full build may mark one as incomplete.
  const placement = new Placement(blocks, problems, () => {})
  const made = conventionRoutes(added.controllers, added.templates, placement, problems)
  const hasUrl = keepsItsUrl(previous.routes.filter(({ kind }) => kind === 'explicit'))
  const fresh = made.filter(hasUrl)
  joinToActions(fresh, problems)
  if (problems.length > 0 || checkConflicts(context.root, new Hosts(fresh, blocks)).length > 0) return undefined

  const isStale = comesFrom(removed)
  const stale = previous.routes.filter(isStale)
  const merge = (before: Route[], more: Route[]): Route[] =>
    mergeInOrder(
      catalog,
      before.filter((route) => !isStale(route)),
      more,
    )
  const routes = merge(previous.routes, fresh)
  const hosts = previous.hosts.replacing(routes, stale, fresh)
  const names = indexNames(routes, fresh)
  // What an `except` frees depends on all the routes of one name.
  if (!hosts || sharesName(stale) || sharesName(fresh)) return undefined

  const unrouted = merge(
    previous.unrouted,
    made.filter((route) => !hasUrl(route)),
  )
  const table = withProblems({ ...previous, routes, unrouted, hosts, names, catalog, context: { ...context, catalog } })
  return table.blocking.length === 0 ? table : undefined
}

/** Whether one of these routes has the name of a route that is not among them. */
function sharesName(routes: Route[]): boolean {
  const own = new Set(routes)
  return routes.some(({ sameName }) => sameName?.some((other) => !own.has(other)))
}

/** Merges two lists that are in the order of a full build: routes.ts, then each controller, then each page. */
function mergeInOrder({ controllers, templates }: CatalogPart, kept: Route[], fresh: Route[]): Route[] {
  if (fresh.length === 0) return kept
  const ranks = new Map<unknown, number>()
  for (const source of [...controllers, ...templates]) ranks.set(source, ranks.size)
  const rankOf = ({ kind, template, origins }: Route): number =>
    kind === 'explicit' ? -1 : ranks.get(kind === 'page' ? template : origins[0]!.controller)!
  const merged: Route[] = []
  let next = 0
  for (const route of fresh) {
    const rank = rankOf(route)
    while (next < kept.length && rankOf(kept[next]!) < rank) merged.push(kept[next++]!)
    merged.push(route)
  }
  return merged.concat(kept.slice(next))
}
