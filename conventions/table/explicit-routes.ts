import { readAnswer } from '../definitions/answers.js'
import type { Block } from '../definitions/blocks.js'
import { readCondition } from '../definitions/conditions.js'
import { readMiddleware, readWithout } from '../definitions/middleware.js'
import { readPattern, type Reading } from '../definitions/reading.js'
import { readRouteOptions, usesByVerb, type RouteOptions } from '../definitions/routes.js'
import { asText, readSubdomain } from '../definitions/shared.js'
import { literalWords, parameterNames, type Token } from '../patterns/tokens.js'
import { problem, within, type Place } from '../problems.js'
import { actionPatterns, blockParameters, hasTemplateTwin } from './action-routes.js'
import type { Controller } from './controllers.js'
import { homesOfTemplate } from './convention-routes.js'
import { createRoute, type Draft } from './create-route.js'
import { checkParameters } from './parameter-checks.js'
import type { Placement } from './placement.js'
import type { Route } from './route.js'
import { findTemplate, isClassAndMethod, readUse, type Naming, type TargetLookup, type Use } from './targets.js'

export type Declaring = Reading & TargetLookup & { placement: Placement }

/** The routes of one key of `routes`, which may hold a list of rules. */
export function explicitRoutes(
  holder: Block,
  pattern: string,
  definition: unknown,
  place: Place,
  declaring: Declaring,
): Route[] {
  const isList = Array.isArray(definition) && !isClassAndMethod(definition) && definition.length > 0
  const rules: [unknown, Place][] = isList
    ? definition.map((rule, index) => [rule, within(place, index)])
    : [[definition, place]]
  return rules.flatMap(([rule, at]) => {
    const options = readRouteOptions(pattern, rule, at, declaring.problems)
    return options ? declare(options, { pattern, holder, place: at }, declaring) : []
  })
}

function declare(options: Partial<RouteOptions>, naming: Naming, declaring: Declaring): Route[] {
  const { pattern, holder, place } = naming
  const { problems } = declaring
  const uses = usesByVerb(options, place, problems).flatMap(([verb, use]): [string | undefined, Use][] => {
    const withoutUse: Use = {
      target: options.forward === undefined ? { kind: 'answer' } : { kind: 'forward', name: options.forward },
    }
    const read = 'use' in options ? readUse(use, naming, declaring) : withoutUse
    return read ? [[verb, read]] : []
  })
  const takesAll = /(^|\/)\*$/.test(pattern) && uses.some(([, use]) => 'whole' in use || use.broken)
  const tokens = readPattern(takesAll ? pattern.slice(0, -1) : pattern, place, problems)
  const common = tokens && commonDraft(options, tokens, naming, declaring)
  if (!common) return []

  const drafts = uses.flatMap(([verb, use]): Draft[] => {
    if (!('whole' in use)) return [targetDraft(common, use, verb, takesAll, options, naming, declaring)]
    if (takesAll && !verb && !options.template) return wholeControllerDrafts(common, use.whole, options)
    const message = `'${pattern}' uses {method}, which takes the verbs, the templates and the rest of the path from the controller.`
    problems.push(
      problem('bad-target', place, message, `End the pattern in "/*", and leave out "method" and "template".`),
    )
    return []
  })
  const routes = drafts.flatMap((draft) => createRoute(draft, declaring.placement, problems) ?? [])
  for (const route of routes) {
    // A block's own URL reads as either.
    if (tokens.length === 0 && !route.named && route.homes.length === 0) route.alias = holder.automaticName.join('.')
    problems.push(...checkParameters(route, pattern, takesAll ? [] : Object.keys(options.constraints ?? {})))
  }
  return routes
}

function commonDraft(
  options: Partial<RouteOptions>,
  tokens: Token[],
  { holder, place }: Naming,
  declaring: Declaring,
): Draft {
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
    subdomain: readSubdomain(options.subdomain, place, declaring.problems),
    middleware: readMiddleware(options.middleware, within(place, 'middleware'), declaring),
    without: readWithout(options.without, within(place, 'without')),
    constraints: options.constraints,
    defaults: asText(options.defaults),
    meta: options.meta,
    bodyLimit: options.bodyLimit,
    when: options.when === undefined ? undefined : readCondition(options.when, within(place, 'when'), declaring),
    answer: readAnswer(options, place, declaring),
    schemas: { query: options.query, body: options.body },
    place,
  }
}

function targetDraft(
  common: Draft,
  use: Exclude<Use, { whole: Controller }>,
  verb: string | undefined,
  takesAll: boolean,
  options: Partial<RouteOptions>,
  naming: Naming,
  declaring: Declaring,
): Draft {
  const action = use.target.kind === 'action' ? use.target.action : undefined
  const chosen = options.template ? findTemplate(options.template, naming, declaring) : undefined
  const template = options.template === false && use.target.kind !== 'template' ? undefined : (chosen ?? use.template)
  const homes = action?.home ? [action.home] : []
  if (template && template !== action?.template) homes.push(...homesOfTemplate(template, declaring.placement))
  const keepsName =
    action !== undefined || (use.target.kind === 'template' && !template?.hidden?.startsWith('is under'))
  return {
    ...common,
    verb: verb ?? (use.broken ? '*' : (action?.verb ?? 'GET')),
    patterns: takesAll
      ? [[...common.patterns[0]!, { kind: 'slash' }, { kind: 'rest', name: 'action' }]]
      : common.patterns,
    name: common.name ?? ((keepsName && homes[0]?.name) || undefined),
    target: use.target,
    template,
    homes: use.broken ? [{ block: use.broken.block, name: '', controller: use.broken }] : homes,
    inputs: action?.inputs,
    problems: [...(use.broken?.problems ?? []), ...(action ? [...action.controller.problems, ...action.problems] : [])],
  }
}

function wholeControllerDrafts(common: Draft, controller: Controller, options: Partial<RouteOptions>): Draft[] {
  const base = common.patterns[0]!
  const supplied = [
    ...blockParameters({ prefix: common.holder.prefix, subdomain: common.subdomain ?? common.holder.subdomain }),
    ...parameterNames(base),
  ]
  return controller.actions.flatMap((action) => {
    const draft: Draft = {
      ...common,
      verb: action.verb,
      patterns: actionPatterns(action, base, supplied),
      name: common.name ? `${common.name}.${action.stem}` : action.home?.name,
      target: { kind: 'action', action },
      template: options.template === false ? undefined : action.template,
      homes: action.home ? [action.home] : [],
      inputs: action.inputs,
      problems: [...controller.problems, ...action.problems],
    }
    if (!draft.template || !hasTemplateTwin(action)) return [draft]
    const homes = draft.homes!.map((home) => ({ ...home, asTwin: true }))
    return [draft, { ...draft, verb: 'GET', target: { kind: 'template' }, homes, problems: [...draft.problems!] }]
  })
}
