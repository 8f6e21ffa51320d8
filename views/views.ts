import path from 'node:path'
import type { Environment } from 'nunjucks'
import { andThen, type Awaitable } from '../support/awaitable.js'
import { findSource } from '../support/paths.js'
import { getOrMake, show, type Dictionary } from '../support/values.js'
import { findTemplate } from './find.js'
import { kindOf, type OutputKind } from './kinds.js'
import { NunjucksRenderer } from './nunjucks/renderer.js'

export type Engine = (file: string, data: Dictionary, folders: string[]) => string | Promise<string>

export interface ViewSettings {
  extensions: string[]
  engines: Dictionary<Engine>
  configure?: (env: Environment) => void
  read(file: string): string
}

interface Template {
  /** Throws if the template has a syntax error. */
  check(): void
  render(data: Dictionary): Awaitable<string>
}

export interface View extends Template {
  file: string
  kind: OutputKind
  classFile?: string
}

const MOST_NAMES = 10_000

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

  #createView(file: string): View {
    const { extensions, engines } = this.settings
    const [extension = ''] = extensions.filter((one) => file.endsWith(one)).sort((a, b) => b.length - a.length)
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
    return { check() {}, render: (data) => andThen(engine(file, data, [...this.folders]), asText) }
  }

  #nunjucksTemplate(file: string, kind: OutputKind): Template {
    const { read, configure } = this.settings
    const source = { find: (name: string) => this.find(name), read }
    const renderer = getOrMake(this.#renderers, kind, () => new NunjucksRenderer(kind, source, configure))
    return { check: () => renderer.compile(file), render: (data) => renderer.render(file, data) }
  }
}

/** `feed.xml.njk` takes `feed.xml.view.ts`, or else `feed.view.ts`. */
function findViewClass(stem: string, kind: OutputKind): string | undefined {
  const ending = `.${kind.name}`
  const own = findSource(`${stem}.view`)
  return own ?? (stem.endsWith(ending) ? findSource(`${stem.slice(0, -ending.length)}.view`) : undefined)
}
