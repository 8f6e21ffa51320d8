import { andThen, type Awaitable } from '../support/awaitable.js'
import { show, type Dictionary } from '../support/values.js'
import type { HelperSource } from './helpers.js'
import type { OutputKind } from './kinds.js'
import type { NestedView, NestedViews } from './nested-views.js'
import { locate, TemplateError } from './template-error.js'
import type { View, Views } from './views.js'

export interface ViewClass {
  data(input: Dictionary): Promise<Dictionary | undefined>
  failed?: (error: unknown) => unknown
}

/** What rendering needs from the request. */
export interface RenderContext extends HelperSource {
  readonly views: Views
  /** Created when the first view is nested. */
  readonly nestedViews: NestedViews | undefined
  /** A new object of the names that every template sees, such as `url`. */
  locals(): Dictionary
  createViewClass(file: string): Promise<ViewClass>
}

const MAX_DEPTH = 32

/** A template's text, with the data of its view class and the views that it prints. */
export function render(view: View, data: Dictionary, context: RenderContext): Awaitable<string> {
  if (!view.classFile) return renderTemplate(view, data, context, 0)
  return context
    .createViewClass(view.classFile)
    .then(async (instance) => renderTemplate(view, await withClassData(instance, data), context, 0))
}

async function withClassData(instance: ViewClass | undefined, data: Dictionary): Promise<Dictionary> {
  return { ...data, ...(await instance?.data(data)) }
}

function renderTemplate(view: View, data: Dictionary, context: RenderContext, depth: number): Awaitable<string> {
  return andThen(view.render(data, context.locals(), view.block, context), (text) =>
    fillNested(text, view.kind, context, depth),
  )
}

function fillNested(text: string, kind: OutputKind, context: RenderContext, depth: number): Awaitable<string> {
  return context.nestedViews?.fill(text, (nested) => renderNested(nested, kind, context, depth + 1)) ?? text
}

async function renderNested(
  nested: NestedView,
  outer: OutputKind,
  context: RenderContext,
  depth: number,
): Promise<string> {
  const view = findNested(nested, context.views, depth)
  const instance = view.classFile ? await context.createViewClass(view.classFile) : undefined
  try {
    const text = await renderTemplate(view, await withClassData(instance, nested.data), context, depth)
    return view.kind === outer ? text : outer.escape(text)
  } catch (error) {
    if (error instanceof TemplateError && nested.location) error.addToChain(nested.location)
    if (!instance?.failed) throw error
    const fallback = String((await instance.failed(error)) ?? '')
    // `failed()` may return a `ctx.view()`, whose marker must be replaced too.
    return fillNested(outer.escape(fallback), outer, context, depth)
  }
}

function findNested({ name, location }: NestedView, views: Views, depth: number): View {
  try {
    if (depth <= MAX_DEPTH) return views.named(name)
    throw new Error(`Views are nested over ${MAX_DEPTH} deep, at ${show(name)}. Does it print itself?`)
  } catch (error) {
    throw location ? locate(error, location) : error
  }
}
