import { toList } from '../../support/values.js'
import type { Action, Controller } from '../catalog/controllers.js'
import { partTokens, partWord } from '../catalog/path-parts.js'
import type { Template } from '../catalog/templates.js'
import { problem, type Problem } from '../problems.js'
import { parameterNames, SLASH, type Token } from '../router/patterns/tokens.js'
import { actionPatterns, hasTemplateTwin, mayBeLeftOut, ownSegments, suppliedTo } from './action-routes.js'
import { draftUnder, literalBase, warnOfFolderSpellings, type ControllerBase } from './controller-base.js'
import { createRoute, type RouteDraft } from './create-route.js'
import type { Placement } from './placement.js'
import { actionOf, type ConventionOrigin, type Route } from './route.js'

function actionDraft(action: Action, base: ControllerBase, placement: Placement): RouteDraft {
  const { controller, method, stem, bare } = action
  const supplied = suppliedTo(action, base.tokens, { declaringBlock: controller.block }, placement)
  const patterns = actionPatterns(action, base.tokens, supplied)
  const needsArgument = !ownSegments(action, supplied).every(mayBeLeftOut)
  const isHome = controller.parts.at(-1) === 'home' && stem === 'index' && !bare && !needsArgument
  if (isHome) patterns.unshift(base.folderTokens)
  return {
    kind: 'action',
    verb: action.verb,
    declaringBlock: controller.block,
    patterns,
    words: [...base.words, stem],
    inputs: action.inputs,
    target: { kind: 'action', action },
    template: action.template,
    location: { file: controller.file, line: method.line },
    problems: [...controller.problems, ...action.problems],
  }
}

/** An unreadable controller still claims its URLs, so that they show its problem and no other route handles them. */
function brokenDraft({ block, parts, file, problems }: Controller, base: ControllerBase, verb: string): RouteDraft {
  const { tokens, folderTokens, words } = base
  const name = parameterNames(tokens).includes('action') ? '$action' : 'action'
  const patterns: Token[][] = [[...tokens, SLASH, { kind: 'rest', name }], tokens]
  if (parts.at(-1) === 'home') patterns.push(folderTokens)
  const target = { kind: 'broken' } as const
  return { kind: 'action', verb, declaringBlock: block, patterns, words, target, location: { file }, problems }
}

/** `home.index` is also `index`. */
function homeAlias(name: string): string | undefined {
  return /(^|\.)home\.index$/.test(name) ? name.replace(/home\.index$/, 'index') : undefined
}

/** The names that an action would have if the brackets of its folders were plain text. */
function bracketedNamesOf(action: Action, placement: Placement): string[] {
  const route = createRoute(actionDraft(action, literalBase(action.controller), placement), placement, [])
  return route ? [route.name, ...toList(homeAlias(route.name))] : []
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
    const { folderParameters } = draft
    route.origins = [{ block: route.block, name: route.name, paths: route.paths, folderParameters, ...origin }]
    route.alias = homeAlias(route.name)
    routes.push(route)
    return route.origins[0]
  }

  for (const controller of controllers) {
    if (!controller.shape) {
      for (const verb of ['GET', '*']) {
        add(
          draftUnder(controller, (base) => brokenDraft(controller, base, verb), placement, problems),
          { controller },
        )
      }
    }
    for (const action of controller.actions) {
      const draft = draftUnder(controller, (base) => actionDraft(action, base, placement), placement, problems)
      if (draft.folderParameters) problems.push(...warnOfFolderSpellings(action, draft.folderParameters))
      const bracketedNames = draft.folderParameters && bracketedNamesOf(action, placement)
      action.origin = add(draft, { controller, action, bracketedNames })
      if (!hasTemplateTwin(action)) continue
      const form: RouteDraft = { ...draft, verb: 'GET', target: { kind: 'template' }, problems: [...draft.problems!] }
      add(form, { controller, action, bracketedNames, asTwin: true })
    }
  }
  for (const template of templates) {
    if (!template.hidden && template.owners.length === 0) add(pageDraft(template), { controller: template.controller })
  }
  return routes
}

/** Tests whether a convention route keeps its URL: routes.ts may move it, or turn conventions off. */
export function keepsItsUrl(explicit: Route[]): (route: Route) => boolean {
  const movedActions = new Set(explicit.map(actionOf))
  const movedTemplates = new Set(
    explicit.filter((route) => route.template !== actionOf(route)?.template).map(({ template }) => template),
  )
  return (route) => {
    const { conventions } = route.block
    if (conventions !== true && conventions !== (route.kind === 'page' ? 'pages' : 'controllers')) return false
    if (route.target.kind === 'action') return !movedActions.has(route.target.action)
    return !route.template || !movedTemplates.has(route.template)
  }
}

/** The convention origins of a template that an explicit route renders, even if it would not be a page there. */
export function originsOfTemplate(template: Template, placement: Placement): ConventionOrigin[] {
  const owned = template.owners.flatMap(({ origin }) => origin ?? [])
  const shown = owned.filter(({ action }) => action?.verb === 'GET')
  if (owned.length > 0) return shown.length > 0 ? shown : owned.map((origin) => ({ ...origin, asTwin: true }))
  const draft = pageDraft(template)
  const route = createRoute(draft, placement, [])
  return [
    {
      block: route?.block ?? template.block,
      name: route?.name ?? '',
      paths: route?.paths,
      folderParameters: draft.folderParameters,
      controller: template.controller,
    },
  ]
}

export function pageDraft(template: Template): RouteDraft {
  const parts = template.stem.split('/')
  const folderTokens = partTokens(parts.slice(0, -1))
  const isIndex = parts.at(-1)!.toLowerCase() === 'index'
  const afterCatchAll = isIndex && parts.at(-2)?.startsWith('[...')
  return {
    kind: 'page',
    verb: 'GET',
    declaringBlock: template.block,
    patterns: [...(isIndex ? [folderTokens] : []), ...(afterCatchAll ? [] : [partTokens(parts)])],
    words: parts.map(partWord),
    folderParameters: parameterNames(folderTokens),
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
