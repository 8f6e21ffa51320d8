import { suggest } from '../../support/suggest.js'
import { ownValue } from '../../support/values.js'
import type { Action } from '../catalog/controllers.js'
import { segmentInputs, type SegmentInput } from '../catalog/inputs.js'
import { problem, warning, within, type Problem } from '../problems.js'
import { isRest, slotsOf } from '../router/patterns/paths.js'
import { printPattern } from '../router/patterns/tokens.js'
import { checkPlaceholders } from '../routes-file/rules/response.js'
import { describeSchema, ignoredTagsOf } from '../schema/schema.js'
import { converterFor } from '../schema/validate/scalars.js'
import { actionOf, describeTarget, parametersOf, type Route } from './route.js'
import type { RouteSource } from './targets.js'

/** Checks that a route from routes.ts supplies each parameter that something asks it for. */
export function checkParameters(route: Route, pattern: string): Problem[] {
  const inputs = segmentInputs(actionOf(route)?.inputs ?? [])
  return [
    ...(route.response ? checkPlaceholders(route.response, parametersOf(route), `'${pattern}'`) : []),
    ...inputs.flatMap((input) => checkInput(input, route, pattern) ?? []),
  ]
}

function checkInput({ parameter, schema }: SegmentInput, route: Route, pattern: string): Problem | undefined {
  const { name, optional, rest } = parameter
  const fallback = ownValue(route.defaults, name)
  if (fallback !== undefined) {
    if (converterFor(schema)(fallback) !== undefined) return undefined
    const message = `'${pattern}' gives "${name}" the default '${fallback}', but ${describeTarget(route)} needs ${describeSchema(schema)}.`
    return problem('bad-value', within(route.location, 'defaults', name), message, 'Correct the default.')
  }
  if (optional || rest || alwaysSupplies(route, name)) return undefined
  const isOptional = route.slots.has(name)
  const message = `${describeTarget(route)} takes "${name}", which '${pattern}' does not ${isOptional ? 'always ' : ''}supply. An action takes parameters by name.`
  return problem('missing-parameter', route.location, message, howToSupply(name, isOptional))
}

function alwaysSupplies({ subdomain, paths }: Route, name: string): boolean {
  if (subdomain?.kind === 'parameter' && subdomain.name === name) return true
  return paths.every((path) => slotsOf(path).some((slot) => slot.name === name))
}

/** Checks that a route supplies all that is needed by one of the routes with the name that it forwards to. */
export function checkForwarded(route: Route, name: string, destinations: Route[]): Problem[] {
  const isLacking = (needed: string): boolean =>
    !Object.hasOwn(route.defaults, needed) && !alwaysSupplies(route, needed)
  const explicit = destinations.filter(({ named }) => named)
  const lacking = (explicit.length > 0 ? explicit : destinations)
    .flatMap(needsOf)
    .map((needs) => needs.filter(isLacking))
  const [missing] = lacking.sort((a, b) => a.length - b.length)[0] ?? []
  if (missing === undefined) return []
  const isOptional = route.slots.has(missing)
  const message = `The route "${name}" needs "${missing}", which '${printPattern(route.patterns[0]!)}' does not ${isOptional ? 'always ' : ''}supply. A forward passes parameters by name.`
  return [problem('missing-parameter', within(route.location, 'forward'), message, howToSupply(missing, isOptional))]
}

/** For each of a route's paths, the parameters that it cannot do without. */
function needsOf({ paths, subdomain, defaults }: Route): string[][] {
  const ofHost = subdomain?.kind === 'parameter' ? [subdomain.name] : []
  return paths.map((path) => {
    const ofPath = slotsOf(path.filter((segment) => !isRest(segment))).map(({ name }) => name)
    return [...ofHost, ...ofPath].filter((name) => !Object.hasOwn(defaults, name))
  })
}

function howToSupply(name: string, isOptional: boolean): string {
  return isOptional ? `Give "${name}" a default.` : `Put :${name} in the pattern, or give it a default.`
}

/** A constraint with a misspelt name would let every value through. `routes` are those of one declaration. */
export function checkConstraintNames(names: string[], routes: Route[], { pattern, location }: RouteSource): Problem[] {
  if (routes.length === 0 || routes.some(({ target }) => target.kind === 'broken')) return []
  const known = routes.flatMap(({ slots }) => [...slots.keys()])
  return names
    .filter((name) => !known.includes(name))
    .map((name) => {
      const message = `'${pattern}' has a constraint on "${name}", which is not one of its parameters.`
      return problem('unknown-parameter', within(location, 'constraints', name), message, suggest(name, known))
    })
}

/** Unlike an action, a route's function has no signature that is read. */
export function warnOfFunctionParameters({ target, writtenPattern, location }: Route): Problem[] {
  if (target.kind !== 'function' || target.run.length < 2) return []
  const message = `The function of '${writtenPattern}' has ${target.run.length} parameters, but it gets only one: ctx.`
  const fix = 'Write (ctx) => ..., and read ctx.params, ctx.query and ctx.body. Or make it an action of a controller.'
  return [warning('function-parameters', location, message, fix)]
}

export function warnOfIgnoredTags({ controller, method, inputs }: Action): Problem[] {
  const checked = inputs.filter(({ kind }) => kind === 'body' || kind === 'query')
  if (checked.length === 0) return []
  return checked.flatMap(({ parameter: { name, line, schema } }) => {
    if (!schema) return []
    return ignoredTagsOf(schema).map((reason) => {
      const message = `In the type of "${name}" in ${method.name}(), ${reason}.`
      return warning('ignored-tag', { file: controller.file, line }, message, 'Correct the tag, or remove it.')
    })
  })
}
