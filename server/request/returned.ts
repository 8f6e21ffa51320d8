import type { Template } from '../../conventions/table/templates.js'
import { andThen, firstOf, type Awaitable } from '../../support/awaitable.js'
import { isObject, type Dictionary } from '../../support/values.js'
import { answer, answerWithView, isBinary } from './answers.js'
import type { RequestContext } from './context.js'
import { runStep } from './steps.js'
import { ForwardResult, isAnswer, JsonResult, ViewResult } from './results.js'

function isData(value: unknown): value is Dictionary {
  return isObject(value) && !isAnswer(value) && !isBinary(value) && !(value instanceof Error)
}

/** Takes what an action or a function returned through the config's `results` and each `between`, to an answer. */
export function takeReturned(ctx: RequestContext, value: unknown, template: Template | undefined): Awaitable<void> {
  if (ctx.hasReplied) return
  const { results } = ctx.site.settings
  if (results.length === 0 || value === undefined || isAnswer(value)) return finish(ctx, value, template)
  return andThen(
    firstOf(results, (convert) => convert(value, ctx) as unknown),
    (result) => finish(ctx, result ?? value, template),
  )
}

function finish(ctx: RequestContext, value: unknown, template: Template | undefined): Awaitable<void> {
  const rendersOwn = template !== undefined && (value === undefined || value === null || isData(value))
  if (rendersOwn || value instanceof ViewResult) {
    // A copy, since `between` may change it and the action may return the same object to every request.
    ctx.data = { ...ctx.knownData, ...plainCopy(value instanceof ViewResult ? value.data : value) }
    return afterBetweens(ctx, () => {
      const views = ctx.site.viewsOf(ctx.block)
      return answerWithView(
        ctx,
        value instanceof ViewResult ? views.named(value.name) : views.at(template!.file),
        ctx.data,
      )
    })
  }
  // The route that a forward leads to runs the `between` steps, once it has data.
  if (!ctx.entered || value instanceof ForwardResult) return answer(ctx, value)
  const json = value instanceof JsonResult ? value.value : value
  if (!Array.isArray(json) && !isData(json)) return afterBetweens(ctx, () => answer(ctx, value))
  const copies =
    ctx.entered.some(({ steps }) => steps?.between) &&
    (Array.isArray(json) || Object.getPrototypeOf(json) === Object.prototype)
  ctx.data = (copies ? (Array.isArray(json) ? [...json] : { ...json }) : json) as Dictionary
  return afterBetweens(ctx, () => answer(ctx, new JsonResult(ctx.data)))
}

/** A model's getters and methods live on its prototype, where spreading would not find them. */
function plainCopy(value: unknown): Dictionary | undefined {
  if (!isObject(value) || Object.getPrototypeOf(value) === Object.prototype) return value as Dictionary | undefined
  const copy: Dictionary = { ...value }
  for (
    let from: unknown = Object.getPrototypeOf(value);
    from && from !== Object.prototype;
    from = Object.getPrototypeOf(from)
  ) {
    for (const key of Object.getOwnPropertyNames(from).filter(
      (name) => name !== 'constructor' && !Object.hasOwn(copy, name),
    )) {
      const member = value[key]
      copy[key] = typeof member === 'function' ? member.bind(value) : member
    }
  }
  return copy
}

function afterBetweens(ctx: RequestContext, next: () => Awaitable<void>): Awaitable<void> {
  if (!ctx.entered) return next()
  const answered = firstOf(
    ctx.entered,
    (entered) => entered.steps?.between && andThen(runStep(ctx, entered, 'between'), (stops) => stops || undefined),
  )
  return andThen(answered, (stopped) => (stopped ? undefined : next()))
}
