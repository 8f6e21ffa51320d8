import {
  expand,
  isRest,
  printPath,
  shapeOf,
  slotsOf,
  withoutCovered,
  type Path,
} from '../../../conventions/router/patterns/paths.js'
import type { AppAddress } from '../../../conventions/router/urls/build.js'
import { wantsTrailingSlash } from '../../../conventions/router/urls/parse.js'
import type { Route } from '../../../conventions/table/route.js'
import { getOrMake } from '../../../support/values.js'
import type { DescribedRoute } from './routes.js'

/** One verb of one of a route's paths. */
export interface Endpoint extends DescribedRoute {
  path: Path
  /** As the document spells it: `/users/{id}`. */
  url: string
  /** The optional parameter that this path has, and the route's shorter one lacks. */
  added?: string
}

const COMMON_VERBS = ['GET', 'PUT', 'POST', 'DELETE', 'PATCH']
const VERBS = [...COMMON_VERBS, 'OPTIONS', 'HEAD', 'TRACE']

/** OpenAPI has no optional segments, so each choice is a path of its own. Aliases such as `/users/index` are left out. */
function pathsOf(route: Route): Path[] {
  const paths = withoutCovered(expand(route.patterns[0]!, (name) => route.slots.get(name)!)).toReversed()
  return paths.flatMap((path) => (mayEndEarly(path) ? [path.slice(0, -1), path] : [path]))
}

/** A catch-all also matches zero segments, unless a constraint could forbid that. */
function mayEndEarly(path: Path): boolean {
  const last = path.at(-1)
  return isRest(last) && last.slot.checks.length === 0
}

/** Each path and verb of the routes. `warn` is called for routes that OpenAPI cannot represent. */
export function findEndpoints(routes: DescribedRoute[], address: AppAddress, warn: (text: string) => void): Endpoint[] {
  const endpoints = new Map<string, Endpoint>()
  // Two paths that differ only in their parameters' names are one path to OpenAPI.
  const spellings = new Map<string, string>()
  const urlOf = (path: Path): string => {
    const slash = wantsTrailingSlash(path.map(shapeOf), address.trailingSlash) ? '/' : ''
    const shape = printPath(path, () => '{}')
    return getOrMake(spellings, shape, () => printPath(path, ({ name }) => `{${name}}`) + slash)
  }

  for (const described of routes) {
    const { route } = described
    const verbs = route.verb === '*' ? COMMON_VERBS : VERBS.filter((verb) => verb === route.verb)
    for (const [index, path] of pathsOf(route).entries()) {
      const url = urlOf(path)
      const added = index > 0 ? slotsOf(path).at(-1)?.name : undefined
      for (const verb of verbs) {
        const key = `${verb} ${url}`
        if (!endpoints.has(key)) endpoints.set(key, { ...described, route: { ...route, verb }, path, url, added })
        else if (route.verb !== '*')
          warn(`${key} has several routes, and OpenAPI can hold one. "${route.name}" is left out.`)
      }
    }
  }
  return [...endpoints.values()]
}
