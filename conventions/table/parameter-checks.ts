import { suggest } from '../../support/suggest.js'
import { ownValue } from '../../support/values.js'
import { checkPlaceholders } from '../definitions/answers.js'
import { slotsOf } from '../patterns/paths.js'
import { problem, within, type Problem } from '../problems.js'
import { converterFor } from '../types/scalars.js'
import { describeSchema } from '../types/schema.js'
import { segmentInputs, type SegmentInput } from './inputs.js'
import { actionOf, describeTarget, parametersOf, type Route } from './route.js'
import type { Naming } from './targets.js'

/** Checks that a route from routes.ts supplies each parameter that something asks it for. */
export function checkParameters(route: Route, pattern: string): Problem[] {
  const inputs = segmentInputs(actionOf(route)?.inputs ?? [])
  return [
    ...(route.answer ? checkPlaceholders(route.answer, parametersOf(route), `'${pattern}'`) : []),
    ...inputs.flatMap((input) => checkInput(input, route, pattern) ?? []),
  ]
}

function checkInput({ parameter, schema }: SegmentInput, route: Route, pattern: string): Problem | undefined {
  const { name, optional, rest } = parameter
  const fallback = ownValue(route.defaults, name)
  if (fallback !== undefined) {
    if (converterFor(schema)(fallback) !== undefined) return undefined
    const message = `'${pattern}' gives "${name}" the default '${fallback}', but ${describeTarget(route)} needs ${describeSchema(schema)}.`
    return problem('bad-value', within(route.place, 'defaults', name), message, 'Correct the default.')
  }
  if (optional || rest || alwaysSupplies(route, name)) return undefined
  const isOptional = route.slots.has(name)
  const message = `${describeTarget(route)} takes "${name}", which '${pattern}' does not ${isOptional ? 'always ' : ''}supply. An action takes parameters by name.`
  const fix = isOptional ? `Give "${name}" a default.` : `Put :${name} in the pattern, or give it a default.`
  return problem('missing-parameter', route.place, message, fix)
}

function alwaysSupplies({ subdomain, paths }: Route, name: string): boolean {
  if (subdomain?.kind === 'parameter' && subdomain.name === name) return true
  return paths.every((path) => slotsOf(path).some((slot) => slot.name === name))
}

/** A constraint with a misspelt name would let every value through. `routes` are those of one declaration. */
export function checkConstraintNames(names: string[], routes: Route[], { pattern, place }: Naming): Problem[] {
  if (routes.length === 0 || routes.some(({ target }) => target.kind === 'broken')) return []
  const known = routes.flatMap(({ slots }) => [...slots.keys()])
  return names
    .filter((name) => !known.includes(name))
    .map((name) => {
      const message = `'${pattern}' has a constraint on "${name}", which is not one of its parameters.`
      return problem('unknown-parameter', within(place, 'constraints', name), message, suggest(name, known))
    })
}
