import type { Controller } from '../../../conventions/catalog/controllers.js'
import { checkChain, movedTwins } from '../../../conventions/guards/chain-checks.js'
import {
  blockLayers,
  blocksOf,
  controllersOf,
  layersOf,
  type ClassMiddleware,
  type Layer,
} from '../../../conventions/guards/chains.js'
import {
  insertionIndex,
  insertLayers,
  prefixGuardsOf,
  prefixGuardsOfMiss,
  type PrefixGuard,
} from '../../../conventions/guards/prefixes.js'
import { isFatal, problem, type Problem } from '../../../conventions/problems.js'
import { printPattern } from '../../../conventions/router/patterns/tokens.js'
import type { Block } from '../../../conventions/routes-file/blocks.js'
import { mayHaveField } from '../../../conventions/routes-file/middleware-shape.js'
import type { MiddlewareEntry } from '../../../conventions/routes-file/middleware.js'
import { actionOf, type Route } from '../../../conventions/table/route.js'
import type { Awaitable } from '../../../support/awaitable.js'
import { getOrMake, isClass, mergeMaps, type Dictionary } from '../../../support/values.js'
import type { RouteInfo } from '../../api/context.js'
import { linkAction } from '../../request/action.js'
import type { Chain } from '../../request/middleware.js'
import type { AppSnapshot } from '../snapshot.js'
import { loadController, type AppClass, type LoadedController } from './controllers.js'
import { MiddlewareLinker, type LinkedLayer } from './middleware.js'

/** A `PrefixGuard`, ready to run. Its layers go in at `index`, after those of the blocks that enclose its own. */
export interface LinkedPrefixGuard {
  guard: PrefixGuard
  layers: LinkedLayer[]
  index: number
}

export interface GuardedLayers {
  layers: LinkedLayer[]
  /** What is added to `layers` for requests under a guarded prefix, if any request can be. */
  prefixGuards: LinkedPrefixGuard[] | undefined
}

/** A route with its code imported and its chain built. */
export interface Handler extends Chain, GuardedLayers {
  route: Route
  info: RouteInfo
}

/** Joins routes to their code, each once: in `dev` on its first request, and elsewhere before listening. */
export class Linker {
  readonly middleware: MiddlewareLinker
  readonly #handlers = new WeakMap<Route, Awaitable<Handler>>()
  readonly #missLayers = new Map<Block, Promise<GuardedLayers>>()
  readonly #redirectLayers = new Map<Route | Block, Promise<GuardedLayers>>()
  readonly #controllers = new Map<Controller, Promise<LoadedController>>()
  readonly #loaded = new Map<Controller, LoadedController>()
  readonly #classMiddleware: ClassMiddleware = (controller) => this.#loaded.get(controller)?.middleware ?? []

  constructor(private readonly snapshot: AppSnapshot) {
    this.middleware = new MiddlewareLinker(snapshot)
  }

  route(route: Route): Awaitable<Handler> {
    let handler = this.#handlers.get(route)
    if (!handler) {
      // Once it is ready, the handler replaces its promise, so that later requests wait for nothing.
      handler = this.#link(route).then((ready) => {
        this.#handlers.set(route, ready)
        return ready
      })
      this.#handlers.set(route, handler)
    }
    return handler
  }

  miss(block: Block): Promise<GuardedLayers> {
    const { guardedPrefixes } = this.snapshot.table
    return getOrMake(this.#missLayers, block, () =>
      this.#linkLayers(blockLayers(block.lineage), prefixGuardsOfMiss(guardedPrefixes, block)),
    )
  }

  /** The layers of a trailing-slash redirect: the global ones, and the block layers of the route or miss it leads to. */
  redirect(target: Route | Block): Promise<GuardedLayers> {
    return getOrMake(this.#redirectLayers, target, () => {
      const { blocks, guardedPrefixes } = this.snapshot.table
      const isBlock = 'lineage' in target
      const all = isBlock ? blockLayers(target.lineage) : layersOf(target, () => [])
      const layers = [...blockLayers(blocks.slice(0, 1)), ...all.filter(({ level }) => level === 'block')]
      return this.#linkLayers(
        layers,
        isBlock ? prefixGuardsOfMiss(guardedPrefixes, target) : prefixGuardsOf(guardedPrefixes, target),
      )
    })
  }

  /** A controller that has been imported already. */
  loaded(controller: Controller): LoadedController | undefined {
    return this.#loaded.get(controller)
  }

  controller(controller: Controller): Promise<LoadedController> {
    return getOrMake(this.#controllers, controller, async () => {
      const loaded = await loadController(this.snapshot, controller)
      this.#loaded.set(controller, loaded)
      return loaded
    })
  }

  async viewClass(file: string): Promise<AppClass> {
    const { project } = this.snapshot
    const problems: Problem[] = []
    const loaded = await project.importDefault(file, problems)
    if (!loaded) throw project.error(problems)
    const { value } = loaded
    if (isClass(value) && (typeof value.prototype.data === 'function' || mayHaveField(value, ['data']))) return value
    const message = "A view class's file must default-export a class with a data() method."
    const fix = 'Write "export default class { data(ctx, given) { ... } }".'
    throw project.error([problem('bad-view-class', { file, keys: [] }, message, fix)])
  }

  /** A route's middleware and `meta`, for listing. In `dev`, a controller that is not imported yet adds nothing to them. */
  outline(route: Route): { layers: MiddlewareEntry[]; meta: Dictionary } {
    const own = layersOf(route, this.#classMiddleware)
    const added = prefixGuardsOf(this.snapshot.table.guardedPrefixes, route).map(({ prefix, layers, scope }) => {
      const note = scope === 'some-urls' ? ` (under ${printPattern(prefix.block.prefix)})` : ''
      return { index: insertionIndex(own, prefix), layers: layers.map((layer) => ({ ...layer, note })) }
    })
    const layers = insertLayers<Layer & { note?: string }>(own, added)
    return {
      layers: layers.map(({ entry, note = '' }) => ({ ...entry, label: entry.label + note })),
      meta: this.#metaOf(route),
    }
  }

  #metaOf(route: Route): Dictionary {
    const [controller] = controllersOf(route)
    const owners = [...blocksOf(route), controller && this.#loaded.get(controller), route]
    return owners.reduce<Dictionary>((meta, owner) => (owner?.meta ? mergeMaps(meta, owner.meta) : meta), {})
  }

  async #linkLayers(own: Layer[], guards: PrefixGuard[]): Promise<GuardedLayers> {
    const layers = await this.middleware.link(own)
    const prefixGuards: LinkedPrefixGuard[] = []
    for (const guard of guards) {
      prefixGuards.push({
        guard,
        layers: await this.middleware.link(guard.layers),
        index: insertionIndex(own, guard.prefix),
      })
    }
    return { layers, prefixGuards: guards.length > 0 ? prefixGuards : undefined }
  }

  async #link(route: Route): Promise<Handler> {
    const { project, table } = this.snapshot
    if (route.problems.some(isFatal)) throw project.error(route.problems)
    const controllers = [route, ...movedTwins(route)].flatMap(controllersOf)
    const [loaded] = await Promise.all(controllers.map((controller) => this.controller(controller)))
    const layers = layersOf(route, this.#classMiddleware)
    const problems = checkChain(route, layers, this.#classMiddleware, table.guardedPrefixes)
    const core = linkAction(this.snapshot, route, loaded, problems)
    if (problems.length > 0) throw project.error(problems)

    const action = actionOf(route)
    const info: RouteInfo = Object.freeze({
      name: route.name,
      pattern: printPattern(route.patterns[0]!),
      controller: action?.controller.label,
      action: action?.method.name,
      meta: Object.freeze(this.#metaOf(route)),
    })
    const linked = await this.#linkLayers(layers, prefixGuardsOf(table.guardedPrefixes, route))
    return { route, info, core: layers[0]?.level === 'global' ? markingAction(core) : core, ...linked }
  }
}

/** Tells the action's reads of `ctx.route.meta` from those of the global middleware just outside it. */
function markingAction(core: Chain['core']): Chain['core'] {
  return (state) => {
    state.activeLayersAtAction = state.activeLayers?.length ?? 0
    return core(state)
  }
}
