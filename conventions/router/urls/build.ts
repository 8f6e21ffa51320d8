import { suggest } from '../../../support/suggest.js'
import { isObject, ownValue, show, type Dictionary } from '../../../support/values.js'
import type { Route } from '../../table/route.js'
import type { RouteTable } from '../../table/table.js'
import { serves } from '../hosts.js'
import { findDestination, type CurrentRequest, type UrlDestination } from './destination.js'
import { isDefault, isPresent, type UrlFailure } from './fill.js'
import { wantsTrailingSlash } from './parse.js'
import { encodeComponent, queryString } from './query.js'

export interface UrlOptions {
  query?: Dictionary
  hash?: string
  absolute?: boolean
}

/** Where the app is served. */
export interface AppAddress {
  origin: URL
  /** The prefix under which it is mounted as a plugin, or empty. */
  mount: string
  trailingSlash: boolean
}

export class UrlError extends Error {
  constructor(
    name: string,
    readonly failure: UrlFailure,
  ) {
    super(`Cannot build a URL for ${show(name)}: ${failure.reason}${/[.?]$/.test(failure.reason) ? '' : '.'}`)
  }
}

/** The routes with this name, best candidate first. */
export function routesNamed({ names }: RouteTable, name: string, params: Dictionary, here: CurrentRequest): Route[] {
  const all = names.get(name)
  if (!all) {
    const fix = suggest(String(name), names.keys(), '"wayfold routes" lists the names.')
    throw new UrlError(name, { missing: true, reason: `no route has that name. ${fix}` })
  }
  if (all.length === 1) return all
  const explicit = preferring(all, (route) => route.named)
  const nearest = preferring(explicit, (route) => serves(here.host, route))
  const used = ({ slots }: Route): number =>
    [...slots.keys()].filter((slot) => isPresent(ownValue(params, slot))).length
  return nearest.toSorted((a, b) => used(b) - used(a) || Number(b.verb === 'GET') - Number(a.verb === 'GET'))
}

function preferring(routes: Route[], isPreferred: (route: Route) => boolean): Route[] {
  return routes.some(isPreferred) ? routes.filter(isPreferred) : routes
}

export function buildUrl(
  table: RouteTable,
  address: AppAddress,
  here: CurrentRequest,
  name: string,
  params: Dictionary,
  options: UrlOptions,
): string {
  checkArguments(name, { params, options, query: options.query ?? {} })
  const { found, unused } = chooseDestination(table, here, name, params)
  const hash = String(options.hash ?? '').replace(/^#/, '')
  const isElsewhere = options.absolute || found.host !== here.host || found.label !== here.label
  return (
    (isElsewhere ? originOf(found, address) : '') +
    pathOf(found, address) +
    queryString({ ...unused, ...options.query }) +
    (hash && `#${encodeComponent(hash)}`)
  )
}

function checkArguments(name: string, maps: Dictionary): void {
  for (const [key, value] of Object.entries(maps)) {
    if (isObject(value) && !(Symbol.iterator in value)) continue
    throw new UrlError(name, { missing: false, reason: `its ${key} must be { name: value }, not ${show(value)}` })
  }
}

function chooseDestination(
  table: RouteTable,
  here: CurrentRequest,
  name: string,
  params: Dictionary,
): { found: UrlDestination; unused: Dictionary } {
  let missing: UrlFailure | undefined
  let wrong: UrlFailure | undefined
  for (const route of routesNamed(table, name, params, here)) {
    const found = findDestination(table, route, params, here, true)
    if ('reason' in found) {
      if (found.missing) missing ??= found
      else wrong ??= found
      continue
    }
    const unused = Object.entries(params).filter(
      ([key, value]) => isPresent(value) && !route.slots.has(key) && !isDefault(route, key, value),
    )
    // A wrong value must not turn into the query of another route that does not use it.
    if (unused.length === 0 || !wrong) return { found, unused: Object.fromEntries(unused) }
  }
  throw new UrlError(name, wrong ?? missing!)
}

function originOf({ label, filled }: UrlDestination, { origin }: AppAddress): string {
  const hasLabel = label !== undefined && filled.entry.route.subdomain?.kind !== 'any'
  return `${origin.protocol}//${hasLabel ? `${label}.` : ''}${origin.host}`
}

function pathOf({ filled: { segments } }: UrlDestination, { mount, trailingSlash }: AppAddress): string {
  if (segments.length === 0) return mount === '' || trailingSlash ? `${mount}/` : mount
  return `${mount}/${segments.map(encodeComponent).join('/')}${wantsTrailingSlash(segments, trailingSlash) ? '/' : ''}`
}
