import { within, type SourceLocation } from '../problems.js'
import { parsePattern } from '../router/patterns/parse.js'
import { literalWords, type Token } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import { readMiddleware, readWithout } from '../routes-file/middleware.js'
import { asText, readSubdomain } from '../routes-file/options.js'
import { parseOrReport, type ParseContext } from '../routes-file/parse-context.js'
import { readRouteOptions, usesByVerb, type RouteOptions } from '../routes-file/routes.js'
import { readCondition } from '../routes-file/rules/conditions.js'
import { readRuleResponse } from '../routes-file/rules/response.js'
import { createRoute, type RouteDraft } from './create-route.js'
import { checkConstraintNames, checkParameters } from './parameter-checks.js'
import type { Placement } from './placement.js'
import type { Route } from './route.js'
import { targetDrafts, type Declaration } from './target-drafts.js'
import { isClassAndMethod, readUse, type RouteSource, type TargetLookup, type Use } from './targets.js'

export type BuildContext = ParseContext & TargetLookup & { placement: Placement }

/** The routes of one key of `routes`, which may hold a list of rules. */
export function explicitRoutes(
  declaringBlock: Block,
  pattern: string,
  definition: unknown,
  location: SourceLocation,
  context: BuildContext,
): Route[] {
  if (!Array.isArray(definition) || isClassAndMethod(definition) || definition.length === 0) {
    return declare(definition, { pattern, declaringBlock, location }, context)
  }
  return Array.from(definition).flatMap((rule, index) =>
    declare(rule, { pattern, declaringBlock, location: within(location, index) }, context),
  )
}

function declare(definition: unknown, source: RouteSource, context: BuildContext): Route[] {
  const { pattern, declaringBlock, location } = source
  const { problems, placement } = context
  const options = readRouteOptions(pattern, definition, location, problems)
  if (!options) return []
  const known = problems.length
  const uses = readUses(options, source, context)
  // If the target is invalid, it is unknown whether it would have accepted a trailing `*`.
  const allowsWildcard = problems.length > known || uses.some(([, use]) => 'whole' in use || use.broken)
  const hasWildcard = allowsWildcard && /(^|\/)\*$/.test(pattern)
  const tokens = parseOrReport(parsePattern, hasWildcard ? pattern.slice(0, -1) : pattern, location, problems)
  const common = commonDraft(options, tokens ?? [], source, context)
  if (!tokens) return []

  const declaration: Declaration = { source, options, common, hasWildcard }
  const routes = uses
    .flatMap(([verb, use]) => targetDrafts(declaration, verb, use, context))
    .flatMap((draft) => createRoute(draft, placement, problems) ?? [])
  for (const route of routes) {
    // The URL of the block "admin" is both "admin.index" and "admin".
    if (tokens.length === 0 && !route.named && route.origins.length === 0)
      route.alias = declaringBlock.automaticName.join('.')
    problems.push(...checkParameters(route, pattern))
  }
  if (options.constraints) problems.push(...checkConstraintNames(Object.keys(options.constraints), routes, source))
  return routes
}

/** Each target with its verb, which is missing where the target decides. */
function readUses(
  options: Partial<RouteOptions>,
  source: RouteSource,
  context: BuildContext,
): [string | undefined, Use][] {
  const { forward } = options
  const withoutUse: Use = { target: forward === undefined ? { kind: 'response' } : { kind: 'forward', name: forward } }
  return usesByVerb(options, source.location, context.problems).flatMap(([verb, use]): [string | undefined, Use][] => {
    const read = 'use' in options ? readUse(use, source, context) : withoutUse
    return read ? [[verb, read]] : []
  })
}

/** What all the routes of one declaration share. */
function commonDraft(
  options: Partial<RouteOptions>,
  tokens: Token[],
  source: RouteSource,
  context: BuildContext,
): RouteDraft {
  const { declaringBlock, location } = source
  const { middleware, without, when } = options
  const words = literalWords(tokens)
  return {
    kind: 'explicit',
    verb: 'GET',
    declaringBlock,
    patterns: [tokens],
    writtenPattern: source.pattern,
    words: words.length > 0 ? words : ['index'],
    name: options.name && [...declaringBlock.namePrefix, options.name].join('.'),
    named: options.name !== undefined,
    target: { kind: 'response' },
    // Each target fills these in a copy. V8 copies several times faster when the copy gains no key.
    template: undefined,
    origins: undefined,
    inputs: undefined,
    problems: undefined,
    subdomain: readSubdomain(options.subdomain, location, context.problems),
    middleware: middleware && readMiddleware(middleware, within(location, 'middleware'), context),
    without: without && readWithout(without, within(location, 'without')),
    constraints: options.constraints,
    defaults: options.defaults && asText(options.defaults),
    meta: options.meta,
    bodyLimit: options.bodyLimit,
    when: when === undefined ? undefined : readCondition(when, within(location, 'when'), context),
    response: readRuleResponse(options, location, context),
    schemas: { query: options.query, body: options.body },
    location,
  }
}
