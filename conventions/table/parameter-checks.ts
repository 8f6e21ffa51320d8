import { suggest } from '../../support/suggest.js'
import { ownValue } from '../../support/values.js'
import { checkPlaceholders } from '../definitions/answers.js'
import { slotsOf } from '../patterns/paths.js'
import { problem, within, type Problem } from '../problems.js'
import { converterFor } from '../types/scalars.js'
import { describeSchema } from '../types/schema.js'
import { segmentInputs } from './inputs.js'
import { actionOf, describeTarget, parametersOf, type Route } from './route.js'

/** Checks that a route from routes.ts supplies each parameter that something asks it for. */
export function checkParameters(route: Route, pattern: string, constrained: string[]): Problem[] {
  const { place, slots, defaults, subdomain } = route
  const problems = route.answer ? checkPlaceholders(route.answer, parametersOf(route), `'${pattern}'`) : []
  for (const name of constrained.filter((one) => !slots.has(one))) {
    const message = `'${pattern}' has a constraint on "${name}", which is not one of its parameters.`
    problems.push(
      problem('unknown-parameter', within(place, 'constraints', name), message, suggest(name, slots.keys())),
    )
  }
  const inEveryPath = (name: string): boolean =>
    (subdomain?.kind === 'parameter' && subdomain.name === name) ||
    route.paths.every((path) => slotsOf(path).some((slot) => slot.name === name))

  for (const { parameter, schema } of segmentInputs(actionOf(route)?.inputs ?? [])) {
    const { name } = parameter
    const fallback = ownValue(defaults, name)
    if (fallback !== undefined && converterFor(schema)(fallback) === undefined) {
      const message = `'${pattern}' gives "${name}" the default '${fallback}', but ${describeTarget(route)} needs ${describeSchema(schema)}.`
      problems.push(problem('bad-value', within(place, 'defaults', name), message, 'Correct the default.'))
    }
    if (parameter.optional || parameter.rest || fallback !== undefined || inEveryPath(name)) continue
    const message = `${describeTarget(route)} takes "${name}", which '${pattern}' does not ${slots.has(name) ? 'always ' : ''}supply. An action takes parameters by name.`
    const fix = slots.has(name) ? `Give "${name}" a default.` : `Put :${name} in the pattern, or give it a default.`
    problems.push(problem('missing-parameter', place, message, fix))
  }
  return problems
}
