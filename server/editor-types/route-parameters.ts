import { isRest, slotsOf, type Path } from '../../conventions/patterns/paths.js'
import { blockParameters } from '../../conventions/table/action-routes.js'
import type { Route } from '../../conventions/table/route.js'

export interface Parameter {
  name: string
  required: boolean
}

/** What `url()` takes for the routes of one name: any one of these lists will do. */
export function parameterChoices(routes: Route[]): Parameter[][] {
  const named = routes.filter((route) => route.named)
  return (named.length > 0 ? named : routes).map(parametersOfRoute)
}

function parametersOfRoute(route: Route): Parameter[] {
  const fromRequest = blockParameters({ prefix: route.block.prefix, subdomain: route.subdomain })
  const isRequired = (name: string): boolean =>
    !fromRequest.includes(name) &&
    !Object.hasOwn(route.defaults, name) &&
    route.paths.every((path) => needs(path, name))
  return [...route.slots.keys()].map((name) => ({ name, required: isRequired(name) }))
}

/** A catch-all can be empty. */
function needs(path: Path, name: string): boolean {
  return slotsOf(path.filter((segment) => !isRest(segment))).some((slot) => slot.name === name)
}
