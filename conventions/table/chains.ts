import type { Block } from '../definitions/blocks.js'
import { drops, type MiddlewareEntry } from '../definitions/middleware.js'
import { matchesName, readActionName } from '../names.js'
import { areTwins, twinsOf, type Controller } from './controllers.js'
import type { Home, Route } from './route.js'

export interface Layer {
  entry: MiddlewareEntry
  level: 'global' | 'block' | 'class' | 'route'
  block?: Block
}

/** A controller's `static middleware`, with its base classes' first. */
export type ClassMiddleware = (controller: Controller) => MiddlewareEntry[]

/** The blocks that guard a route: its own, and those of the places that it was moved from. */
export function blocksOf(route: Route): Block[] {
  const own = route.block.lineage
  const kept = route.homes.flatMap(({ block }) => block.lineage)
  return [...new Set([...own.filter((block) => kept.includes(block)), ...kept, ...own])]
}

/** Routes of one class that differ only in their verb, a form's template among them. */
export function areTwinRoutes(one: Route, other: Route): boolean {
  const [mine, theirs] = [one.homes[0], other.homes[0]]
  if (!mine?.action || !theirs?.action) return false
  return areTwins(mine.action, theirs.action) || (mine.action === theirs.action && mine.asTwin !== theirs.asTwin)
}

function twinRoutes(route: Route): Route[] {
  const action = route.homes[0]?.action
  return action
    ? [action, ...twinsOf(action)].flatMap(({ routes }) => routes).filter((other) => areTwinRoutes(route, other))
    : []
}

/** `only` errs on the side of running: it also knows a route by its twins' names, and by the names that it had. */
export function onlyCovers(pattern: string, route: Route): boolean {
  const names = [route, ...twinRoutes(route)].flatMap(({ name, homes }) => [name, ...homes.map((home) => home.name)])
  return names.some((name) => matchesName(pattern, name))
}

export function exceptExempts(pattern: string, route: Route, block?: Block): boolean {
  // A block that the route has left knows it by the name that it had there.
  const left =
    block && !route.block.lineage.includes(block)
      ? route.homes.filter((home) => home.block.lineage.includes(block))
      : []
  const named =
    matchesName(pattern, route.name) || (left.length > 0 && left.every(({ name }) => matchesName(pattern, name)))
  if (!named || route.verb === 'GET' || route.verb === 'HEAD') return named
  const sharesName = (twin: Route): boolean => twin.name === route.name || matchesName(pattern, twin.name)
  return !twinRoutes(route).some(sharesName)
}

function coversRoute({ only, except }: MiddlewareEntry, route: Route | undefined, block?: Block): boolean {
  if (!route) return !only
  if (only && !only.some((pattern) => onlyCovers(pattern, route))) return false
  return !except?.some((pattern) => exceptExempts(pattern, route, block))
}

/** Whether a name in a class's `only` or `except` is the action, or the form's template, at this home. */
export function namesHome(name: string, { action, asTwin }: Pick<Home, 'action' | 'asTwin'>): boolean {
  if (!action) return false
  const read = readActionName(name)
  return asTwin ? read.verb === 'GET' && read.stem === action.stem : action.method.name === name
}

function coversHome({ only, except }: MiddlewareEntry, home: Home): boolean {
  const isTwinOf = (name: string): boolean => {
    const { stem, bare } = readActionName(name)
    return !bare && home.action?.bare === false && home.action.stem === stem
  }
  if (only && !only.some((name) => namesHome(name, home) || isTwinOf(name))) return false
  return !except?.some((name) => namesHome(name, home))
}

/** The global and block layers of a route, or of a miss when there is no route. */
export function blockLayers(blocks: Block[], route?: Route): Layer[] {
  const isOwn = (block: Block): boolean => !route || route.block.lineage.includes(block)
  let layers: Layer[] = []
  for (const block of blocks) {
    // A block that the route has left cannot drop a guard of the place where the route is now.
    const canDrop = (layer: Layer): boolean =>
      isOwn(block) || (!isOwn(layer.block!) && block.lineage.includes(layer.block!))
    layers = layers.filter((layer) => !(canDrop(layer) && block.without.some((without) => drops(without, layer.entry))))
    const level = block.lineage.length === 1 ? 'global' : 'block'
    for (const entry of block.middleware) if (coversRoute(entry, route, block)) layers.push({ entry, level, block })
  }
  return layers
}

export function controllersOf(route: Route): Controller[] {
  return [...new Set(route.homes.flatMap(({ controller }) => controller ?? []))]
}

/** All of a route's middleware, in the order of `before`. */
export function layersOf(route: Route, classMiddleware: ClassMiddleware): Layer[] {
  const ofClasses = controllersOf(route).flatMap((controller) =>
    classMiddleware(controller)
      .filter((entry) => route.homes.some((home) => home.controller === controller && coversHome(entry, home)))
      .map((entry): Layer => ({ entry, level: 'class' })),
  )
  const inherited = [...blockLayers(blocksOf(route), route), ...ofClasses]
  return [
    ...inherited.filter(({ entry }) => !route.without.some((without) => drops(without, entry))),
    ...route.middleware.filter((entry) => coversRoute(entry, route)).map((entry): Layer => ({ entry, level: 'route' })),
  ]
}
