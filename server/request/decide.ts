import { allowedVerbs } from '../../conventions/table/misses.js'
import type { Route } from '../../conventions/table/route.js'
import { findAll, type Match } from '../../conventions/table/tree.js'
import { hasExtension } from '../../conventions/urls/target.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import { holds } from '../rules/conditions.js'
import type { RequestContext } from './context.js'
import { encodeLocation } from './redirects.js'

/** What answers a request. `resolve` and `explain` ask the same question as a real request does. */
export type Decision =
  | { kind: 'route'; route: Route }
  | { kind: 'file'; file: string }
  | { kind: 'slash'; location: string }
  | { kind: 'miss'; allowed: string[] }

const FILE_VERBS = ['GET', 'HEAD', 'OPTIONS']

export function decide(ctx: RequestContext): Awaitable<Decision> {
  if (!ctx.match?.entry.route.when) return decideFor(ctx)
  const candidates = findAll(ctx.host.host.tree, ctx.verb, ctx.target.segments)
  const chosen = firstOf(candidates, (match) => tryMatch(ctx, match))
  return andThen(chosen, (match) => {
    if (!match) setMatch(ctx, undefined)
    return decideFor(ctx)
  })
}

/** A condition may read `ctx.params`, so the context takes each match before it is tried. */
function tryMatch(ctx: RequestContext, match: Match): Awaitable<Match | undefined> {
  const { when } = match.entry.route
  setMatch(ctx, match)
  return when ? andThen(holds(when, ctx), (applies) => (applies ? match : undefined)) : match
}

function setMatch(ctx: RequestContext, match: Match | undefined): void {
  ctx.match = match
  ctx.knownParams = undefined
}

function decideFor(ctx: RequestContext): Decision {
  const { site, match, verb, target } = ctx
  const { segments, finalSlash } = target
  const reads = verb === 'GET' || verb === 'HEAD'
  const beatsFiles = match !== undefined && (match.values.length === 0 || !reads)
  const file = beatsFiles ? undefined : site.publicFiles.find(segments, match !== undefined)
  if (file && reads) return finalSlash ? withOtherSlash(ctx) : { kind: 'file', file }

  const wantsSlash = site.settings.trailingSlash && target.path !== '/' && !hasExtension(segments.at(-1))
  if (match) return finalSlash === wantsSlash ? { kind: 'route', route: match.entry.route } : withOtherSlash(ctx)
  const allowed = allowedVerbs(ctx.host.host.tree, segments, verb)
  if (allowed.length > 0 && finalSlash !== wantsSlash) return withOtherSlash(ctx)
  if (!file || finalSlash) return { kind: 'miss', allowed }
  return { kind: 'miss', allowed: [...new Set([...allowed, ...FILE_VERBS])].sort() }
}

function withOtherSlash({ target: { path, finalSlash, search } }: RequestContext): Decision {
  return { kind: 'slash', location: encodeLocation((finalSlash ? path.slice(0, -1) : `${path}/`) + search) }
}
