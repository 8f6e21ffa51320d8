import { literalTokens, SLASH, type Token } from '../patterns/tokens.js'
import type { Problem } from '../problems.js'
import { actionPatterns, hasTemplateTwin, mayBeLeftOut, ownSegments, suppliedTo } from './action-routes.js'
import type { Action, Controller } from './controllers.js'
import { createRoute, type Draft } from './create-route.js'
import { pageDraft } from './page-routes.js'
import type { Placement } from './placement.js'
import type { Home, Route } from './route.js'
import type { Template } from './templates.js'

function actionDraft(action: Action, placement: Placement): Draft {
  const { controller, method, stem, bare } = action
  const base = literalTokens(controller.parts)
  const supplied = suppliedTo(action, base, { holder: controller.block }, placement)
  const patterns = actionPatterns(action, base, supplied)
  const needsArgument = !ownSegments(action, supplied).every(mayBeLeftOut)
  const isHome = controller.parts.at(-1) === 'home' && stem === 'index' && !bare && !needsArgument
  if (isHome) patterns.unshift(literalTokens(controller.parts.slice(0, -1)))
  return {
    kind: 'action',
    verb: action.verb,
    holder: controller.block,
    patterns,
    words: [...controller.parts, stem],
    inputs: action.inputs,
    target: { kind: 'action', action },
    template: action.template,
    place: { file: controller.file, line: method.line },
    problems: [...controller.problems, ...action.problems],
  }
}

/** A controller that cannot be read still claims its URLs, so that they show its problem and nothing else answers them. */
function brokenDraft({ block, parts, file, problems }: Controller, verb: string): Draft {
  const base = literalTokens(parts)
  const patterns: Token[][] = [[...base, SLASH, { kind: 'rest', name: 'action' }], base]
  if (parts.at(-1) === 'home') patterns.push(literalTokens(parts.slice(0, -1)))
  const target = { kind: 'broken' } as const
  return { kind: 'action', verb, holder: block, patterns, words: parts, target, place: { file }, problems }
}

/** The routes that the folders alone would give. Each action learns its home on the way. */
export function conventionRoutes(
  controllers: Controller[],
  templates: Template[],
  placement: Placement,
  problems: Problem[],
): Route[] {
  const routes: Route[] = []
  const add = (draft: Draft, home: Omit<Home, 'block' | 'name'>): Home | undefined => {
    const route = createRoute(draft, placement, problems)
    if (!route) return undefined
    route.homes = [{ block: route.block, name: route.name, ...home }]
    if (/(^|\.)home\.index$/.test(route.name)) route.alias = route.name.replace(/home\.index$/, 'index')
    routes.push(route)
    return route.homes[0]
  }

  for (const controller of controllers) {
    if (!controller.shape) {
      for (const verb of ['GET', '*']) add(brokenDraft(controller, verb), { controller })
    }
    for (const action of controller.actions) {
      const draft = actionDraft(action, placement)
      action.home = add(draft, { controller, action })
      if (!hasTemplateTwin(action)) continue
      const form: Draft = { ...draft, verb: 'GET', target: { kind: 'template' }, problems: [...draft.problems!] }
      add(form, { controller, action, asTwin: true })
    }
  }
  for (const template of templates) {
    if (!template.hidden && template.owners.length === 0) add(pageDraft(template), { controller: template.controller })
  }
  return routes
}

/** Where a template that a route names stands by convention, also when it is no page there. */
export function homesOfTemplate(template: Template, placement: Placement): Home[] {
  const owned = template.owners.flatMap(({ home }) => home ?? [])
  const shown = owned.filter(({ action }) => action?.verb === 'GET')
  if (owned.length > 0) return shown.length > 0 ? shown : owned.map((home) => ({ ...home, asTwin: true }))
  const route = createRoute(pageDraft(template), placement, [])
  return [{ block: route?.block ?? template.block, name: route?.name ?? '', controller: template.controller }]
}
