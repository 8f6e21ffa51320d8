import path from 'node:path'
import { SourceError } from '../../support/text.js'
import { getOrMake, show } from '../../support/values.js'
import { TemplateError } from '../template-error.js'
import type { Environment, Loader, LoaderSource, PrecompiledCode, Source, StockTemplate } from './library.js'
import { isSafe } from './runtime/safe-strings.js'
import { fromCallback, type Steps } from './runtime/steps.js'
import type { Template } from './template.js'

/** The app's view folders. */
export interface TemplateFiles {
  find(name: string): string | undefined
  read(file: string): string
}

/** A visitor can spell one name in endless ways. */
const MAX_CACHED_NAMES = 10_000
const RELATIVE = /^\.\.?\//

/** Finds templates by name, in the view folders and through the loaders that the app added, and compiles each once. */
export class TemplateLoader {
  readonly #views: Loader
  readonly #byFile = new Map<string, Template>()
  readonly #byObject = new WeakMap<object, Template>()
  /** By the file that asks, since a name may be relative to it. */
  readonly #byName = new Map<string | undefined, Map<string, Template>>()
  readonly #watched = new Set<Loader>()
  #cachedNames = 0

  constructor(
    private readonly env: Environment,
    private readonly files: TemplateFiles,
    private readonly compile: (source: string | PrecompiledCode, file: string) => Template,
  ) {
    // Nunjucks' FileSystemLoader neither keeps a name inside its folders nor strips a byte-order mark.
    this.#views = {
      isRelative: (name) => RELATIVE.test(name),
      resolve: (from, name) => path.resolve(path.dirname(from), name),
      getSource: (name) => {
        const file = files.find(name)
        return file ? { src: this.#read(file), path: file } : null
      },
    }
    env.loaders.push(this.#views)
  }

  /** A file in the view folders. */
  at(file: string): Template {
    return this.#byFile.get(file) ?? this.#compileOnce(this.files.read(file), file)
  }

  /** `from` is the template that names it. An `optional` one may be missing. */
  *load(value: unknown, from: string | undefined, optional: boolean): Steps<Template | undefined> {
    const name = isSafe(value) ? value.val : value
    if (typeof name !== 'string') return this.#fromObject(name)
    const template = this.#byName.get(from)?.get(name) ?? (yield* this.#search(name, from))
    if (!template && !optional) throw new Error(`There is no template ${JSON.stringify(name)} in the views.`)
    return template
  }

  /** Makes the next render ask the loaders again. */
  forgetNames(): void {
    this.#byName.clear()
    this.#cachedNames = 0
  }

  *#search(name: string, from: string | undefined): Steps<Template | undefined> {
    const { loaders } = this.env
    // The views stay, even if the app has replaced the whole list.
    for (const loader of loaders.includes(this.#views) ? loaders : [this.#views, ...loaders]) {
      const fullName = from && loader.resolve && loader.isRelative?.(name) ? loader.resolve(from, name) : name
      const source = loader.async
        ? yield* fromCallback<LoaderSource | null>((done) => loader.getSource(fullName, done))
        : loader.getSource(fullName)
      if (!source) continue
      const template = this.#compileOnce(unwrap(source.src, name), source.path ?? fullName)
      if (!source.noCache) this.#remember(name, from, template, loader)
      return template
    }
    return undefined
  }

  #remember(name: string, from: string | undefined, template: Template, loader: Loader): void {
    if (this.#cachedNames++ < MAX_CACHED_NAMES) getOrMake(this.#byName, from, () => new Map()).set(name, template)
    if (!this.#watched.has(loader)) loader.on?.('update', () => this.forgetNames())
    this.#watched.add(loader)
  }

  #compileOnce(source: string | PrecompiledCode, file: string): Template {
    const known = this.#byFile.get(file)
    if (known?.source === source) return known
    const template = this.compile(source, file)
    this.#byFile.set(file, template)
    return template
  }

  /** What `env.getTemplate` or `nunjucks.compile` gave may stand in for a name. */
  #fromObject(value: unknown): Template {
    const { tmplStr, tmplProps, path: file = '' } = (value ?? {}) as StockTemplate
    const source = tmplStr ?? (tmplProps && { type: 'code' as const, obj: tmplProps })
    if (source === undefined || typeof (value as StockTemplate).render !== 'function') {
      throw new Error(`A template's name must be text, not ${show(value)}.`)
    }
    if (!this.#byObject.has(value as object)) this.#byObject.set(value as object, this.compile(source, file))
    return this.#byObject.get(value as object)!
  }

  /** Blames a file that is not UTF-8, and not the template that includes it. */
  #read(file: string): string {
    try {
      return this.files.read(file)
    } catch (error) {
      if (!(error instanceof SourceError)) throw error
      throw new TemplateError(error.message, { file, line: error.line ?? 1, column: 1 })
    }
  }
}

function unwrap(source: Source, name: string): string | PrecompiledCode {
  if (typeof source === 'string' || source?.type === 'code') return source
  if (source?.type === 'string') return source.obj
  throw new Error(
    `A loader's "src" must be text or a precompiled template, but for ${show(name)} it is ${show(source)}.`,
  )
}
