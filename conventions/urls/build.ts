import { suggest } from '../../support/suggest.js'
import { ownValue, show, toList, type Dictionary } from '../../support/values.js'
import { shapeOf } from '../patterns/paths.js'
import { printPattern } from '../patterns/tokens.js'
import { blockParameters } from '../table/action-routes.js'
import { hostKeyOf, serves, type HostChoice } from '../table/hosts.js'
import type { Route } from '../table/route.js'
import type { RouteTable } from '../table/table.js'
import { findAll, paramsOf } from '../table/tree.js'
import { fillRoute, isGiven, type Filled, type Refusal } from './fill.js'
import { wantsFinalSlash } from './target.js'

export interface UrlOptions {
  query?: Dictionary
  hash?: string
  absolute?: boolean
}

/** Where the app is served. */
export interface Address {
  origin: URL
  /** The prefix under which it is mounted as a plugin, or empty. */
  mount: string
  trailingSlash: boolean
}

/** The request that a URL is built in. */
export interface Here extends HostChoice {
  params: Dictionary<string>
}

/** A route that a name and parameters lead to, with the host that serves it. */
export interface Destination extends HostChoice {
  filled: Filled
}

export class UrlError extends Error {
  constructor(
    name: string,
    readonly refusal: Refusal,
  ) {
    super(`Cannot build a URL for ${show(name)}: ${refusal.reason}.`.replace('?.', '?').replace(/\.\.$/, '.'))
  }
}

/** The routes that a name means here, the likeliest first. */
export function routesNamed({ names }: RouteTable, name: string, params: Dictionary, here: Here): Route[] {
  let routes = names.get(name)
  if (!routes)
    throw new UrlError(name, {
      missing: true,
      reason: `no route has that name. ${suggest(String(name), names.keys(), '"wayfold routes" lists the names.')}`,
    })
  if (routes.length === 1) return routes
  for (const preferred of [
    (route: Route): boolean => route.named,
    (route: Route): boolean => serves(here.host, route),
  ]) {
    if (routes.some(preferred)) routes = routes.filter(preferred)
  }
  const score = (route: Route): number =>
    [...route.slots.keys()].filter((slot) => isGiven(ownValue(params, slot))).length * 2 + Number(route.verb === 'GET')
  return routes.toSorted((a, b) => score(b) - score(a))
}

function hostFor({ hosts }: RouteTable, route: Route, params: Dictionary, here: Here): HostChoice | Refusal {
  const { subdomain } = route
  if (subdomain?.kind !== 'parameter') {
    if (serves(here.host, route)) return here
    if (subdomain?.kind === 'expression')
      return {
        missing: true,
        reason: `its subdomain is ${subdomain.text}, which cannot be filled in from another host`,
      }
    return subdomain ? hosts.choose(subdomain.text) : hosts.main
  }
  const given = ownValue(params, subdomain.name) ?? ownValue(route.defaults, subdomain.name)
  if (!isGiven(given)) return { missing: true, reason: `it needs the parameter "${subdomain.name}"` }
  const choice = hosts.choose(String(given).toLowerCase())
  if (choice.host.key === hostKeyOf(route)) return choice
  return {
    missing: false,
    reason: `"${subdomain.name}" is ${show(given)}, but must be a host label that leads to this route`,
  }
}

/** Fills a route, and says where it is served. `reachable` asks that a request for the URL would come to that route. */
export function findDestination(
  table: RouteTable,
  route: Route,
  given: Dictionary,
  here: Here,
  reachable: boolean,
): Destination | Refusal {
  const inherited = blockParameters({ prefix: route.block.prefix, subdomain: route.subdomain })
  const params =
    inherited.length === 0
      ? given
      : {
          ...given,
          ...Object.fromEntries(inherited.map((name) => [name, ownValue(given, name) ?? ownValue(here.params, name)])),
        }
  const choice = hostFor(table, route, params, here)
  if ('reason' in choice) return choice
  const candidates = fillRoute(route, params)
  if (!Array.isArray(candidates)) return candidates
  const { host, label } = choice
  if (!reachable || (candidates.length === 1 && route.slots.size === 0)) return { host, label, filled: candidates[0]! }

  let refusal: Refusal | undefined
  let overridden: Filled | undefined
  for (const filled of candidates) {
    const matches = findAll(host.tree, route.verb, filled.segments)
    const first = matches.find(({ entry }) => entry.route === route || !entry.route.when)
    if (!first || first.entry.path === filled.entry.path) return { host, label, filled }
    const sameName = first.entry.route.name === route.name
    if (sameName && JSON.stringify(paramsOf(first, label)) === JSON.stringify(paramsOf(filled, label)))
      return { host, label, filled }
    // A route that overrides this one whole stands in for it.
    if (first.entry.route !== route && first.entry.path.map(shapeOf).join() === filled.entry.path.map(shapeOf).join())
      overridden ??= filled
    const values = filled.entry.slots
      .map(({ name }, index) => `"${name}" is ${show(filled.values[index])}`)
      .join(' and ')
    refusal ??= {
      missing: false,
      reason: `where ${values || 'nothing is given'}, the URL is read as ${printPattern(first.entry.route.patterns[0]!)} with other parameters`,
    }
  }
  return overridden ? { host, label, filled: overridden } : refusal!
}

/** Unlike `encodeURIComponent` alone, it is safe in an attribute with either kind of quote. */
export function encodeComponent(text: string): string {
  return encodeURIComponent(text.replace(/\p{Cs}/gu, '\uFFFD')).replaceAll("'", '%27')
}

function queryString(entries: [string, unknown][]): string {
  const text = (value: unknown): string => (value instanceof Date ? value.toISOString() : String(value))
  const pairs = entries.flatMap(([key, value]): string[] => {
    const isNested =
      typeof value === 'object' &&
      value !== null &&
      !Array.isArray(value) &&
      (value.toString ?? Object.prototype.toString) === Object.prototype.toString
    if (isNested)
      return [queryString(Object.entries(value).map(([inner, item]) => [`${key}[${inner}]`, item]))].filter(Boolean)
    return toList(value)
      .filter(isGiven)
      .map((item) => `${encodeComponent(key)}=${encodeComponent(text(item))}`)
  })
  return pairs.join('&')
}

export function buildUrl(
  table: RouteTable,
  address: Address,
  here: Here,
  name: string,
  params: Dictionary,
  options: UrlOptions,
): string {
  const refusals: Refusal[] = []
  for (const route of routesNamed(table, name, params, here)) {
    const found = findDestination(table, route, params, here, true)
    if ('reason' in found) {
      refusals.push(found)
      continue
    }
    // A wrong value must not turn into a query of a route that does not use it.
    const unused = Object.entries(params).filter(
      ([key, value]) =>
        !route.slots.has(key) && (typeof value === 'object' || String(value) !== ownValue(route.defaults, key)),
    )
    if (unused.length > 0 && refusals.some(({ missing }) => !missing)) continue
    const { segments } = found.filled
    const path = address.mount + segments.map((segment) => `/${encodeComponent(segment)}`).join('')
    const slash =
      path === '' || (address.trailingSlash && (segments.length === 0 || wantsFinalSlash(segments, true))) ? '/' : ''
    const query =
      unused.length > 0 || options.query
        ? queryString(Object.entries({ ...Object.fromEntries(unused), ...options.query }))
        : ''
    const tail = (query && `?${query}`) + (options.hash ? `#${encodeComponent(options.hash.replace(/^#/, ''))}` : '')
    if (!options.absolute && found.host === here.host && found.label === here.label) return path + slash + tail
    const label = found.label === undefined || route.subdomain?.kind === 'any' ? '' : `${found.label}.`
    return `${address.origin.protocol}//${label}${address.origin.host}${path}${slash}${tail}`
  }
  throw new UrlError(name, refusals.find(({ missing }) => !missing) ?? refusals[0]!)
}
