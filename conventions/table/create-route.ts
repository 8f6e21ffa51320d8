import { getOrMake, ownValue, type Dictionary } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import { patternProblem } from '../definitions/reading.js'
import { constraintCheck, typeChecks, type Constraint } from '../patterns/checks.js'
import { PatternError } from '../patterns/parse.js'
import { expand, isRest, withoutCovered, type Path, type Slot } from '../patterns/paths.js'
import { parameterNames, printPattern, type Token } from '../patterns/tokens.js'
import type { Problem } from '../problems.js'
import { segmentInputs, type Input } from './inputs.js'
import { automaticName, inlineConstraints, type Placement } from './placement.js'
import type { Route } from './route.js'

/** A route before it has a place among the blocks. Its patterns are relative to its holder. */
export interface Draft
  extends
    Pick<Route, 'kind' | 'verb' | 'patterns' | 'target' | 'place'>,
    Partial<Omit<Route, 'kind' | 'verb' | 'patterns' | 'target' | 'place'>> {
  holder: Block
  /** For its automatic name. */
  words: string[]
  /** Their types become checks on the parameters of their names. */
  inputs?: Input[]
  constraints?: Dictionary<Constraint>
}

/** The one way in which routes are made, by convention or from routes.ts. */
export function createRoute(draft: Draft, placement: Placement, problems: Problem[]): Route | undefined {
  const { holder } = draft
  const patterns = draft.patterns.map((tokens) => [...holder.prefix, ...tokens])
  const slots = new Map<string, Slot>()
  const slotFor = (name: string): Slot => getOrMake(slots, name, () => ({ name, checks: [] }))
  try {
    const paths = patterns.flatMap((tokens) => expand(tokens, slotFor))
    const block = placement.blockFor(holder, paths, patterns[0]!)
    const subdomain = draft.subdomain ?? block.subdomain
    const names = parameterNames(patterns[0]!)
    if (subdomain?.kind === 'parameter') names.push(slotFor(subdomain.name).name)
    const twice = names.find((name, index) => names.indexOf(name) < index || name === '__proto__')
    if (twice) throw new PatternError(`It has the parameter "${twice}" twice.`, 'Rename one of them.')
    if (slots.size > 0) addChecks(draft, block, patterns[0]!, paths, slots)
    return {
      kind: draft.kind,
      verb: draft.verb,
      name: draft.name ?? automaticName(holder, block, draft.words),
      named: draft.named ?? false,
      alias: draft.alias,
      patterns,
      paths: paths.length > 1 && slots.size > 0 ? withoutCovered(paths) : paths,
      slots,
      subdomain,
      block,
      homes: draft.homes ?? [],
      target: draft.target,
      template: draft.template,
      middleware: draft.middleware ?? [],
      without: draft.without ?? [],
      defaults: draft.defaults ? { ...block.defaults, ...draft.defaults } : block.defaults,
      meta: draft.meta,
      bodyLimit: draft.bodyLimit ?? block.bodyLimit,
      when: draft.when,
      answer: draft.answer,
      schemas: draft.schemas,
      place: draft.place,
      problems: draft.problems ?? [],
    }
  } catch (error) {
    problems.push(patternProblem(printPattern(patterns[0]!), error, draft.place))
    return undefined
  }
}

function addChecks(draft: Draft, block: Block, pattern: Token[], paths: Path[], slots: Map<string, Slot>): void {
  const inline = new Map(inlineConstraints(pattern))
  for (const slot of slots.values()) {
    const own = [inline.get(slot.name), ownValue(draft.constraints, slot.name)].filter((one) => one !== undefined)
    const inherited = ownValue(block.constraints, slot.name)
    slot.checks = (own.length === 0 && inherited !== undefined ? [inherited] : own).map(constraintCheck)
  }
  for (const { parameter, schema } of segmentInputs(draft.inputs ?? [])) {
    const slot = slots.get(parameter.name)
    const catchesAll = paths.flat().some((segment) => isRest(segment) && segment.slot === slot)
    if (slot && parameter.rest && catchesAll) slot.itemChecks = typeChecks(schema)
    else slot?.checks.push(...typeChecks(schema))
  }
}
