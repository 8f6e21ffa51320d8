import path from 'node:path'
import { andThen, type Awaitable } from '../support/awaitable.js'
import { findSource, isFile } from '../support/paths.js'
import { SourceError } from '../support/text.js'
import { getOrMake, show, type Dictionary } from '../support/values.js'
import { findTemplate } from './find.js'
import type { HelperSource } from './helpers.js'
import { kindOf, type OutputKind } from './kinds.js'
import type { AppEnvironment } from './nunjucks/library.js'
import { NunjucksRenderer, type Preloaded } from './nunjucks/renderer.js'
import type { OnMissing } from './nunjucks/runtime/missing-names.js'

export type Engine = (file: string, data: Dictionary, folders: string[]) => string | Promise<string>

export interface ViewSettings {
  extensions: string[]
  engines: Dictionary<Engine>
  configure?: (env: AppEnvironment) => void
  /** Hears of each missing name that a Nunjucks template prints. */
  onMissing?: OnMissing
  read(file: string): string
  /** The files that any of the app's `Views` has read. They are still found after they are deleted from the disk. */
  loadedFiles: Set<string>
}

interface Template {
  /** Throws a `SourceError` if the template is broken. */
  compile(): void
  preload(): Awaitable<Preloaded>
  /** `locals` are the request's names, such as `url`. The object may be changed. */
  render(data: Dictionary, locals: Dictionary, block?: string, helpers?: HelperSource): Awaitable<string>
}

export interface View extends Template {
  file: string
  kind: OutputKind
  classFile?: string
  /** The one block to render, from a name such as `contacts/index#rows`. */
  block?: string
}

const MAX_CACHED_NAMES = 10_000

/** The templates in a list of folders, nearest first. */
export class Views {
  readonly #files = new Map<string, string>()
  readonly #views = new Map<string, View>()
  readonly #blockViews = new Map<string, View>()
  readonly #renderers = new Map<OutputKind, NunjucksRenderer>()

  constructor(
    private readonly folders: string[],
    private readonly settings: ViewSettings,
  ) {}

  find(name: string): string | undefined {
    const known = this.#files.get(name)
    if (known) return known
    const { extensions, loadedFiles } = this.settings
    const file = findTemplate(name, this.folders, extensions, (one) => loadedFiles.has(one) || isFile(one))
    // A visitor can spell one name in endless ways, so misses are not cached, and hits only up to a limit.
    if (file && this.#files.size < MAX_CACHED_NAMES) this.#files.set(name, file)
    return file
  }

  named(name: string): View {
    const view = typeof name === 'string' ? this.lookUp(name) : undefined
    if (!view) throw new Error(`There is no template ${show(name)} in the views.`)
    return view
  }

  at(file: string): View {
    return getOrMake(this.#views, file, () => this.#createView(file))
  }

  /** Compiles a view and every template that it leads to by a literal name. Gives the errors of those that are broken. */
  async preload(view: View): Promise<SourceError[]> {
    try {
      const { errors, views } = await view.preload()
      const nested = await Promise.all(views.flatMap((name) => this.lookUp(name) ?? []).map((one) => this.preload(one)))
      return [...errors, ...nested.flat()]
    } catch (error) {
      if (error instanceof SourceError) return [error]
      throw error
    }
  }

  /** A file with "#" in its name comes before a block. */
  lookUp(name: string): View | undefined {
    const known = this.#blockViews.get(name)
    if (known) return known
    const file = this.find(name)
    return file ? this.at(file) : this.#createBlockView(name)
  }

  /** What renders a file, unless it is for another engine. */
  rendererOf(file: string): NunjucksRenderer | undefined {
    return this.settings.engines[this.#extensionOf(file)] ? undefined : this.renderer(kindOf(path.basename(file)))
  }

  renderer(kind: OutputKind): NunjucksRenderer {
    return getOrMake(this.#renderers, kind, () => {
      const files = { find: (name: string) => this.find(name), read: (one: string) => this.#read(one) }
      return new NunjucksRenderer(kind, files, this.settings.configure, this.settings.onMissing)
    })
  }

  #extensionOf(file: string): string {
    return this.settings.extensions.filter((one) => file.endsWith(one)).sort((a, b) => b.length - a.length)[0] ?? ''
  }

  #createBlockView(name: string): View | undefined {
    const hash = name.lastIndexOf('#')
    const file = hash === -1 ? undefined : this.find(name.slice(0, hash))
    if (!file) return undefined
    const view = { ...this.at(file), block: name.slice(hash + 1) }
    if (this.#blockViews.size < MAX_CACHED_NAMES) this.#blockViews.set(name, view)
    return view
  }

  #createView(file: string): View {
    const { engines } = this.settings
    const extension = this.#extensionOf(file)
    const kind = kindOf(path.basename(file))
    const classFile = findViewClass(file.slice(0, file.length - extension.length), kind)
    const template = engines[extension] ? this.#engineTemplate(file, extension) : this.#nunjucksTemplate(file, kind)
    return { file, kind, classFile, ...template }
  }

  #engineTemplate(file: string, extension: string): Template {
    const engine = this.settings.engines[extension]!
    const asText = (text: unknown): string => {
      if (typeof text === 'string') return text
      throw new Error(`The engine for ${extension} must give text, but gave ${show(text)}.`)
    }
    return {
      compile() {},
      preload: () => ({ errors: [], views: [] }),
      render: (data, locals, block) => {
        if (block === undefined) return andThen(engine(file, Object.assign(locals, data), [...this.folders]), asText)
        throw new Error(`Only a Nunjucks template has blocks, so "#${block}" cannot follow ${path.basename(file)}.`)
      },
    }
  }

  #nunjucksTemplate(file: string, kind: OutputKind): Template {
    const renderer = this.renderer(kind)
    return {
      compile: () => renderer.compile(file),
      preload: () => renderer.preload(renderer.compile(file)),
      render: (data, locals, block, helpers) => renderer.render(file, data, locals, block, helpers),
    }
  }

  #read(file: string): string {
    const text = this.settings.read(file)
    this.settings.loadedFiles.add(file)
    return text
  }
}

/** `feed.xml.njk` takes `feed.xml.view.ts`, or else `feed.view.ts`. */
function findViewClass(stem: string, kind: OutputKind): string | undefined {
  const ending = `.${kind.name}`
  const own = findSource(`${stem}.view`)
  return own ?? (stem.endsWith(ending) ? findSource(`${stem.slice(0, -ending.length)}.view`) : undefined)
}
