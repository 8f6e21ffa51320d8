import { attempt, type Awaitable } from '../../support/awaitable.js'
import { relativeName } from '../../support/paths.js'
import { SourceError } from '../../support/text.js'
import { isObject, show, type Dictionary } from '../../support/values.js'
import type { Helper, HelperName } from '../../views/helpers.js'
import type { NestedViews } from '../../views/nested-views.js'
import { render, type RenderContext, type ViewClass } from '../../views/rendering.js'
import type { TemplateLocation } from '../../views/template-error.js'
import type { View, Views } from '../../views/views.js'
import type { Context } from '../api/context.js'
import { assetUrl } from '../request/assets.js'
import type { RequestContext } from '../request/context.js'
import { FormState } from '../request/input/form-state.js'
import type { RequestState } from '../request/state.js'
import { HttpError } from './http-error.js'
import { isResultOrResponse } from './results.js'

/** An instance of the class that an app writes beside a template. */
interface AppView {
  data(ctx: Context, given: Dictionary): unknown
  failed?(error: unknown): unknown
}

export function renderView(state: RequestState, view: View, data: Dictionary): Awaitable<string> {
  return attempt(() => render(view, data, new RequestRenderContext(state, data)), rethrow)
}

/** A filter or a global may throw an HttpError, as an action does. */
function rethrow(error: unknown): never {
  throw error instanceof SourceError && error.cause instanceof HttpError ? error.cause : error
}

class RequestRenderContext implements RenderContext {
  #form: FormState | undefined

  constructor(
    private readonly state: RequestState,
    private readonly data: Dictionary,
  ) {}

  get views(): Views {
    return this.state.snapshot.viewsOf(this.state.block)
  }

  get nestedViews(): NestedViews | undefined {
    return this.state.cachedExtras?.nestedViews
  }

  locals(): Dictionary {
    const { state } = this
    const { ctx } = state
    return {
      params: state.params,
      query: ctx.query,
      state: ctx.state,
      route: state.route,
      url: (...args: Parameters<RequestContext['url']>) => ctx.url(args[0], withoutMark(args[1]), args[2]),
      isRoute: (pattern: string) => ctx.isRoute(pattern),
      // In a Nunjucks template, `this` knows where the call is.
      view(this: { callLocation?: TemplateLocation } | undefined, name: string, data?: object) {
        return state.nestView(String(name), withoutMark(data), this?.callLocation)
      },
    }
  }

  helper(name: HelperName): Helper {
    const { state } = this
    if (name !== 'asset') return (field) => (this.#form ??= new FormState(state, this.data.errors))[name](field)
    // An app may have put a function of its own in `ctx.asset`, or something else altogether.
    const { ctx } = state
    return typeof ctx.asset === 'function' ? (ctx.asset.bind(ctx) as Helper) : (file) => assetUrl(state, file)
  }

  async createViewClass(file: string): Promise<ViewClass> {
    const { state } = this
    const instance = (await state.create(await state.snapshot.linker.viewClass(file))) as unknown as AppView
    return {
      data: async (given) => checkData(await instance.data(state.ctx, given), state.snapshot.project.root, file),
      failed: instance.failed?.bind(instance),
    }
  }
}

/** A redirect that a view class returns is meant to keep the page from being shown, so it must not pass for data. */
function checkData(value: unknown, root: string, file: string): Dictionary | undefined {
  if (value === undefined || value === null) return undefined
  if (isObject(value) && !isResultOrResponse(value) && !(value instanceof Error)) return value
  const rule = 'Return an object of data, or nothing. To stop the request, throw an HttpError.'
  throw new TypeError(`data() in ${relativeName(root, file)} returned ${show(value)}. ${rule}`)
}

/** Nunjucks marks the object that it makes of keyword arguments, as in `url('users.show', id=7)`. */
function withoutMark(given: object | undefined): object | undefined {
  if (!isObject(given) || !('__keywords' in given)) return given
  return Object.fromEntries(Object.entries(given).filter(([name]) => name !== '__keywords'))
}

/**
 * What a template is given: `ctx.data` with `given` laid over it. It is a copy, since `between` may change it, and an
 * action may return the same object to every request.
 */
export function viewData(state: RequestState, given: unknown): Dictionary {
  if (!isObject(given)) return { ...state.data }
  if (Object.getPrototypeOf(given) === Object.prototype) return { ...state.data, ...given }
  return { ...state.data, ...inheritedMembers(given), ...given }
}

/** A model's getters and methods live on its prototypes, where spreading would not find them. */
function inheritedMembers(model: Dictionary): Dictionary {
  const members: Dictionary = {}
  let prototype: unknown = Object.getPrototypeOf(model)
  while (prototype && prototype !== Object.prototype) {
    for (const name of Object.getOwnPropertyNames(prototype)) {
      if (name === 'constructor' || Object.hasOwn(members, name)) continue
      const member = model[name]
      members[name] = typeof member === 'function' ? member.bind(model) : member
    }
    prototype = Object.getPrototypeOf(prototype)
  }
  return members
}
