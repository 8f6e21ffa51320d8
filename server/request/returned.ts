import type { Template } from '../../conventions/catalog/templates.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import { isObject, type Dictionary } from '../../support/values.js'
import type { View } from '../../views/views.js'
import { viewData } from '../response/render.js'
import { answerWithView, isBinary, setResponse } from '../response/response.js'
import { ForwardResult, isResultOrResponse, JsonResult, ViewResult } from '../response/results.js'
import type { RequestContext } from './context.js'
import { runStep, type ActiveLayer } from './middleware.js'

function isData(value: unknown): value is Dictionary {
  return isObject(value) && !isResultOrResponse(value) && !isBinary(value) && !(value instanceof Error)
}

/** Takes what an action or a function returned through the config's `results` and each `between`, to an answer. */
export function takeReturned(ctx: RequestContext, value: unknown, template: Template | undefined): Awaitable<void> {
  if (ctx.hasReplied) return
  const { results } = ctx.snapshot.settings
  if (results.length === 0 || value === undefined || isResultOrResponse(value)) return finish(ctx, value, template)
  return andThen(
    firstOf(results, (convert) => convert(value, ctx) as unknown),
    (result) => finish(ctx, result ?? value, template),
  )
}

function finish(ctx: RequestContext, value: unknown, template: Template | undefined): Awaitable<void> {
  if (template && (value === undefined || value === null || isData(value))) {
    return finishWithView(ctx, ctx.snapshot.viewsOf(ctx.block).at(template.file), value)
  }
  if (value instanceof ViewResult)
    return finishWithView(ctx, ctx.snapshot.viewsOf(ctx.block).named(value.name), value.data)
  // The route that a forward leads to runs the `between` steps, once it has data.
  if (!ctx.entered || value instanceof ForwardResult) return setResponse(ctx, value)
  const json = value instanceof JsonResult ? value.value : value
  if (!Array.isArray(json) && !isData(json)) return afterBetweens(ctx, () => setResponse(ctx, value))
  if (!ctx.entered.some(({ steps }) => steps?.between)) {
    ctx.data = json as Dictionary
    return setResponse(ctx, value)
  }
  ctx.data = copyOf(json) as Dictionary
  return afterBetweens(ctx, () => setResponse(ctx, new JsonResult(ctx.data)))
}

function finishWithView(ctx: RequestContext, view: View, given: unknown): Awaitable<void> {
  ctx.data = viewData(ctx, given)
  return afterBetweens(ctx, () => answerWithView(ctx, view, ctx.data))
}

/** An action may return the same object to every request. A model is not copied, as its `toJSON` needs it whole. */
function copyOf(json: unknown[] | Dictionary): unknown {
  if (Array.isArray(json)) return [...json]
  return Object.getPrototypeOf(json) === Object.prototype ? { ...json } : json
}

function afterBetweens(ctx: RequestContext, next: () => Awaitable<void>): Awaitable<void> {
  if (!ctx.entered) return next()
  const answered = firstOf(ctx.entered, (entered) => runBetween(ctx, entered))
  return andThen(answered, (stopped) => (stopped ? undefined : next()))
}

/** A `between` that forwards is not asked again for the route that it chose. */
function runBetween(ctx: RequestContext, entered: ActiveLayer): Awaitable<true | undefined> {
  if (!entered.steps?.between || entered.isBetween) return undefined
  entered.isBetween = true
  return andThen(runStep(ctx, entered, 'between'), (stops) => {
    entered.isBetween = stops
    return stops || undefined
  })
}
