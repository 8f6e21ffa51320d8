import { andThen, type Awaitable } from '../../../support/awaitable.js'
import { getOrMake } from '../../../support/values.js'
import type { RequestState } from '../state.js'

/** Makes one of the config's `services`, once for a request, also across forwards. */
export function serviceOf(state: RequestState, name: string): Awaitable<unknown> {
  return getOrMake((state.extras.services ??= new Map<string, unknown>()), name, () =>
    andThen(state.snapshot.settings.services[name]!(state.ctx), (service) => {
      if (service !== undefined) return service
      throw new Error(
        `The service "${name}" gave undefined. Its function in the config's "services" must return a value, or null for none. If it reads ctx.state, check that the middleware which fills that in has run.`,
      )
    }),
  )
}
