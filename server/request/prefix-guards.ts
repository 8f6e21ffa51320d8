import { insertLayers, matchPrefixGuard, type GuardedRequest } from '../../conventions/guards/prefixes.js'
import type { Dictionary } from '../../support/values.js'
import type { GuardedLayers } from '../app/link/linker.js'
import { fillArgument, type LinkedLayer } from '../app/link/middleware.js'
import type { RequestState } from './state.js'

/** A chain's layers, with the middleware of the guarded prefixes that this request is under. */
export function layersFor(
  state: RequestState,
  { layers, prefixGuards }: GuardedLayers,
  request: GuardedRequest,
): LinkedLayer[] {
  const added = (prefixGuards ?? []).flatMap(({ guard, index, layers: linked }) => {
    const params = matchPrefixGuard(guard, request)
    return params ? [{ index, layers: withPrefixParams(state, linked, params) }] : []
  })
  return added.length > 0 ? insertLayers(layers, added) : layers
}

/** The route may have other names for the prefix's parameters, and the middleware knows only the prefix's. */
function withPrefixParams(state: RequestState, layers: LinkedLayer[], params: Dictionary<string>): LinkedLayer[] {
  const entries = Object.entries(params)
  if (entries.length === 0) return layers
  for (const [name, value] of entries) {
    // Not enumerable, so that a route which lists or passes on its parameters sees only its own.
    if (!Object.hasOwn(state.params, name))
      Object.defineProperty(state.params, name, { value, writable: true, configurable: true })
  }
  const all = { ...state.params, ...params }
  return layers.map((layer) => ({ ...layer, args: () => layer.entry.args.map((one) => fillArgument(one, all)) }))
}
