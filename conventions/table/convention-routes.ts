import type { Action, Controller } from '../catalog/controllers.js'
import type { Template } from '../catalog/templates.js'
import { splitCapitals } from '../names.js'
import { problem, type Problem } from '../problems.js'
import { FILE_NAME_PARAMETER } from '../router/patterns/syntax.js'
import { literalTokens, SLASH, type Token } from '../router/patterns/tokens.js'
import { actionPatterns, hasTemplateTwin, mayBeLeftOut, ownSegments, suppliedTo } from './action-routes.js'
import { createRoute, type RouteDraft } from './create-route.js'
import type { Placement } from './placement.js'
import type { ConventionOrigin, Route } from './route.js'

const BRACKETS = new RegExp(FILE_NAME_PARAMETER, 'u')

function actionDraft(action: Action, placement: Placement): RouteDraft {
  const { controller, method, stem, bare } = action
  const base = literalTokens(controller.parts)
  const supplied = suppliedTo(action, base, { declaringBlock: controller.block }, placement)
  const patterns = actionPatterns(action, base, supplied)
  const needsArgument = !ownSegments(action, supplied).every(mayBeLeftOut)
  const isHome = controller.parts.at(-1) === 'home' && stem === 'index' && !bare && !needsArgument
  if (isHome) patterns.unshift(literalTokens(controller.parts.slice(0, -1)))
  return {
    kind: 'action',
    verb: action.verb,
    declaringBlock: controller.block,
    patterns,
    words: [...controller.parts, stem],
    inputs: action.inputs,
    target: { kind: 'action', action },
    template: action.template,
    location: { file: controller.file, line: method.line },
    problems: [...controller.problems, ...action.problems],
  }
}

/** An unreadable controller still claims its URLs, so that they show its problem and no other route handles them. */
function brokenDraft({ block, parts, file, problems }: Controller, verb: string): RouteDraft {
  const base = literalTokens(parts)
  const patterns: Token[][] = [[...base, SLASH, { kind: 'rest', name: 'action' }], base]
  if (parts.at(-1) === 'home') patterns.push(literalTokens(parts.slice(0, -1)))
  const target = { kind: 'broken' } as const
  return { kind: 'action', verb, declaringBlock: block, patterns, words: parts, target, location: { file }, problems }
}

/** Creates the routes that follow from the folders alone, and sets each action's `origin`. */
export function conventionRoutes(
  controllers: Controller[],
  templates: Template[],
  placement: Placement,
  problems: Problem[],
): Route[] {
  const routes: Route[] = []
  const add = (draft: RouteDraft, origin: Omit<ConventionOrigin, 'block' | 'name'>): ConventionOrigin | undefined => {
    const route = createRoute(draft, placement, problems)
    if (!route) return undefined
    route.origins = [{ block: route.block, name: route.name, paths: route.paths, ...origin }]
    if (/(^|\.)home\.index$/.test(route.name)) route.alias = route.name.replace(/home\.index$/, 'index')
    routes.push(route)
    return route.origins[0]
  }

  for (const controller of controllers) {
    if (!controller.shape) {
      for (const verb of ['GET', '*']) add(brokenDraft(controller, verb), { controller })
    }
    for (const action of controller.actions) {
      const draft = actionDraft(action, placement)
      action.origin = add(draft, { controller, action })
      if (!hasTemplateTwin(action)) continue
      const form: RouteDraft = { ...draft, verb: 'GET', target: { kind: 'template' }, problems: [...draft.problems!] }
      add(form, { controller, action, asTwin: true })
    }
  }
  for (const template of templates) {
    if (!template.hidden && template.owners.length === 0) add(pageDraft(template), { controller: template.controller })
  }
  return routes
}

/** The convention origins of a template that an explicit route renders, even if it would not be a page there. */
export function originsOfTemplate(template: Template, placement: Placement): ConventionOrigin[] {
  const owned = template.owners.flatMap(({ origin }) => origin ?? [])
  const shown = owned.filter(({ action }) => action?.verb === 'GET')
  if (owned.length > 0) return shown.length > 0 ? shown : owned.map((origin) => ({ ...origin, asTwin: true }))
  const route = createRoute(pageDraft(template), placement, [])
  return [
    {
      block: route?.block ?? template.block,
      name: route?.name ?? '',
      paths: route?.paths,
      controller: template.controller,
    },
  ]
}

function segmentTokens(part: string): Token[] {
  const found = BRACKETS.exec(part)
  if (!found) return part ? [{ kind: 'text', text: splitCapitals(part) }] : []
  const parameter: Token = { kind: found[1] ? 'rest' : 'parameter', name: found[2]! }
  return [
    ...segmentTokens(part.slice(0, found.index)),
    parameter,
    ...segmentTokens(part.slice(found.index + found[0].length)),
  ]
}

export function pageDraft(template: Template): RouteDraft {
  const parts = template.stem.split('/')
  const tokensOf = (some: string[]): Token[] => some.flatMap((part) => [SLASH, ...segmentTokens(part)])
  const isIndex = parts.at(-1)!.toLowerCase() === 'index'
  const afterCatchAll = isIndex && parts.at(-2)?.startsWith('[...')
  return {
    kind: 'page',
    verb: 'GET',
    declaringBlock: template.block,
    patterns: [...(isIndex ? [tokensOf(parts.slice(0, -1))] : []), ...(afterCatchAll ? [] : [tokensOf(parts)])],
    words: parts.map((part) => splitCapitals(part.replace(/\[(?:\.\.\.)?|\]/g, ''))),
    target: { kind: 'template' },
    template,
    location: { file: template.file },
    // A broken controller's templates and guards are unknown, so the pages in its folder share its problems.
    problems: [...template.problems, ...checkCatchAll(template), ...(template.controller?.problems ?? [])],
  }
}

function checkCatchAll({ stem, file }: Template): Problem[] {
  const shared = stem.split('/').find((part) => part.indexOf('[...') > 0)
  if (!shared) return []
  const message = `"${shared}" has text before its catch-all, and a catch-all takes whole segments.`
  return [problem('bad-pattern', { file }, message, 'Make that text a folder.')]
}
