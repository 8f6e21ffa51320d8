import path from 'node:path'
import type { Environment } from 'nunjucks'
import { andThen, type Awaitable } from '../support/awaitable.js'
import { findSource } from '../support/paths.js'
import { getOrMake, show, type Dictionary } from '../support/values.js'
import { findTemplate } from './find.js'
import { kindOf, type OutputKind } from './kinds.js'
import type { Nest, NestedView } from './nesting.js'
import { NunjucksRenderer } from './nunjucks/renderer.js'

export type Engine = (file: string, data: Dictionary, folders: string[]) => string | Promise<string>

export interface ViewSettings {
  extensions: string[]
  engines: Dictionary<Engine>
  configure?: (env: Environment) => void
  read(file: string): string
}

export interface ViewClass {
  data(given: Dictionary): unknown
  failed?: (error: unknown) => unknown
}

/** What one request brings to its templates. */
export interface Scope {
  /** Seen by every template, after its own data. */
  locals(): Dictionary
  /** Made by the first nested view. */
  readonly nest: Nest | undefined
  createViewClass(file: string): Promise<ViewClass>
}

export interface View {
  file: string
  kind: OutputKind
  classFile?: string
  /** Throws if the template has a syntax error. */
  check(): void
  render(data: Dictionary): Awaitable<string>
}

const MOST_NAMES = 10_000
const DEEPEST_NESTING = 32

/** The templates in a list of folders, nearest first. */
export class Views {
  readonly #files = new Map<string, string>()
  readonly #views = new Map<string, View>()
  readonly #renderers = new Map<OutputKind, NunjucksRenderer>()

  constructor(
    private readonly folders: string[],
    private readonly settings: ViewSettings,
  ) {}

  find(name: string): string | undefined {
    const known = this.#files.get(name)
    if (known) return known
    // A visitor can spell one name in endless ways, so misses are not kept, and hits only up to a number.
    const file = findTemplate(name, this.folders, this.settings.extensions)
    if (file && this.#files.size < MOST_NAMES) this.#files.set(name, file)
    return file
  }

  named(name: string): View {
    const file = typeof name === 'string' ? this.find(name) : undefined
    if (!file) throw new Error(`There is no template ${show(name)} in the views.`)
    return this.at(file)
  }

  at(file: string): View {
    return getOrMake(this.#views, file, () => this.#createView(file))
  }

  render(view: View, data: Dictionary, scope: Scope): Awaitable<string> {
    if (!view.classFile) return this.#fill(view, data, scope, 0)
    return scope.createViewClass(view.classFile).then((instance) => this.#renderWith(instance, view, data, scope, 0))
  }

  async #renderWith(
    instance: ViewClass | undefined,
    view: View,
    given: Dictionary,
    scope: Scope,
    depth: number,
  ): Promise<string> {
    return this.#fill(view, { ...given, ...((await instance?.data(given)) as Dictionary | undefined) }, scope, depth)
  }

  #fill(view: View, data: Dictionary, scope: Scope, depth: number): Awaitable<string> {
    return andThen(view.render(Object.assign(scope.locals(), data)), (text) =>
      scope.nest ? scope.nest.fill(text, (nested) => this.#renderNested(nested, view.kind, scope, depth + 1)) : text,
    )
  }

  async #renderNested({ name, data }: NestedView, outer: OutputKind, scope: Scope, depth: number): Promise<string> {
    if (depth > DEEPEST_NESTING)
      throw new Error(`Views are nested over ${DEEPEST_NESTING} deep, at ${show(name)}. Does it print itself?`)
    const view = this.named(name)
    const instance = view.classFile ? await scope.createViewClass(view.classFile) : undefined
    try {
      const text = await this.#renderWith(instance, view, data, scope, depth)
      return view.kind === outer ? text : outer.escape(text)
    } catch (error) {
      if (!instance?.failed) throw error
      return outer.escape(String((await instance.failed(error)) ?? ''))
    }
  }

  #createView(file: string): View {
    const { extensions, engines, read, configure } = this.settings
    const [extension = ''] = extensions.filter((one) => file.endsWith(one)).sort((a, b) => b.length - a.length)
    const stem = file.slice(0, file.length - extension.length)
    const kind = kindOf(path.basename(file))
    const classFile =
      findSource(`${stem}.view`) ??
      (stem.endsWith(`.${kind.name}`) ? findSource(stem.replace(/\w+$/, 'view')) : undefined)
    const engine = engines[extension]
    if (engine) {
      const checked = (text: unknown): string => {
        if (typeof text !== 'string')
          throw new Error(`The engine for ${extension} must give text, but gave ${show(text)}.`)
        return text
      }
      return {
        file,
        kind,
        classFile,
        check: () => {},
        render: (data) => andThen(engine(file, data, [...this.folders]), checked),
      }
    }
    const renderer = getOrMake(
      this.#renderers,
      kind,
      () => new NunjucksRenderer(kind, { find: (name) => this.find(name), read }, configure),
    )
    return {
      file,
      kind,
      classFile,
      check: () => void renderer.compile(file),
      render: (data) => renderer.render(file, data),
    }
  }
}
