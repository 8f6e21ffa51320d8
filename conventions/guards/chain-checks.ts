import { suggest } from '../../support/suggest.js'
import { show } from '../../support/values.js'
import { twinsOf, type Action, type Controller } from '../catalog/controllers.js'
import { problem, within, type Problem } from '../problems.js'
import { printPattern } from '../router/patterns/tokens.js'
import { drops, parametersIn, type MiddlewareEntry, type Without } from '../routes-file/middleware.js'
import { checkPlaceholders } from '../routes-file/rules/response.js'
import { hasTemplateTwin } from '../table/action-routes.js'
import { actionOf, describeTarget, parametersOf, type Route } from '../table/route.js'
import { inheritedEntries, layersOf, type ClassMiddleware, type Layer } from './chains.js'
import { namesOrigin, runsDespiteExcept } from './filters.js'
import { layersOutside, spellingScope, type GuardedPrefix } from './prefixes.js'

type FilterCheck = (key: 'only' | 'except', item: string) => [message: string, fix: string] | undefined

/** The checks that need class middleware, which is known only once a controller has been imported. */
export function checkChain(
  route: Route,
  layers: Layer[],
  classMiddleware: ClassMiddleware,
  prefixes: GuardedPrefix[],
): Problem[] {
  const problems = checkTwins(route, layers, classMiddleware)
  if (route.without.length > 0) {
    const above = prefixes.filter((prefix) => !prefix.isLiteral && spellingScope(prefix, route))
    const added = above.flatMap((prefix) => layersOutside(prefix, [])).map(({ entry }) => entry)
    problems.push(
      ...checkWithout(route.without, [...inheritedEntries(route, classMiddleware), ...added], quoted(route)),
    )
  }
  for (const { entry, block } of layers) {
    if (!runsDespiteExcept(entry, route, block)) problems.push(...checkArguments(entry, route))
  }
  return problems
}

function quoted({ patterns }: Route): string {
  return `'${printPattern(patterns[0]!)}'`
}

export function checkArguments(entry: MiddlewareEntry, route: Route): Problem[] {
  if (entry.rule) return checkPlaceholders(entry.rule, parametersOf(route), `This rule, on ${quoted(route)},`)
  const missing = entry.args.flatMap(parametersIn).filter((name) => !parametersOf(route).includes(name))
  return missing.map((name) => {
    const message = `The middleware '${entry.label}' runs on ${quoted(route)}, which has no parameter "${name}".`
    const fix = suggest(name, parametersOf(route), 'Narrow it with "only" or "except".')
    return problem('missing-parameter', entry.location, message, fix)
  })
}

export function checkWithout(list: Without[], inherited: MiddlewareEntry[], subject: string): Problem[] {
  const names = inherited.flatMap(({ name }) => name ?? [])
  return list
    .filter((without) => !inherited.some((entry) => drops(without, entry)))
    .map(({ value, location }) => {
      const message = `${subject} is without ${show(value)}, but inherits no such middleware.`
      return problem('matches-nothing', location, message, suggest(String(value), names, 'Remove it from "without".'))
    })
}

/** Checks the `only` and `except` that a controller wrote itself. A base class may name actions that it lacks. */
export function checkClassFilters({ actions, label }: Controller, own: MiddlewareEntry[]): Problem[] {
  const isNamed = (name: string, action: Action): boolean =>
    namesOrigin(name, { action }) || (hasTemplateTwin(action) && namesOrigin(name, { action, asTwin: true }))
  const names = actions.map(({ method }) => method.name)
  return own.flatMap((entry) =>
    checkFilters(entry, (key, name) => {
      if (actions.some((action) => isNamed(name, action))) return undefined
      return [`"${key}" lists "${name}", which is not an action of ${label}.`, suggest(name, names)]
    }),
  )
}

/** Reports each item of an entry's `only` and `except` for which `check` returns an error. */
export function checkFilters(entry: MiddlewareEntry, check: FilterCheck): Problem[] {
  const problems: Problem[] = []
  if (entry.only?.length === 0) {
    const message = `"only" is empty, so ${entry.label} would never run.`
    problems.push(
      problem('matches-nothing', within(entry.location, 'only'), message, 'List where it runs, or remove "only".'),
    )
  }
  for (const key of ['only', 'except'] as const) {
    for (const item of entry[key] ?? []) {
      const error = check(key, item)
      if (error) problems.push(problem('matches-nothing', within(entry.location, key), ...error))
    }
  }
  return problems
}

/**
 * The explicit routes whose guards `route` must also have. This applies to routes with a generated URL, and lists the
 * routes that routes.ts declares for the same action or, unless `route` is a GET, for its twins.
 */
export function movedTwins(route: Route): Route[] {
  const action = actionOf(route)
  if (!action || (route.kind === 'explicit' && !route.ofWholeController)) return []
  const ofTwins = route.verb === 'GET' ? [] : twinsOf(action).flatMap(({ routes }) => routes)
  return [...ofTwins, ...action.routes].filter((other) => {
    if (other.kind !== 'explicit' || other.ofWholeController) return false
    // A route that borrows an action's template has not moved the action.
    return actionOf(other) !== undefined || other.origins[0]!.asTwin === true
  })
}

function checkTwins(route: Route, layers: Layer[], classMiddleware: ClassMiddleware): Problem[] {
  return movedTwins(route).flatMap((moved) => {
    const inherited = inheritedEntries(route, classMiddleware)
    const isExempt = (entry: MiddlewareEntry): boolean => entry.except !== undefined && inherited.includes(entry)
    const lacking = layersOf(moved, classMiddleware)
      .map(({ entry }) => entry)
      .filter((entry) => !isExempt(entry) && !layers.some((layer) => isEquivalent(layer.entry, entry)))
    return lacking.length > 0 ? [unguardedTwin(route, moved, lacking)] : []
  })
}

/** Whether an entry runs the same guard as another, and at least as often. */
export function isEquivalent(entry: MiddlewareEntry, wanted: MiddlewareEntry): boolean {
  if (entry === wanted) return true
  if (entry.when) return false
  return wanted.name ? entry.label === wanted.label : wanted.value !== undefined && entry.value === wanted.value
}

function unguardedTwin(route: Route, moved: Route, lacking: MiddlewareEntry[]): Problem {
  const guards = lacking.map(({ label }) => label).join(', ')
  const [movedTarget, target] = [describeTarget(moved), describeTarget(route)]
  const isSame = movedTarget === target
  const moves = `'${printPattern(moved.patterns[0]!)}' moves ${movedTarget} behind ${guards}`
  const stays = `${isSame ? 'it' : `its twin ${target}`} stays at ${route.verb} ${printPattern(route.patterns[0]!)}`
  const fix = route.ofWholeController
    ? `Put the guard in the class: static middleware = [{ use: ..., only: ['${actionOf(route)!.method.name}'] }].`
    : `Move both: use: { ${moved.verb}: '${movedTarget}', ${route.verb}: '${target}' }.`
  return problem('unguarded-twin', moved.location, `${moves}, but ${stays} without that.`, fix)
}
