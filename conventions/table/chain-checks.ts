import { suggest } from '../../support/suggest.js'
import { show } from '../../support/values.js'
import { checkPlaceholders } from '../definitions/answers.js'
import { drops, parametersIn, type MiddlewareEntry, type Without } from '../definitions/middleware.js'
import { printPattern } from '../patterns/tokens.js'
import { problem, within, type Problem } from '../problems.js'
import { hasTemplateTwin } from './action-routes.js'
import { inheritedEntries, type ClassMiddleware, type Layer } from './chains.js'
import type { Action, Controller } from './controllers.js'
import { namesHome } from './filters.js'
import { parametersOf, type Route } from './route.js'
import { checkTwins } from './twin-checks.js'

/** The checks that need class middleware, which is known only once a controller has been imported. */
export function checkChain(route: Route, layers: Layer[], classMiddleware: ClassMiddleware): Problem[] {
  const problems = checkTwins(route, layers, classMiddleware)
  if (route.without.length > 0) {
    problems.push(...checkWithout(route.without, inheritedEntries(route, classMiddleware), quoted(route)))
  }
  for (const { entry } of layers) problems.push(...checkArguments(entry, route))
  return problems
}

function quoted({ patterns }: Route): string {
  return `'${printPattern(patterns[0]!)}'`
}

function checkArguments(entry: MiddlewareEntry, route: Route): Problem[] {
  if (entry.rule) return checkPlaceholders(entry.rule, parametersOf(route), `This rule, on ${quoted(route)},`)
  const missing = entry.args.flatMap(parametersIn).filter((name) => !parametersOf(route).includes(name))
  return missing.map((name) => {
    const message = `The middleware '${entry.label}' runs on ${quoted(route)}, which has no parameter "${name}".`
    const fix = suggest(name, parametersOf(route), 'Narrow it with "only" or "except".')
    return problem('missing-parameter', entry.place, message, fix)
  })
}

export function checkWithout(list: Without[], inherited: MiddlewareEntry[], subject: string): Problem[] {
  const names = inherited.flatMap(({ name }) => name ?? [])
  return list
    .filter((without) => !inherited.some((entry) => drops(without, entry)))
    .map(({ value, place }) => {
      const message = `${subject} is without ${show(value)}, but inherits no such middleware.`
      return problem('matches-nothing', place, message, suggest(String(value), names, 'Remove it from "without".'))
    })
}

/** Checks the `only` and `except` that a controller wrote itself. A base class may name actions that it lacks. */
export function checkClassFilters({ actions, label }: Controller, own: MiddlewareEntry[]): Problem[] {
  const isNamed = (name: string, action: Action): boolean =>
    namesHome(name, { action }) || (hasTemplateTwin(action) && namesHome(name, { action, asTwin: true }))
  const names = actions.map(({ method }) => method.name)
  return own.flatMap((entry) =>
    checkFilters(entry, (key, name) => {
      if (actions.some((action) => isNamed(name, action))) return undefined
      return [`"${key}" lists "${name}", which is not an action of ${label}.`, suggest(name, names)]
    }),
  )
}

type FilterFault = (key: 'only' | 'except', item: string) => [message: string, fix: string] | undefined

/** Reports each item of an entry's `only` and `except` in which `faultOf` finds a fault. */
export function checkFilters(entry: MiddlewareEntry, faultOf: FilterFault): Problem[] {
  const problems: Problem[] = []
  if (entry.only?.length === 0) {
    const message = `"only" is empty, so ${entry.label} would never run.`
    problems.push(
      problem('matches-nothing', within(entry.place, 'only'), message, 'List where it runs, or remove "only".'),
    )
  }
  for (const key of ['only', 'except'] as const) {
    for (const item of entry[key] ?? []) {
      const fault = faultOf(key, item)
      if (fault) problems.push(problem('matches-nothing', within(entry.place, key), ...fault))
    }
  }
  return problems
}
