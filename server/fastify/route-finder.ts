import type { FastifyRequest } from 'fastify'
import { printPattern } from '../../conventions/router/patterns/tokens.js'
import { findAll, paramsOf, type Match } from '../../conventions/router/tree.js'
import type { Route } from '../../conventions/table/route.js'
import { getOrMake, type Dictionary } from '../../support/values.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { NO_ROUTE } from '../request/context.js'
import { decideForMatch, matchRequest } from '../request/handle.js'
import { stateOf, type RequestState } from '../request/state.js'
import type { SnapshotRef } from './routes.js'

/** `wildcard` stands for a public file, a redirect, and a route that only the app's code can choose. */
type Target = Match | 'wildcard' | 'miss'

interface Finding {
  /** As it was when a hook first asked. */
  target: Target
  subdomain: string | undefined
  params?: { of: Match['entry']; value: object }
}

/** Tells Fastify's hooks which of the app's routes a request is for, also before the request has reached it. */
export class RouteFinder {
  readonly #findings = new WeakMap<FastifyRequest, Finding>()
  readonly #patterns = new WeakMap<Route, string>()

  constructor(private readonly ref: SnapshotRef) {}

  get snapshot(): AppSnapshot {
    return this.ref.snapshot
  }

  patternOf(route: Route): string {
    const print = (): string => (this.snapshot.address.mount + printPattern(route.patterns[0]!)).replace(/(.)\/$/, '$1')
    return getOrMake(this.#patterns, route, print)
  }

  targetOf(request: FastifyRequest): Target {
    const state = stateOf(request)
    if (state?.cachedExtras?.miss) return 'miss'
    // As on a Fastify route, it stays the same to the end, also after a forward.
    const match = state?.cachedExtras?.forwards ? state.cachedExtras.firstMatch : state?.match
    if (!match || state!.route === NO_ROUTE) return this.#find(request).target
    return match.entry.route.isFromMatcher ? 'wildcard' : match
  }

  /** The route's parameters, with the wildcard's `*` unlisted. A hook may change them, or assign others, for later hooks. */
  paramsOf(request: FastifyRequest, stock: Dictionary | undefined): unknown {
    const match = this.targetOf(request)
    if (typeof match === 'string' || Object.keys(stock ?? {}).some((name) => name !== '*')) return stock
    const finding = this.#find(request)
    if (finding.params?.of !== match.entry) {
      const star = { value: stock?.['*'], writable: true }
      finding.params = { of: match.entry, value: Object.defineProperty(paramsOf(match, finding.subdomain), '*', star) }
    }
    return finding.params.value
  }

  /** The request itself is matched later and afresh, since a hook may still change its URL or its host. */
  #find(request: FastifyRequest): Finding {
    return getOrMake(this.#findings, request, () => {
      const state = matchRequest(this.snapshot, request, undefined as never)
      return { target: this.#predict(state), subdomain: state.host.label }
    })
  }

  /** Runs no condition and no matcher. A hook may guard by the pattern, so it gets none that another route could take. */
  #predict(state: RequestState): Target {
    const { match, earlyError, snapshot, host, verb, url } = state
    if (earlyError) return 'miss'
    const { kind } = decideForMatch(state)
    const hasMatchers = snapshot.settings.matchers.length > 0
    if (!match || kind !== 'route') return kind === 'miss' && !hasMatchers ? 'miss' : 'wildcard'
    if (!match.entry.route.when) return match
    for (const { entry } of findAll(host.host.tree, verb, url.segments)) {
      if (this.patternOf(entry.route) !== this.patternOf(match.entry.route)) return 'wildcard'
      if (!entry.route.when) return match
    }
    return hasMatchers ? 'wildcard' : match
  }
}
