import { andThen, type Awaitable } from '../support/awaitable.js'
import { show, type Dictionary } from '../support/values.js'
import type { OutputKind } from './kinds.js'
import type { Nest, NestedView } from './nesting.js'
import type { View, Views } from './views.js'

export interface ViewClass {
  data(given: Dictionary): Promise<Dictionary | undefined>
  failed?: (error: unknown) => unknown
}

/** What one request brings to its templates. */
export interface Scope {
  readonly views: Views
  /** Made by the first nested view. */
  readonly nest: Nest | undefined
  /** Seen by every template, after its own data. */
  locals(): Dictionary
  createViewClass(file: string): Promise<ViewClass>
}

const DEEPEST_NESTING = 32

/** A template's text, with the data of its view class and the views that it prints. */
export function render(view: View, given: Dictionary, scope: Scope): Awaitable<string> {
  if (!view.classFile) return renderTemplate(view, given, scope, 0)
  return scope
    .createViewClass(view.classFile)
    .then(async (instance) => renderTemplate(view, await dataOf(instance, given), scope, 0))
}

async function dataOf(instance: ViewClass | undefined, given: Dictionary): Promise<Dictionary> {
  return { ...given, ...(await instance?.data(given)) }
}

function renderTemplate(view: View, data: Dictionary, scope: Scope, depth: number): Awaitable<string> {
  return andThen(view.render(Object.assign(scope.locals(), data)), (text) => fillNest(text, view.kind, scope, depth))
}

function fillNest(text: string, kind: OutputKind, scope: Scope, depth: number): Awaitable<string> {
  return scope.nest ? scope.nest.fill(text, (nested) => renderNested(nested, kind, scope, depth + 1)) : text
}

async function renderNested(
  { name, data }: NestedView,
  outer: OutputKind,
  scope: Scope,
  depth: number,
): Promise<string> {
  if (depth > DEEPEST_NESTING)
    throw new Error(`Views are nested over ${DEEPEST_NESTING} deep, at ${show(name)}. Does it print itself?`)
  const view = scope.views.named(name)
  const instance = view.classFile ? await scope.createViewClass(view.classFile) : undefined
  try {
    const text = await renderTemplate(view, await dataOf(instance, data), scope, depth)
    return view.kind === outer ? text : outer.escape(text)
  } catch (error) {
    if (!instance?.failed) throw error
    const instead = String((await instance.failed(error)) ?? '')
    // It may be a `ctx.view()`, which is the way to show markup.
    return fillNest(outer.escape(instead), outer, scope, depth)
  }
}
