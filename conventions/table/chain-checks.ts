import { suggest } from '../../support/suggest.js'
import { show } from '../../support/values.js'
import { checkPlaceholders } from '../definitions/answers.js'
import { PLACEHOLDER } from '../definitions/placeholders.js'
import { drops, type MiddlewareEntry, type Without } from '../definitions/middleware.js'
import { printPattern } from '../patterns/tokens.js'
import { problem, within, type Problem } from '../problems.js'
import { hasTemplateTwin } from './action-routes.js'
import { blocksOf, controllersOf, layersOf, namesHome, type ClassMiddleware, type Layer } from './chains.js'
import { twinsOf, type Controller } from './controllers.js'
import { actionOf, describeTarget, parametersOf, type Route } from './route.js'

// These checks need class middleware, which is known only once a controller has been imported.

export function checkWithout(list: Without[], inherited: MiddlewareEntry[], subject: string): Problem[] {
  return list
    .filter((without) => !inherited.some((entry) => drops(without, entry)))
    .map(({ value, place }) => {
      const fix = suggest(
        String(value),
        inherited.flatMap(({ name }) => name ?? []),
        'Remove it from "without".',
      )
      return problem(
        'matches-nothing',
        place,
        `${subject} is without ${show(value)}, but inherits no such middleware.`,
        fix,
      )
    })
}

export function checkChain(route: Route, layers: Layer[], classMiddleware: ClassMiddleware): Problem[] {
  const subject = (): string => `'${printPattern(route.patterns[0]!)}'`
  const problems = checkTwin(route, layers, classMiddleware)
  if (route.without.length > 0) {
    const inherited = [
      ...blocksOf(route).flatMap(({ middleware }) => middleware),
      ...controllersOf(route).flatMap(classMiddleware),
    ]
    problems.push(...checkWithout(route.without, inherited, subject()))
  }
  for (const { entry } of layers) {
    if (entry.rule) problems.push(...checkPlaceholders(entry.rule, parametersOf(route), `This rule, on ${subject()},`))
    for (const [, name] of entry.args.flatMap((argument) => [...argument.matchAll(PLACEHOLDER)])) {
      if (parametersOf(route).includes(name!)) continue
      const message = `The middleware '${entry.label}' runs on ${subject()}, which has no parameter "${name}".`
      problems.push(
        problem(
          'missing-parameter',
          entry.place,
          message,
          suggest(name!, parametersOf(route), 'Narrow it with "only" or "except".'),
        ),
      )
    }
  }
  return problems
}

/** The routes whose guards a route must not lack: those of its twins that routes.ts has moved. */
export function movedTwins(route: Route): Route[] {
  const action = actionOf(route)
  if (!action || route.kind !== 'action' || route.verb === 'GET') return []
  const twins = twinsOf(action).flatMap(({ routes }) => routes)
  const form = action.routes.filter(({ homes }) => homes[0]?.asTwin)
  return [...twins, ...form].filter(({ kind }) => kind === 'explicit')
}

function checkTwin(route: Route, layers: Layer[], classMiddleware: ClassMiddleware): Problem[] {
  const same = (one: MiddlewareEntry, other: MiddlewareEntry): boolean =>
    one === other ||
    (!other.when && (one.name ? one.label === other.label : one.value !== undefined && one.value === other.value))
  return movedTwins(route).flatMap((moved) => {
    // What a twin lacks by an `except` or a `without` of its own is meant.
    const reaching = [
      ...blocksOf(route).flatMap(({ middleware }) => middleware),
      ...controllersOf(route).flatMap(classMiddleware),
    ]
    const lacking = layersOf(moved, classMiddleware)
      .map(({ entry }) => entry)
      .filter(
        (entry) => !layers.some((layer) => same(entry, layer.entry)) && !(entry.except && reaching.includes(entry)),
      )
    if (lacking.length === 0) return []
    const guards = lacking.map(({ label }) => label).join(', ')
    const message = `'${printPattern(moved.patterns[0]!)}' moves ${describeTarget(moved)} behind ${guards}, but its twin ${describeTarget(route)} stays at ${route.verb} ${printPattern(route.patterns[0]!)} without that.`
    const fix = `Move both: use: { ${moved.verb}: '${describeTarget(moved)}', ${route.verb}: '${describeTarget(route)}' }.`
    return [problem('unguarded-twin', moved.place, message, fix)]
  })
}

/** Checks the `only` and `except` that a controller wrote itself. A base class may name actions that it lacks. */
export function checkClassFilters(controller: Controller, own: MiddlewareEntry[]): Problem[] {
  const exists = (name: string): boolean =>
    controller.actions.some(
      (action) => namesHome(name, { action }) || (hasTemplateTwin(action) && namesHome(name, { action, asTwin: true })),
    )
  return own.flatMap((entry) =>
    (['only', 'except'] as const).flatMap((key) => {
      const place = within(entry.place, key)
      if (key === 'only' && entry.only?.length === 0) return [emptyOnly(entry)]
      return (entry[key] ?? [])
        .filter((name) => !exists(name))
        .map((name) => {
          const fix = suggest(
            name,
            controller.actions.map(({ method }) => method.name),
          )
          return problem(
            'matches-nothing',
            place,
            `"${key}" lists "${name}", which is not an action of ${controller.label}.`,
            fix,
          )
        })
    }),
  )
}

export function emptyOnly({ label, place }: MiddlewareEntry): Problem {
  return problem(
    'matches-nothing',
    within(place, 'only'),
    `"only" is empty, so ${label} would never run.`,
    'List where it runs, or remove "only".',
  )
}
