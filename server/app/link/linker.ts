import type { Controller } from '../../../conventions/catalog/controllers.js'
import { checkChain, movedTwins } from '../../../conventions/guards/chain-checks.js'
import {
  blockLayers,
  blocksOf,
  controllersOf,
  layersOf,
  type ClassMiddleware,
} from '../../../conventions/guards/chains.js'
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

/** A route with its code imported and its chain built. */
export interface Handler extends Chain {
  route: Route
  info: RouteInfo
}

/** Joins routes to their code, each once: in `dev` on its first request, and elsewhere before listening. */
export class Linker {
  readonly middleware: MiddlewareLinker
  readonly #handlers = new WeakMap<Route, Awaitable<Handler>>()
  readonly #missLayers = new Map<Block, Promise<LinkedLayer[]>>()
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

  miss(block: Block): Promise<LinkedLayer[]> {
    return getOrMake(this.#missLayers, block, () => this.middleware.link(blockLayers(block.lineage)))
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
    return { layers: layersOf(route, this.#classMiddleware).map(({ entry }) => entry), meta: this.#metaOf(route) }
  }

  #metaOf(route: Route): Dictionary {
    const [controller] = controllersOf(route)
    const owners = [...blocksOf(route), controller && this.#loaded.get(controller), route]
    return owners.reduce<Dictionary>((meta, owner) => (owner?.meta ? mergeMaps(meta, owner.meta) : meta), {})
  }

  async #link(route: Route): Promise<Handler> {
    const { project } = this.snapshot
    if (route.problems.some(isFatal)) throw project.error(route.problems)
    const controllers = [route, ...movedTwins(route)].flatMap(controllersOf)
    const [loaded] = await Promise.all(controllers.map((controller) => this.controller(controller)))
    const layers = layersOf(route, this.#classMiddleware)
    const problems = checkChain(route, layers, this.#classMiddleware)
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
    return { route, info, core, layers: await this.middleware.link(layers) }
  }
}
