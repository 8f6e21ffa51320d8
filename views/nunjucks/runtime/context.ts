import { suggest } from '../../../support/suggest.js'
import { dictionary, type Dictionary } from '../../../support/values.js'
import type { HelperSource } from '../../helpers.js'
import type { TemplateLocation } from '../../template-error.js'
import { nunjucks, type Callback, type Environment, type RenderFunction } from '../library.js'
import { Frame } from './frame.js'
import { fromCallback, toCallback, type Steps } from './steps.js'

/** A compiled root or block. `level` counts how many `super()` calls led to a block. */
export type Renderable = (context: Context, frame: Frame, level?: number) => Steps

export interface CompiledTemplate {
  root: Renderable
  blocks: Map<string, Renderable>
  /** Runs in place of `root` when one block is rendered alone. */
  setupFor(block: string): Renderable
}

/** What all the files of one page share. */
export interface Page {
  /** The request's names, such as `url` and `params`. */
  locals: Dictionary
  helpers?: HelperSource
  /** The results of `dump` that could end a `<script>`. */
  dumps?: Set<string>
}

/** Which version of its block each function is that the app has got or given. */
const levels = new WeakMap<RenderFunction, number>()

/**
 * The data and blocks of a template and its layouts. An included or imported file has a context of its own.
 *
 * It is `this` in the app's filters and the first argument of its tags, so the members that Nunjucks has keep their names.
 */
export class Context {
  /** The template, then its layouts. */
  readonly templates: CompiledTemplate[]
  readonly exported: string[] = []
  /** The block that is being rendered alone. */
  fragment: string | undefined = undefined
  /** Of the latest function call, for `view()`. */
  callLocation: TemplateLocation | undefined = undefined

  constructor(
    readonly env: Environment,
    readonly page: Page,
    template: CompiledTemplate,
    readonly ctx: Dictionary,
  ) {
    this.templates = [template]
  }

  lookup(name: string): unknown {
    const value = this.ctx[name]
    return value !== undefined || name in this.ctx ? value : this.env.globals[name]
  }

  setVariable(name: string, value: unknown): void {
    this.ctx[name] = value
  }

  getVariables(): Dictionary {
    return this.ctx
  }

  addExport(name: string): void {
    this.exported.push(name)
  }

  getExported(): Dictionary {
    const values: Dictionary = {}
    for (const name of this.exported) values[name] = this.ctx[name]
    return values
  }

  /** Each block's versions, the overriding one first, as functions that are called the way Nunjucks' own are. */
  get blocks(): Dictionary<RenderFunction[]> {
    const blocks = dictionary<RenderFunction[]>()
    for (const name of this.templates.flatMap((template) => [...template.blocks.keys()])) {
      const versions = (blocks[name] ??= [])
      const level = versions.length
      const version: RenderFunction = (_env, _context, frame, _runtime, done) =>
        toCallback(() => this.block(name, new Frame(frame as Frame), level), done)
      levels.set(version, level)
      versions.push(version)
    }
    return blocks
  }

  getBlock(name: string): RenderFunction {
    const block = this.blocks[name]?.[0]
    if (!block) throw new Error(this.describeMissingBlock(name))
    return block
  }

  /** Adds a version of a block behind those that are known so far. */
  addBlock(name: string, render: RenderFunction): this {
    levels.set(render, this.blocks[name]?.length ?? 0)
    const block: Renderable = (context, frame) =>
      fromCallback((done) => render(this.env, context, frame, nunjucks().runtime, done))
    this.addTemplate({ root: block, blocks: new Map([[name, block]]), setupFor: () => block })
    return this
  }

  getSuper(_env: object, name: string, block: RenderFunction, frame: Frame, _runtime: object, done: Callback): void {
    toCallback(() => this.block(name, new Frame(frame), (levels.get(block) ?? Infinity) + 1), done)
  }

  addTemplate(layout: CompiledTemplate): void {
    this.templates.push(layout)
  }

  root(template: CompiledTemplate, frame: Frame): Steps {
    return (this.fragment === undefined ? template.root : template.setupFor(this.fragment))(this, frame)
  }

  block(name: string, frame: Frame, level = 0): Steps {
    let skipped = 0
    for (const { blocks } of this.templates) {
      const block = blocks.get(name)
      if (block && skipped++ === level) return block(this, frame, level)
    }
    if (level > 0) throw new Error(`super() has nothing to print: no layout above has a block "${name}".`)
    throw new Error(this.describeMissingBlock(name))
  }

  describeMissingBlock(name: string): string {
    return `There is no block ${JSON.stringify(name)}. ${suggest(name, Object.keys(this.blocks))}`
  }
}

const PAGE = Symbol('page')

/** A filter that renders with `this.ctx` stays part of its page. Any other data starts a page with no request. */
export function pageOf(data: object | undefined): Page {
  return (data as { [PAGE]?: Page } | undefined)?.[PAGE] ?? { locals: {} }
}

/** A context's variables at its start: the request's names, less those that the app has as globals, under `data`. */
export function initialVariables(env: Environment, page: Page, data?: object): Dictionary {
  const { locals } = page
  const variables: Dictionary = { [PAGE]: page }
  for (const name in locals) if (!(name in env.globals)) variables[name] = locals[name]
  return Object.assign(variables, data)
}

/** Every name that the compiler has not bound is found, or found missing, here. */
export function lookup(context: Context, frame: Frame, name: string): unknown {
  const local = frame.lookup(name)
  if (local !== undefined) return local
  const value = context.lookup(name)
  // In a file that a macro includes, the macro's omitted `params` must not turn into the request's.
  return value !== undefined && value === context.page.locals[name] && frame.declares(name) ? undefined : value
}
