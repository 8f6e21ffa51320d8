import { within, type Place } from '../problems.js'
import { literalWords, type Token } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import { readMiddleware, readWithout } from '../routes-file/middleware.js'
import { asText, readSubdomain } from '../routes-file/options.js'
import { readPattern, type Reading } from '../routes-file/parse-context.js'
import { readRouteOptions, usesByVerb, type RouteOptions } from '../routes-file/routes.js'
import { readCondition } from '../routes-file/rules/conditions.js'
import { readAnswer } from '../routes-file/rules/response.js'
import { createRoute, type Draft } from './create-route.js'
import { checkConstraintNames, checkParameters } from './parameter-checks.js'
import type { Placement } from './placement.js'
import type { Route } from './route.js'
import { targetDrafts, type Declaration } from './target-drafts.js'
import { isClassAndMethod, readUse, type Naming, type TargetLookup, type Use } from './targets.js'

export type Declaring = Reading & TargetLookup & { placement: Placement }

/** The routes of one key of `routes`, which may hold a list of rules. */
export function explicitRoutes(
  holder: Block,
  pattern: string,
  definition: unknown,
  place: Place,
  declaring: Declaring,
): Route[] {
  if (!Array.isArray(definition) || isClassAndMethod(definition) || definition.length === 0) {
    return declare(definition, { pattern, holder, place }, declaring)
  }
  return Array.from(definition).flatMap((rule, index) =>
    declare(rule, { pattern, holder, place: within(place, index) }, declaring),
  )
}

function declare(definition: unknown, naming: Naming, declaring: Declaring): Route[] {
  const { pattern, holder, place } = naming
  const { problems, placement } = declaring
  const options = readRouteOptions(pattern, definition, place, problems)
  if (!options) return []
  const known = problems.length
  const uses = readUses(options, naming, declaring)
  // Where the target is at fault, nobody knows whether it would have taken the star.
  const mayTakeAll = problems.length > known || uses.some(([, use]) => 'whole' in use || use.broken)
  const takesAll = mayTakeAll && /(^|\/)\*$/.test(pattern)
  const tokens = readPattern(takesAll ? pattern.slice(0, -1) : pattern, place, problems)
  const common = commonDraft(options, tokens ?? [], naming, declaring)
  if (!tokens) return []

  const declaration: Declaration = { naming, options, common, takesAll }
  const routes = uses
    .flatMap(([verb, use]) => targetDrafts(declaration, verb, use, declaring))
    .flatMap((draft) => createRoute(draft, placement, problems) ?? [])
  for (const route of routes) {
    // The URL of the block "admin" is both "admin.index" and "admin".
    if (tokens.length === 0 && !route.named && route.homes.length === 0) route.alias = holder.automaticName.join('.')
    problems.push(...checkParameters(route, pattern))
  }
  if (options.constraints) problems.push(...checkConstraintNames(Object.keys(options.constraints), routes, naming))
  return routes
}

/** Each target with its verb, which is missing where the target decides. */
function readUses(options: Partial<RouteOptions>, naming: Naming, declaring: Declaring): [string | undefined, Use][] {
  const { forward } = options
  const withoutUse: Use = { target: forward === undefined ? { kind: 'answer' } : { kind: 'forward', name: forward } }
  return usesByVerb(options, naming.place, declaring.problems).flatMap(([verb, use]): [string | undefined, Use][] => {
    const read = 'use' in options ? readUse(use, naming, declaring) : withoutUse
    return read ? [[verb, read]] : []
  })
}

/** What all the routes of one declaration share. */
function commonDraft(options: Partial<RouteOptions>, tokens: Token[], naming: Naming, declaring: Declaring): Draft {
  const { holder, place } = naming
  const { middleware, without, when } = options
  const words = literalWords(tokens)
  return {
    kind: 'explicit',
    verb: 'GET',
    holder,
    patterns: [tokens],
    words: words.length > 0 ? words : ['index'],
    name: options.name && [...holder.givenName, options.name].join('.'),
    named: options.name !== undefined,
    target: { kind: 'answer' },
    // Each target fills these in a copy. V8 copies several times faster when the copy gains no key.
    template: undefined,
    homes: undefined,
    inputs: undefined,
    problems: undefined,
    subdomain: readSubdomain(options.subdomain, place, declaring.problems),
    middleware: middleware && readMiddleware(middleware, within(place, 'middleware'), declaring),
    without: without && readWithout(without, within(place, 'without')),
    constraints: options.constraints,
    defaults: options.defaults && asText(options.defaults),
    meta: options.meta,
    bodyLimit: options.bodyLimit,
    when: when === undefined ? undefined : readCondition(when, within(place, 'when'), declaring),
    answer: readAnswer(options, place, declaring),
    schemas: { query: options.query, body: options.body },
    place,
  }
}
