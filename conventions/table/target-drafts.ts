import type { Action, Controller } from '../catalog/controllers.js'
import type { Template } from '../catalog/templates.js'
import { problem } from '../problems.js'
import { SLASH } from '../router/patterns/tokens.js'
import type { RouteOptions } from '../routes-file/routes.js'
import { actionPatterns, hasTemplateTwin, suppliedTo } from './action-routes.js'
import { homesOfTemplate } from './convention-routes.js'
import type { Draft } from './create-route.js'
import type { Declaring } from './explicit-routes.js'
import type { Placement } from './placement.js'
import type { Home } from './route.js'
import { findTemplate, type Naming, type SingleUse, type Use } from './targets.js'

/** One route as routes.ts writes it, which may stand for several verbs or for a whole controller. */
export interface Declaration {
  naming: Naming
  options: Partial<RouteOptions>
  common: Draft
  /** Its pattern ends in `/*`, which `common` leaves out. */
  takesAll: boolean
}

export function targetDrafts(
  declaration: Declaration,
  verb: string | undefined,
  use: Use,
  declaring: Declaring,
): Draft[] {
  const { naming, options, takesAll } = declaration
  if (!('whole' in use)) return [singleDraft(declaration, verb, use, declaring)]
  if (takesAll && !verb && !options.template) return wholeControllerDrafts(declaration, use.whole, declaring.placement)
  const message = `'${naming.pattern}' uses {method}, which takes the verbs, the templates and the rest of the path from the controller.`
  const fix = 'End the pattern in "/*", and leave out "method" and "template".'
  declaring.problems.push(problem('bad-target', naming.place, message, fix))
  return []
}

function singleDraft(declaration: Declaration, verb: string | undefined, use: SingleUse, declaring: Declaring): Draft {
  const { common, takesAll } = declaration
  const { target, broken } = use
  if (broken) {
    const patterns: Draft['patterns'] = [[...common.patterns[0]!, SLASH, { kind: 'rest', name: 'action' }]]
    const claim = { ...common, verb: verb ?? '*', target, problems: [...broken.problems] }
    const homes = [{ block: broken.block, name: '', controller: broken }]
    return { ...claim, homes, patterns: takesAll ? patterns : common.patterns }
  }
  const action = target.kind === 'action' ? target.action : undefined
  const template = templateOf(declaration, use, declaring)
  const homes = action ? [homeOf(action)] : []
  if (template && template !== action?.template) homes.push(...homesOfTemplate(template, declaring.placement))
  const keepsName = action !== undefined || (target.kind === 'template' && isPage(template!, homes))
  return {
    ...common,
    verb: verb ?? action?.verb ?? 'GET',
    name: common.name ?? ((keepsName && homes[0]?.name) || undefined),
    target,
    template,
    homes,
    inputs: action?.inputs,
    problems: action && problemsOf(action),
  }
}

/** The route's `template` is for actions and functions. A verb that uses a template renders that one. */
function templateOf({ options, naming }: Declaration, use: SingleUse, declaring: Declaring): Template | undefined {
  if (use.target.kind === 'template' || options.template === undefined) return use.template
  return options.template === false ? undefined : findTemplate(options.template, naming, declaring)
}

/** Whether a template had a URL and a name of its own, as a page or as the form of an action. */
function isPage({ owners, hidden, name }: Template, homes: Home[]): boolean {
  if (owners.length > 0) return homes[0]?.asTwin === true
  return !hidden?.startsWith('is under') && !/(^|\/)_/.test(name)
}

/** An action whose conventional URL has a problem has no home, but it still has its class and its folder's block. */
function homeOf(action: Action): Home {
  return action.home ?? { block: action.controller.block, name: '', controller: action.controller, action }
}

function problemsOf(action: Action): Draft['problems'] {
  return [...action.controller.problems, ...action.problems]
}

function wholeControllerDrafts(
  { common, options }: Declaration,
  controller: Controller,
  placement: Placement,
): Draft[] {
  const base = common.patterns[0]!
  return controller.actions.flatMap((action) => {
    const home = homeOf(action)
    const draft: Draft = {
      ...common,
      verb: action.verb,
      patterns: actionPatterns(action, base, suppliedTo(action, base, common, placement)),
      name: common.name ? `${common.name}.${action.stem}` : home.name,
      target: { kind: 'action', action },
      template: options.template === false ? undefined : action.template,
      homes: [home],
      inputs: action.inputs,
      ofWholeController: true,
      problems: problemsOf(action),
    }
    if (!draft.template || !hasTemplateTwin(action)) return [draft]
    const homes = [{ ...home, asTwin: true }]
    return [draft, { ...draft, verb: 'GET', target: { kind: 'template' }, homes, problems: problemsOf(action) }]
  })
}
