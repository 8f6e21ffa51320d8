import path from 'node:path'
import { relativeName } from '../../../support/paths.js'
import type { Controller } from '../../catalog/controllers.js'
import { partTokens } from '../../catalog/path-parts.js'
import type { Template } from '../../catalog/templates.js'
import { kebab, readActionName } from '../../names.js'
import { pageDraft } from '../../table/convention-routes.js'
import { describeTarget, type Route } from '../../table/route.js'
import type { RouteTable } from '../../table/table.js'
import { serves } from '../hosts.js'
import { expand } from '../patterns/paths.js'
import { literalTokens, printPattern, type Token } from '../patterns/tokens.js'
import { matchesVerb } from '../tree.js'
import { closest, type Comparison } from './mismatch.js'
import type { Attempt, RankedAttempt, UnmatchedRequest } from './request.js'

function describeUrl({ verb, patterns, subdomain }: Route): string {
  return `${verb} ${printPattern(patterns[0]!)}${subdomain ? ` on the subdomain ${subdomain.text}` : ''}`
}

function whyUnrouted({ target, template, block }: Route, { routes }: RouteTable): string {
  const namesIt = (other: Route): boolean =>
    target.kind === 'action' ? other.origins[0]?.action === target.action : other.template === template
  const urls = new Set(routes.filter((other) => other.kind === 'explicit' && namesIt(other)).map(describeUrl))
  if (urls.size > 0) return `routes.ts moved it to ${[...urls].join(' and ')}`
  return `routes.ts has conventions: ${JSON.stringify(block.conventions)} here`
}

function whyNotMatched(route: Route, { mismatch }: Comparison, request: UnmatchedRequest): string {
  const { host, verb, segments, failedConditions } = request
  const reasons = mismatch ? [mismatch.reason] : []
  if (segments.includes('')) reasons.push('the URL has an empty segment')
  if (!serves(host.host, route))
    reasons.push(`it is on another host: ${route.subdomain ? `the subdomain ${route.subdomain.text}` : 'the main one'}`)
  if (!matchesVerb(route.verb, verb)) reasons.push(`it answers ${route.verb}, not ${verb}`)
  if (failedConditions.has(route)) reasons.push(`its condition failed: ${failedConditions.get(route)}`)
  return reasons.join('; ')
}

/** Attempts for routes whose paths start like the URL, including those that routes.ts moved or turned off. */
export function tryRoutes(request: UnmatchedRequest): RankedAttempt[] {
  const { table, host, segments } = request
  const unrouted = new Set(table.unrouted)
  return [...table.routes, ...unrouted].flatMap((route) => {
    const found = closest(route.paths, segments)
    if (!found || (found.unrelated > 0 && !serves(host.host, route))) return []
    const reason = unrouted.has(route) ? whyUnrouted(route, table) : whyNotMatched(route, found, request)
    // A route can match here if another one handled the request first, or if its condition's result has changed.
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

function compareTokens(tokens: Token[], segments: readonly string[]): Comparison | undefined {
  try {
    const paths = expand(tokens, (name) => ({ name, checks: [] }))
    return closest(paths, segments)
  } catch {
    // A file's name that makes no valid pattern is reported where it is a page.
    return undefined
  }
}

function tryMembers(
  { block, parts, urlParts, label, shape }: Controller,
  { segments }: UnmatchedRequest,
): RankedAttempt[] {
  const tryAt = (words: string[], attempt: Omit<Attempt, 'pattern'>): RankedAttempt[] => {
    const tokens = [...block.prefix, ...partTokens(urlParts), ...literalTokens(words)]
    const found = compareTokens(tokens, segments)
    return found ? [{ attempt: { ...attempt, pattern: printPattern(tokens) }, literals: found.literals }] : []
  }
  if (!shape || !segments.includes(parts.at(-1)!)) return []
  if (shape.abstract) return tryAt([], { verb: 'GET', target: label, reason: 'the class is abstract' })
  return shape.hidden.flatMap(({ name, reason }) => {
    const { stem, verb, bare } = readActionName(name.replace(/^[_#]+/, ''))
    const attempt = { verb, target: `${label}.${name}`, reason: `it is ${reason}, so it has no URL` }
    const found = [...new Set([stem, name])].flatMap((spelling) => tryAt([spelling], attempt))
    // If it were an action, it would have the controller's own URL.
    const needsNoWord = bare || (stem === 'index' && segments.at(-1) === parts.at(-1))
    return found.length === 0 && needsNoWord ? tryAt([], attempt) : found
  })
}

function tryTemplate(template: Template, { table, segments }: UnmatchedRequest): RankedAttempt[] {
  const [owner] = template.owners
  const why = owner ? `belongs to ${owner.controller.label}@${owner.method.name}` : template.hidden?.reason
  // At its own action's URL, the attempt for that action is more useful.
  const isAtAction =
    owner && !owner.bare && segments.at(-1) === owner.stem && segments.at(-2) === owner.controller.parts.at(-1)
  if (!why || isAtAction) return []
  return pageDraft(template).patterns.flatMap((own) => {
    const tokens = [...template.block.prefix, ...own]
    const found = compareTokens(tokens, segments)
    if (!found || found.mismatch) return []
    const target = relativeName(table.context.root, template.file)
    const attempt = { verb: 'GET', pattern: printPattern(tokens), target, reason: `it ${why}, so it is not a page` }
    return [{ attempt, literals: found.literals }]
  })
}

/** A file such as UsersControler.ts, where the URL has the segment that it was meant for. */
function tryMisnamed({ table, verb, segments }: UnmatchedRequest): RankedAttempt[] {
  return table.problems.flatMap(({ code, file, message, fix }) => {
    if (code !== 'near-miss-name') return []
    const meant = kebab(path.parse(file).name).replace(/[-.]?c[a-z]{7,10}$/, '')
    const literals = segments.indexOf(meant) + 1
    if (literals === 0) return []
    const pattern = `/${segments.slice(0, literals).join('/')}`
    const target = relativeName(table.context.root, file)
    return [{ attempt: { verb, pattern, target, reason: `${message} ${fix}` }, literals }]
  })
}

/** Attempts for things that have no URL but look like this one: private methods, and templates that are not pages. */
export function tryFiles(request: UnmatchedRequest): RankedAttempt[] {
  const { controllers, templates } = request.table.catalog
  return [
    ...controllers.flatMap((controller) => tryMembers(controller, request)),
    ...templates.flatMap((template) => tryTemplate(template, request)),
    ...tryMisnamed(request),
  ]
}
