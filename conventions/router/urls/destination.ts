import { isDeepStrictEqual } from 'node:util'
import { ownValue, show, type Dictionary } from '../../../support/values.js'
import { inheritedParameters } from '../../table/action-routes.js'
import type { Route } from '../../table/route.js'
import type { RouteTable } from '../../table/table.js'
import { hostKeyOf, serves, type HostChoice } from '../hosts.js'
import { failedCheck } from '../patterns/match.js'
import { shapeOf, slotsOf } from '../patterns/paths.js'
import { printPattern } from '../patterns/tokens.js'
import { findAll, paramsOf, type Match } from '../tree.js'
import { fillRoute, invalid, isPresent, missingParameter, type Filled, type UrlFailure } from './fill.js'

/** The request that a URL is built in. */
export interface CurrentRequest extends HostChoice {
  params: Dictionary<string>
}

/** A route that a name and parameters lead to, with the host that serves it. */
export interface UrlDestination extends HostChoice {
  filled: Filled
}

/** Fills in a route's parameters and finds its host. With `reachable`, the URL must also match that same route. */
export function findDestination(
  table: RouteTable,
  route: Route,
  supplied: Dictionary,
  here: CurrentRequest,
  reachable: boolean,
): UrlDestination | UrlFailure {
  const params = withInherited(route, supplied, here)
  const choice = hostFor(table, route, params, here)
  if ('reason' in choice) return choice
  const candidates = fillRoute(route, params)
  if (!Array.isArray(candidates)) return candidates
  const isPlain = candidates.length === 1 && route.slots.size === 0
  const filled = reachable && !isPlain ? firstReachable(candidates, choice) : candidates[0]!
  return 'reason' in filled ? filled : { host: choice.host, label: choice.label, filled }
}

/** The parameters of a route's prefix, subdomain and folders default to the current request's. `null` leaves an optional one out. */
function withInherited(route: Route, supplied: Dictionary, here: CurrentRequest): Dictionary {
  const names = inheritedParameters(route)
  if (names.length === 0) return supplied
  const params = { ...supplied }
  for (const name of names) {
    const value = ownValue(supplied, name)
    if (value !== null || !isOptional(route, name)) params[name] = value ?? ownValue(here.params, name)
  }
  return params
}

/** Whether some of a route's paths have the parameter, and some do not. */
function isOptional({ paths }: Route, name: string): boolean {
  const having = paths.filter((path) => slotsOf(path).some((slot) => slot.name === name))
  return having.length > 0 && having.length < paths.length
}

function hostFor(
  { hosts }: RouteTable,
  route: Route,
  params: Dictionary,
  here: CurrentRequest,
): HostChoice | UrlFailure {
  const { subdomain } = route
  if (subdomain?.kind !== 'parameter') {
    if (serves(here.host, route)) return here
    if (subdomain?.kind !== 'expression') return subdomain ? hosts.choose(subdomain.text) : hosts.main
    return { missing: true, reason: `its subdomain is ${subdomain.text}, which cannot be filled in from another host` }
  }
  const supplied = ownValue(params, subdomain.name) ?? ownValue(route.defaults, subdomain.name)
  if (!isPresent(supplied)) return missingParameter(subdomain.name)
  const label = String(supplied).toLowerCase()
  const failed = failedCheck(route.slots.get(subdomain.name)!.checks, label)
  if (failed) return invalid(subdomain.name, supplied, failed.expected)
  const choice = hosts.choose(label)
  if (choice.host.key === hostKeyOf(route)) return choice
  return invalid(subdomain.name, supplied, 'be a host label that leads to this route')
}

/**
 * The first URL that matches back to the same parameters, or else one that an overriding route of the same shape
 * matches.
 */
function firstReachable(candidates: Filled[], { host, label }: HostChoice): Filled | UrlFailure {
  let failure: UrlFailure | undefined
  let overridden: Filled | undefined
  for (const filled of candidates) {
    const { route } = filled.entry
    const matches = findAll(host.tree, route.verb, filled.segments)
    const first = matches.find(({ entry }) => entry.route === route || !entry.route.when)
    if (!first || first.entry.path === filled.entry.path) return filled
    const hasSameName = first.entry.route.name === route.name
    if (hasSameName && isDeepStrictEqual(paramsOf(first, label), paramsOf(filled, label))) return filled
    if (first.entry.route !== route && shapeOfMatch(first) === shapeOfMatch(filled)) overridden ??= filled
    failure ??= ambiguousUrl(filled, first)
  }
  return overridden ?? failure!
}

function shapeOfMatch({ entry }: Match): string {
  return entry.path.map(shapeOf).join('/')
}

function ambiguousUrl({ entry, values }: Filled, other: Match): UrlFailure {
  const supplied = entry.slots.map(({ name }, index) => `"${name}" is ${show(values[index])}`).join(' and ')
  const pattern = printPattern(other.entry.route.patterns[0]!)
  return {
    missing: false,
    reason: `where ${supplied || 'nothing is given'}, the URL is read as ${pattern} with other parameters`,
  }
}
