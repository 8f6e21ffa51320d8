import { getOrMake, ownValue, type Dictionary } from '../../support/values.js'
import { segmentInputs, type Input } from '../catalog/inputs.js'
import type { Problem } from '../problems.js'
import { constraintCheck, typeChecks, type Constraint } from '../router/patterns/checks.js'
import { expand, isRest, withoutCovered, type Path, type Slot } from '../router/patterns/paths.js'
import { PatternError } from '../router/patterns/syntax.js'
import { inlineConstraints, parameterNames, printPattern, type Token } from '../router/patterns/tokens.js'
import type { Block } from '../routes-file/blocks.js'
import { patternProblem } from '../routes-file/parse-context.js'
import type { Placement } from './placement.js'
import { automaticName } from './route-names.js'
import type { Route } from './route.js'

/** A route before it is assigned to a block. Its patterns are relative to its declaring block. */
export interface RouteDraft
  extends
    Pick<Route, 'kind' | 'verb' | 'patterns' | 'target' | 'location'>,
    Partial<Omit<Route, 'kind' | 'verb' | 'patterns' | 'target' | 'location'>> {
  declaringBlock: Block
  /** For its automatic name. */
  words: string[]
  /** The parameters that come from `[parameter]` folders. */
  folderParameters?: string[]
  /** Their types become checks on the parameters of their names. */
  inputs?: Input[]
  constraints?: Dictionary<Constraint>
}

/** The one way in which routes are made, by convention or from routes.ts. */
export function createRoute(draft: RouteDraft, placement: Placement, problems: Problem[]): Route | undefined {
  const { prefix } = draft.declaringBlock
  const patterns = prefix.length === 0 ? draft.patterns : draft.patterns.map((tokens) => [...prefix, ...tokens])
  try {
    return placeRoute(draft, patterns, placement)
  } catch (error) {
    problems.push(patternProblem(printPattern(patterns[0]!), error, draft.location))
    return undefined
  }
}

function placeRoute(draft: RouteDraft, patterns: Token[][], placement: Placement): Route {
  const slots = new Map<string, Slot>()
  const slotFor = (name: string): Slot => getOrMake(slots, name, () => ({ name, checks: [] }))
  const paths = ([] as Path[]).concat(...patterns.map((tokens) => expand(tokens, slotFor)))
  const block = placement.blockFor(draft.declaringBlock, paths, patterns[0]!)
  const subdomain = draft.subdomain ?? block.subdomain
  if (subdomain?.kind === 'parameter') slotFor(subdomain.name)
  const route: Route = {
    kind: draft.kind,
    verb: draft.verb,
    name: draft.name ?? automaticName(draft.declaringBlock, block, draft.words),
    named: draft.named ?? false,
    ofWholeController: draft.ofWholeController,
    isFromMatcher: false,
    sameName: undefined,
    alias: draft.alias,
    patterns,
    writtenPattern: draft.writtenPattern,
    paths,
    slots,
    subdomain,
    block,
    origins: draft.origins ?? [],
    target: draft.target,
    template: draft.template,
    middleware: draft.middleware ?? [],
    without: draft.without ?? [],
    defaults: draft.defaults ? { ...block.defaults, ...draft.defaults } : block.defaults,
    meta: draft.meta,
    bodyLimit: draft.bodyLimit ?? block.bodyLimit,
    when: draft.when,
    response: draft.response,
    schemas: draft.schemas,
    location: draft.location,
    problems: draft.problems ?? [],
  }
  if (slots.size === 0) return route
  assertUniqueParameters(route)
  addConstraints(route, draft.constraints)
  if (draft.inputs) addTypes(route, draft.inputs)
  if (paths.length > 1) route.paths = withoutCovered(paths)
  return route
}

function assertUniqueParameters({ patterns, subdomain }: Route): void {
  const names = parameterNames(patterns[0]!)
  if (subdomain?.kind === 'parameter') names.push(subdomain.name)
  if (names.includes('__proto__')) throw new PatternError('A parameter cannot be called "__proto__".', 'Rename it.')
  const twice = names.find((name, index) => names.indexOf(name) < index)
  if (twice) throw new PatternError(`It has the parameter "${twice}" twice.`, 'Rename one of them.')
}

/** A route's inline constraints and its `constraints` both apply. Its block's apply only where it has neither. */
function addConstraints({ patterns, slots, block }: Route, constraints: Dictionary<Constraint> | undefined): void {
  const inline = inlineConstraints(patterns[0]!)
  for (const { name, checks } of slots.values()) {
    const own = ownValue(constraints, name)
    const beside = inline.has(name) ? own : (own ?? ownValue(block.constraints, name))
    if (inline.has(name)) checks.push(constraintCheck(inline.get(name)!))
    if (beside !== undefined) checks.push(constraintCheck(beside))
  }
}

function addTypes({ paths, slots }: Route, inputs: Input[]): void {
  for (const { parameter, schema } of segmentInputs(inputs)) {
    const slot = slots.get(parameter.name)
    if (!slot) continue
    const takesList = parameter.rest && paths.flat().some((segment) => isRest(segment) && segment.slot === slot)
    if (takesList) slot.itemChecks = typeChecks(schema)
    else slot.checks.push(...typeChecks(schema))
  }
}
