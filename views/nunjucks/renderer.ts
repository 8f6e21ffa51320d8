import type { Awaitable } from '../../support/awaitable.js'
import { once } from '../../support/require.js'
import type { Dictionary } from '../../support/values.js'
import type { HelperSource } from '../helpers.js'
import { KINDS, type OutputKind } from '../kinds.js'
import { locate, type TemplateError } from '../template-error.js'
import { overrideRendering } from './environment.js'
import { adaptFilters } from './filters.js'
import { nunjucks, type AppEnvironment, type Environment, type PrecompiledCode } from './library.js'
import { TemplateLoader, type TemplateFiles } from './loader.js'
import { PrecompiledTemplate } from './precompiled.js'
import { createHelpers } from './runtime/helpers.js'
import type { OnMissing } from './runtime/missing-names.js'
import { handled, run } from './runtime/steps.js'
import { Template } from './template.js'

/** What following the names in a template led to. */
export interface Preloaded {
  errors: TemplateError[]
  /** The names that are given to `view()`. */
  views: string[]
}

/** Renders Nunjucks templates from one list of folders into one kind of output. */
export class NunjucksRenderer {
  readonly env: Environment
  readonly #loader: TemplateLoader
  readonly #preloaded = new Set<Template>()

  constructor(
    kind: OutputKind,
    files: TemplateFiles,
    configure?: (env: AppEnvironment) => void,
    onMissing?: OnMissing,
  ) {
    const env = (this.env = new (nunjucks().Environment)([], { autoescape: true, dev: true }))
    const compile = (source: string | PrecompiledCode, file: string): Template => {
      const options = { file, env, helpers }
      return typeof source === 'string' ? new Template(source, options) : new PrecompiledTemplate(source, options)
    }
    const loader = (this.#loader = new TemplateLoader(env, files, compile))
    const helpers = createHelpers(env, kind.escape, loader.load.bind(loader), onMissing)
    overrideRendering(env, loader, compile)
    adaptFilters(env, kind)
    configure?.(env as AppEnvironment)
  }

  compile(file: string): Template {
    return this.#loader.at(file)
  }

  /** Gives the text at once, unless the template has to wait for something. */
  render(
    file: string,
    data: Dictionary,
    locals: Dictionary,
    block?: string,
    helpers?: HelperSource,
  ): Awaitable<string> {
    const template = this.compile(file)
    const page = { locals, helpers }
    return run(block === undefined ? template.render(data, page) : template.renderBlock(block, data, page))
  }

  /** Whether the template `from` can load something by this name. What an async loader may have counts. */
  canLoad(name: string, from: string): boolean {
    return handled(run(this.#loader.load(name, from, true))) !== undefined
  }

  /** The template that `from` loads by this name, unless it is missing, broken, precompiled or async. */
  findSource(name: string, from: string): Template | undefined {
    try {
      const found = handled(run(this.#loader.load(name, from, true)))
      return found instanceof Template && !(found instanceof PrecompiledTemplate) ? found : undefined
    } catch {
      return undefined
    }
  }

  /** Compiles all that a template includes, extends or imports by a literal name, and all that those do. */
  async preload(template: Template, found: Preloaded = { errors: [], views: [] }): Promise<Preloaded> {
    if (this.#preloaded.has(template)) return found
    this.#preloaded.add(template)
    for (const { name, isView, location } of template.references) {
      if (isView) {
        found.views.push(name)
        continue
      }
      try {
        const named = await run(this.#loader.load(name, template.file, true))
        if (named) await this.preload(named, found)
      } catch (error) {
        found.errors.push(locate(error, location))
      }
    }
    return found
  }
}

/** Tells whether a loader that `configure` adds has a template which the file `from` names. */
export function addedLoaders(configure: (env: AppEnvironment) => void): (name: string, from: string) => boolean {
  const renderer = once(() => new NunjucksRenderer(KINDS.html, { find: () => undefined, read: () => '' }, configure))
  return (name, from) => {
    try {
      return renderer().canLoad(name, from)
    } catch {
      // A broken config, loader or template is reported when the templates are compiled.
      return true
    }
  }
}
