import type { Controller } from '../catalog/controllers.js'
import type { Block } from '../routes-file/blocks.js'
import { drops, type MiddlewareEntry } from '../routes-file/middleware.js'
import type { Route } from '../table/route.js'
import { coversOrigin, coversRoute } from './filters.js'

export interface Layer {
  entry: MiddlewareEntry
  level: 'global' | 'block' | 'class' | 'route'
  block?: Block
}

/** A controller's `static middleware`, with its base classes' first. */
export type ClassMiddleware = (controller: Controller) => MiddlewareEntry[]

/** The blocks that guard a route, outermost first: its own, and those that it was moved from. */
export function blocksOf({ block, origins }: Route): Block[] {
  const own = block.lineage
  if (origins.every((origin) => own.includes(origin.block))) return own
  const kept = origins.flatMap((origin) => origin.block.lineage)
  return [...new Set([...own.filter((one) => kept.includes(one)), ...kept, ...own])]
}

/** The block and its ancestors that have middleware, without the root block. */
export function guardsOf(block: Block): Block[] {
  return block.lineage.slice(1).filter(({ middleware }) => middleware.length > 0)
}

export function controllersOf({ origins }: Route): Controller[] {
  return [...new Set(origins.flatMap(({ controller }) => controller ?? []))]
}

/** All that a route's blocks and classes list, whether or not it runs on the route. */
export function inheritedEntries(route: Route, classMiddleware: ClassMiddleware): MiddlewareEntry[] {
  return [...blocksOf(route).flatMap(({ middleware }) => middleware), ...controllersOf(route).flatMap(classMiddleware)]
}

/** The global and block layers of a route, or of a miss when there is no route. */
export function blockLayers(blocks: Block[], route?: Route): Layer[] {
  let layers: Layer[] = []
  for (const block of blocks) {
    if (block.without.length > 0) layers = layers.filter((layer) => !blockDrops(block, layer, route))
    const level = block.lineage.length === 1 ? 'global' : 'block'
    for (const entry of block.middleware) if (coversRoute(entry, route, block)) layers.push({ entry, level, block })
  }
  return layers
}

function blockDrops(block: Block, { entry, block: declaringBlock }: Layer, route: Route | undefined): boolean {
  if (!block.without.some((without) => drops(without, entry))) return false
  if (!route || route.block.lineage.includes(block)) return true
  // The `without` of a block that the route was moved from counts only if every other block that brings this middleware
  // is inside it.
  const routeBlocks = [route.block, ...route.origins.map((origin) => origin.block)]
  const guarded = routeBlocks.filter(({ lineage }) => lineage.includes(declaringBlock!))
  return guarded.every(({ lineage }) => lineage.includes(block))
}

function classLayers(route: Route, classMiddleware: ClassMiddleware): Layer[] {
  return controllersOf(route).flatMap((controller) =>
    classMiddleware(controller)
      .filter((entry) =>
        route.origins.some((origin) => origin.controller === controller && coversOrigin(entry, origin)),
      )
      .map((entry): Layer => ({ entry, level: 'class' })),
  )
}

/** All of a route's middleware, in the order of `before`. */
export function layersOf(route: Route, classMiddleware: ClassMiddleware): Layer[] {
  const inherited = [...blockLayers(blocksOf(route), route), ...classLayers(route, classMiddleware)]
  return [
    ...inherited.filter(({ entry }) => !route.without.some((without) => drops(without, entry))),
    ...route.middleware.filter((entry) => coversRoute(entry, route)).map((entry): Layer => ({ entry, level: 'route' })),
  ]
}
