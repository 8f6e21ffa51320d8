import { nunjucks, type Callback, type Environment, type StockTemplate } from './library.js'
import type { TemplateLoader } from './loader.js'
import { PrecompiledTemplate } from './precompiled.js'
import { pageOf } from './runtime/context.js'
import type { Frame } from './runtime/frame.js'
import { runSync, toCallback, type Steps } from './runtime/steps.js'
import type { Template } from './template.js'

type Data = object | undefined

/** Makes the methods that an app's filters and tags call on `env` use our compiler. Each takes a callback last. */
export function overrideRendering(
  env: Environment,
  loader: TemplateLoader,
  compile: (source: string, file: string) => Template,
): void {
  function* render(name: unknown, data: Data): Steps {
    return yield* (yield* loader.load(name, undefined, false))!.render(data, pageOf(data))
  }

  function* renderString(source: string, data: Data, options?: { path?: string }): Steps {
    return yield* compile(source, options?.path ?? '').render(data, pageOf(data))
  }

  /** Gives one of Nunjucks' own templates, so that code which Nunjucks compiled can extend or import it. */
  function* getTemplate(name: unknown, compileNow?: boolean, from?: string, optional = false): Steps<StockTemplate> {
    const template = (yield* loader.load(name, from, optional)) ?? compile('', '')
    const source = template instanceof PrecompiledTemplate ? template.code : template.source
    const stock = new (nunjucks().Template)(source, env, template.file, compileNow)
    stock.render = withCallback(
      'render()',
      (data: Data, frame?: Frame) => template.render(data, pageOf(data), frame),
      true,
    )
    return stock
  }

  Object.assign(env, {
    render: withCallback('env.render()', render),
    renderString: withCallback('env.renderString()', renderString),
    getTemplate: withCallback('env.getTemplate()', getTemplate, true),
    invalidateCache: () => loader.forgetNames(),
  })
}

/**
 * A function that returns its result, or gives it to a callback if its last argument is one. As in Nunjucks, that call
 * comes later, unless the function `mayCallAtOnce`.
 */
function withCallback<T>(name: string, start: (...args: never[]) => Steps<T>, mayCallAtOnce = false) {
  return (...args: unknown[]): T | undefined => {
    if (typeof args.at(-1) !== 'function') {
      return runSync(start(...(args as never[])), `${name} with no callback`, 'Give it a callback.')
    }
    const callback = args.pop() as Callback<T>
    const settle: Callback<T> = mayCallAtOnce ? callback : (...outcome) => queueMicrotask(() => callback(...outcome))
    toCallback(() => start(...(args as never[])), settle)
    return undefined
  }
}
