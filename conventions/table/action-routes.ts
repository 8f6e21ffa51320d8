import { twinsOf, type Action } from '../catalog/controllers.js'
import { segmentInputs, type SegmentInput } from '../catalog/inputs.js'
import { pascal, saferName } from '../names.js'
import { problem, warning, type Problem } from '../problems.js'
import { isRest, slotsOf } from '../router/patterns/paths.js'
import { literalTokens, parameterNames, SLASH, type Token } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import type { Placement } from './placement.js'
import { actionOf, hasInput, type Route } from './route.js'

/** The parameters of a block's prefix and subdomain, which all of its routes have. */
export function blockParameters({ prefix, subdomain }: Pick<Block, 'prefix' | 'subdomain'>): string[] {
  return [...parameterNames(prefix), ...(subdomain?.kind === 'parameter' ? [subdomain.name] : [])]
}

/** The parameters that `url()` takes from the current request: a route's block's, and those of its folders. */
export function inheritedParameters(route: Route): string[] {
  const ofBlock = blockParameters({ prefix: route.block.prefix, subdomain: route.subdomain })
  const ofFolders = route.origins[0]?.folderParameters
  return ofFolders?.length ? [...ofBlock, ...ofFolders.filter((name) => needsParameter(route, name))] : ofBlock
}

/** Whether no URL of the route can be built without this parameter. A catch-all can be empty. */
export function needsParameter({ defaults, paths }: Route, name: string): boolean {
  if (Object.hasOwn(defaults, name)) return false
  return paths.every((path) => slotsOf(path.filter((segment) => !isRest(segment))).some((slot) => slot.name === name))
}

/** The parameters that an action gets from `base` and from its block, so that they need no segment of their own. */
export function suppliedTo(
  action: Action,
  base: Token[],
  { declaringBlock, subdomain }: { declaringBlock: Block; subdomain?: Block['subdomain'] },
  placement: Placement,
): string[] {
  subdomain ??= placement.subdomainAt(declaringBlock, action.bare ? base : [...base, ...literalTokens([action.stem])])
  return [...blockParameters({ prefix: declaringBlock.prefix, subdomain }), ...parameterNames(base)]
}

function argumentTokens(inputs: SegmentInput[]): Token[] {
  const [first, ...later] = inputs
  if (!first) return []
  const { name, rest, optional } = first.parameter
  const tokens: Token[] = [SLASH, { kind: rest ? 'rest' : 'parameter', name }, ...argumentTokens(later)]
  const canLeaveOut = optional && later.every(mayBeLeftOut)
  return canLeaveOut ? [{ kind: 'optional', tokens }] : tokens
}

/** The inputs that take a segment after the action's name. Those in `supplied` come from its block. */
export function ownSegments({ inputs }: Action, supplied: string[]): SegmentInput[] {
  return segmentInputs(inputs).filter(({ parameter }) => !supplied.includes(parameter.name))
}

export function mayBeLeftOut({ parameter }: SegmentInput): boolean {
  return parameter.optional || parameter.rest
}

/** An action's patterns under `base`, its controller's URL. Parameters in `supplied` get no segment. */
export function actionPatterns(action: Action, base: Token[], supplied: string[]): Token[][] {
  const tail = argumentTokens(ownSegments(action, supplied))
  if (action.bare) return [base.concat(tail)]
  const own = base.concat(literalTokens([action.stem]), tail)
  return action.stem === 'index' ? [base.concat(tail), own] : [own]
}

/** Whether its template also gets a GET route, as the form that posts to it. */
export function hasTemplateTwin(action: Action): boolean {
  if (action.verb === 'GET' || action.bare || !action.template || action.template.hidden) return false
  const first = action.template.owners.find((owner) => owner.controller === action.controller && !owner.bare)
  return first === action && !twinsOf(action).some(({ verb }) => verb === 'GET')
}

/** Gives each action its `routes`, and checks their verbs. */
export function joinToActions(routes: Route[], problems: Problem[]): void {
  for (const route of routes) route.origins[0]?.action?.routes.push(route)
  for (const route of routes) checkVerb(route, problems)
}

/** Checks that can only be made once an action's verbs are known, since routes.ts can change them. */
function checkVerb(route: Route, problems: Problem[]): void {
  const action = actionOf(route)
  if (action && hasInput(route, 'socket')) return checkSocketAction(route, action)
  if (!action || route.verb !== 'GET') return
  const declaredWith = action.routes.filter(({ location }) => location === route.location)
  if (declaredWith.some(({ verb }) => verb !== 'GET' && verb !== 'HEAD')) return
  const { name, line } = action.method
  const location = { file: action.controller.file, line }
  if (action.inputs.some(({ kind }) => kind === 'body' || kind === 'upload')) {
    const message = `${name}() takes a body, but answers GET, and a GET request has none.`
    const better = action.bare ? 'post' : `post${pascal(action.stem)}`
    route.problems.push(problem('body-on-get', location, message, `Rename it ${better}.`))
    return
  }
  const safer = saferName(name)
  // With a twin for another verb, it only shows the form.
  if (!safer || twinsOf(action).some(({ verb }) => verb !== 'GET')) return
  const message = `${name}() sounds as if it changes something, but answers GET, which crawlers and link previews send freely.`
  problems.push(warning('unsafe-get', location, message, `Rename it ${safer}, or make it private.`))
}

function checkSocketAction(route: Route, { method, controller, inputs }: Action): void {
  const refuse = (why: string, fix: string): void => {
    const location = { file: controller.file, line: method.line }
    route.problems.push(problem('bad-target', location, `${method.name}() takes a WebSocket, but ${why}.`, fix))
  }
  if (route.verb !== 'GET' && route.verb !== '*')
    refuse(
      `answers ${route.verb}, and a WebSocket is opened with GET`,
      'Take the verb out of its name, or out of its route.',
    )
  else if (method.canYield)
    refuse('is a generator, so its code would never run', 'Remove the *, and call socket.send() in place of yield.')
  else if (inputs.some(({ kind }) => kind === 'body' || kind === 'upload'))
    refuse('also a body, and a handshake has none', 'Take a query, or read the messages of the socket.')
  else if (inputs.filter(({ kind }) => kind === 'socket').length > 1)
    refuse('more than once, and a request opens only one', 'Keep one such parameter.')
}
