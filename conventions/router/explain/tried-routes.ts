import { describeTarget, type Route } from '../../table/route.js'
import type { RouteTable } from '../../table/table.js'
import { serves } from '../hosts.js'
import { printPattern } from '../patterns/tokens.js'
import { matchesVerb } from '../tree.js'
import { closest, type Comparison } from './compare.js'
import type { RankedAttempt, UnmatchedRequest } from './request.js'

function describePlace({ verb, patterns, subdomain }: Route): string {
  return `${verb} ${printPattern(patterns[0]!)}${subdomain ? ` on the subdomain ${subdomain.text}` : ''}`
}

function whyUnrouted({ target, template, block }: Route, { routes }: RouteTable): string {
  const namesIt = (other: Route): boolean =>
    target.kind === 'action' ? other.origins[0]?.action === target.action : other.template === template
  const places = new Set(routes.filter((other) => other.kind === 'explicit' && namesIt(other)).map(describePlace))
  if (places.size > 0) return `routes.ts moved it to ${[...places].join(' and ')}`
  return `routes.ts has conventions: ${JSON.stringify(block.conventions)} here`
}

function whyRefused(route: Route, { misfit }: Comparison, request: UnmatchedRequest): string {
  const { host, verb, segments, failedConditions } = request
  const reasons = misfit ? [misfit.reason] : []
  if (segments.includes('')) reasons.push('the URL has an empty segment')
  if (!serves(host.host, route))
    reasons.push(`it is on another host: ${route.subdomain ? `the subdomain ${route.subdomain.text}` : 'the main one'}`)
  if (!matchesVerb(route.verb, verb)) reasons.push(`it answers ${route.verb}, not ${verb}`)
  if (failedConditions.has(route)) reasons.push(`its condition failed: ${failedConditions.get(route)}`)
  return reasons.join('; ')
}

/** The routes whose paths start as the URL does, with those that routes.ts took away from there. */
export function tryRoutes(request: UnmatchedRequest): RankedAttempt[] {
  const { table, host, segments } = request
  const unrouted = new Set(table.unrouted)
  return [...table.routes, ...unrouted].flatMap((route) => {
    const found = closest(route.paths, segments)
    if (!found || (found.unrelated > 0 && !serves(host.host, route))) return []
    const reason = unrouted.has(route) ? whyUnrouted(route, table) : whyRefused(route, found, request)
    // A route with nothing against it stands behind one that has answered, or a condition that changed its mind.
    if (!reason) return []
    const attempt = {
      verb: route.verb,
      pattern: printPattern(route.patterns[0]!),
      target: describeTarget(route),
      reason,
    }
    return [{ attempt, literals: found.literals, unrelated: found.unrelated }]
  })
}
