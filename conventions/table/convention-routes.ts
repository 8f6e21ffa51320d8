import { splitCapitals } from '../names.js'
import { literalTokens, SLASH, type Token } from '../patterns/tokens.js'
import type { Problem } from '../problems.js'
import { actionPatterns, blockParameters, hasTemplateTwin } from './action-routes.js'
import type { Action, Controller } from './controllers.js'
import { createRoute, type Draft } from './create-route.js'
import { segmentInputs } from './inputs.js'
import type { Placement } from './placement.js'
import type { Home, Route } from './route.js'
import type { Template } from './templates.js'

const BRACKETS = /\[(\.\.\.)?([\p{L}_$][\p{L}\p{N}_$-]*)\]/u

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

export function pageDraft(template: Template): Draft {
  const parts = template.stem.split('/')
  const tokensOf = (some: string[]): Token[] => some.flatMap((part) => [SLASH, ...segmentTokens(part)])
  const isIndex = parts.at(-1)!.toLowerCase() === 'index'
  const afterCatchAll = isIndex && parts.at(-2)?.startsWith('[...')
  return {
    kind: 'page',
    verb: 'GET',
    holder: template.block,
    patterns: [...(isIndex ? [tokensOf(parts.slice(0, -1))] : []), ...(afterCatchAll ? [] : [tokensOf(parts)])],
    words: parts.map((part) => splitCapitals(part.replace(/\[(?:\.\.\.)?|\]/g, ''))),
    target: { kind: 'template' },
    template,
    place: { file: template.file },
    // Nobody knows what a broken controller owns, or what guards its folder.
    problems: [...template.problems, ...(template.controller?.problems ?? [])],
  }
}

function actionDraft(action: Action): Draft {
  const { controller, method, stem, bare } = action
  const supplied = blockParameters(controller.block)
  const patterns = actionPatterns(action, literalTokens(controller.parts), supplied)
  const needsArgument = segmentInputs(action.inputs).some(
    ({ parameter }) => !parameter.optional && !parameter.rest && !supplied.includes(parameter.name),
  )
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
function brokenDraft(controller: Controller): Draft {
  const patterns: Token[][] = [
    [...literalTokens(controller.parts), SLASH, { kind: 'rest', name: 'action' }],
    literalTokens(controller.parts),
  ]
  if (controller.parts.at(-1) === 'home') patterns.push(literalTokens(controller.parts.slice(0, -1)))
  const { block: holder, parts: words, problems } = controller
  return {
    kind: 'action',
    verb: 'GET',
    holder,
    patterns,
    words,
    target: { kind: 'broken' },
    place: { file: controller.file },
    problems,
  }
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
    if (!controller.shape) for (const verb of ['GET', '*']) add({ ...brokenDraft(controller), verb }, { controller })
    for (const action of controller.actions) {
      const draft = actionDraft(action)
      action.home = add(draft, { controller, action })
      if (!hasTemplateTwin(action)) continue
      add(
        { ...draft, verb: 'GET', target: { kind: 'template' }, problems: [...draft.problems!] },
        { controller, action, asTwin: true },
      )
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
