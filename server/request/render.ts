import { attempt, type Awaitable } from '../../support/awaitable.js'
import { SourceError } from '../../support/text.js'
import type { Dictionary } from '../../support/values.js'
import type { Nest } from '../../views/nesting.js'
import type { Scope, View, ViewClass } from '../../views/views.js'
import { HttpError } from '../http-error.js'
import type { RequestContext } from './context.js'

class RequestScope implements Scope {
  constructor(private readonly ctx: RequestContext) {}

  get nest(): Nest | undefined {
    return this.ctx.knownExtras?.nest
  }

  locals(): Dictionary {
    const { ctx } = this
    return {
      params: ctx.params,
      query: ctx.query,
      state: ctx.state,
      route: ctx.route,
      url: (...args: Parameters<RequestContext['url']>) => ctx.url(args[0], withoutMark(args[1]), args[2]),
      isRoute: (pattern: string) => ctx.isRoute(pattern),
      view: (name: string, data?: object) => ctx.nestView(String(name), withoutMark(data)),
    }
  }

  async createViewClass(file: string): Promise<ViewClass> {
    const { ctx } = this
    const instance = (await ctx.create(await ctx.site.linker.viewClass(file))) as Dictionary<
      (...args: unknown[]) => unknown
    >
    return { data: (given) => instance.data!(ctx, given), failed: instance.failed?.bind(instance) }
  }
}

/** Nunjucks marks the object that it makes of keyword arguments, as in `url('users.show', id=7)`. */
function withoutMark(given: object | undefined): object | undefined {
  return given && '__keywords' in given ? { ...given, __keywords: undefined } : given
}

export function renderView(ctx: RequestContext, view: View, data: Dictionary): Awaitable<string> {
  return attempt(
    () => ctx.site.viewsOf(ctx.block).render(view, data, new RequestScope(ctx)),
    (error) => {
      // A filter or a global may answer with a status, as an action does.
      throw error instanceof SourceError && error.cause instanceof HttpError ? error.cause : error
    },
  )
}
