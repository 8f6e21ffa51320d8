import type { Action, Controller } from '../catalog/controllers.js'
import type { Template } from '../catalog/templates.js'
import { problem } from '../problems.js'
import { SLASH } from '../router/patterns/tokens.js'
import type { RouteOptions } from '../routes-file/routes.js'
import { actionPatterns, hasTemplateTwin, suppliedTo } from './action-routes.js'
import { originsOfTemplate } from './convention-routes.js'
import type { RouteDraft } from './create-route.js'
import type { BuildContext } from './explicit-routes.js'
import type { Placement } from './placement.js'
import type { ConventionOrigin } from './route.js'
import { findTemplate, type RouteSource, type SingleUse, type Use } from './targets.js'

/** One entry of routes.ts, which may produce routes for several verbs or for a whole controller. */
export interface Declaration {
  source: RouteSource
  options: Partial<RouteOptions>
  common: RouteDraft
  /** Its pattern ends in `/*`, which `common` leaves out. */
  hasWildcard: boolean
}

export function targetDrafts(
  declaration: Declaration,
  verb: string | undefined,
  use: Use,
  context: BuildContext,
): RouteDraft[] {
  const { source, options, hasWildcard } = declaration
  if (!('whole' in use)) return [singleDraft(declaration, verb, use, context)]
  if (hasWildcard && !verb && !options.template) return wholeControllerDrafts(declaration, use.whole, context.placement)
  const message = `'${source.pattern}' uses {method}, which takes the verbs, the templates and the rest of the path from the controller.`
  const fix = 'End the pattern in "/*", and leave out "method" and "template".'
  context.problems.push(problem('bad-target', source.location, message, fix))
  return []
}

function singleDraft(
  declaration: Declaration,
  verb: string | undefined,
  use: SingleUse,
  context: BuildContext,
): RouteDraft {
  const { common, hasWildcard } = declaration
  const { target, broken } = use
  if (broken) {
    const patterns: RouteDraft['patterns'] = [[...common.patterns[0]!, SLASH, { kind: 'rest', name: 'action' }]]
    const claim = { ...common, verb: verb ?? '*', target, problems: [...broken.problems] }
    const origins = [{ block: broken.block, name: '', controller: broken }]
    return { ...claim, origins, patterns: hasWildcard ? patterns : common.patterns }
  }
  const action = target.kind === 'action' ? target.action : undefined
  const template = templateOf(declaration, use, context)
  const origins = action ? [originOf(action)] : []
  if (template && template !== action?.template) origins.push(...originsOfTemplate(template, context.placement))
  const keepsName = action !== undefined || (target.kind === 'template' && isPage(template!, origins))
  return {
    ...common,
    verb: verb ?? action?.verb ?? 'GET',
    name: common.name ?? ((keepsName && origins[0]?.name) || undefined),
    target,
    template,
    origins,
    inputs: action?.inputs,
    problems: action && problemsOf(action),
  }
}

/** The route's `template` is for actions and functions. A verb that uses a template renders that one. */
function templateOf({ options, source }: Declaration, use: SingleUse, context: BuildContext): Template | undefined {
  if (use.target.kind === 'template' || options.template === undefined) return use.template
  return options.template === false ? undefined : findTemplate(options.template, source, context)
}

/** Whether a template had a URL and a name of its own, as a page or as the form of an action. */
function isPage({ owners, hidden, name }: Template, origins: ConventionOrigin[]): boolean {
  if (owners.length > 0) return origins[0]?.asTwin === true
  return hidden?.code !== 'reserved-folder' && !/(^|\/)_/.test(name)
}

/** An action whose convention route is invalid has no `origin`, but its class's and block's middleware still apply. */
function originOf(action: Action): ConventionOrigin {
  return action.origin ?? { block: action.controller.block, name: '', controller: action.controller, action }
}

function problemsOf(action: Action): RouteDraft['problems'] {
  return [...action.controller.problems, ...action.problems]
}

function wholeControllerDrafts(
  { common, options }: Declaration,
  controller: Controller,
  placement: Placement,
): RouteDraft[] {
  const base = common.patterns[0]!
  return controller.actions.flatMap((action) => {
    const origin = originOf(action)
    const draft: RouteDraft = {
      ...common,
      verb: action.verb,
      patterns: actionPatterns(action, base, suppliedTo(action, base, common, placement)),
      name: common.name ? `${common.name}.${action.stem}` : origin.name,
      target: { kind: 'action', action },
      template: options.template === false ? undefined : action.template,
      origins: [origin],
      inputs: action.inputs,
      ofWholeController: true,
      problems: problemsOf(action),
    }
    if (!draft.template || !hasTemplateTwin(action)) return [draft]
    const origins = [{ ...origin, asTwin: true }]
    return [draft, { ...draft, verb: 'GET', target: { kind: 'template' }, origins, problems: problemsOf(action) }]
  })
}
