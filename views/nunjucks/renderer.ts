import path from 'node:path'
import type * as Nunjucks from 'nunjucks'
import type { Awaitable } from '../../support/awaitable.js'
import { getOrMake, show, type Dictionary } from '../../support/values.js'
import type { OutputKind } from '../kinds.js'
import { compileTemplate, createRuntime } from './compile.js'
import { Frame } from './frame.js'
import { nunjucks, type CompiledTemplate, type Environment } from './library.js'

export interface TemplateSource {
  find(name: string): string | undefined
  read(file: string): string
}

type Found = (error: unknown, template: CompiledTemplate) => void

/** Renders Nunjucks templates from one list of folders into one kind of output. */
export class NunjucksRenderer {
  readonly #env: Environment
  readonly #runtime: Dictionary
  readonly #compiled = new Map<string, CompiledTemplate>()

  constructor(
    kind: OutputKind,
    private readonly source: TemplateSource,
    configure?: (env: Nunjucks.Environment) => void,
  ) {
    const { Environment, runtime } = nunjucks()
    this.#env = new Environment([], { autoescape: true, dev: true })
    this.#runtime = createRuntime(kind)
    // The stock loaders neither keep a name inside the folders nor strip a byte-order mark.
    this.#env.getTemplate = this.#getTemplate.bind(this) as never
    if (kind.name === 'json') {
      const escape = (value: unknown): object => new runtime.SafeString(kind.escape(String(value ?? '')))
      for (const name of ['e', 'escape', 'forceescape']) this.#env.addFilter(name, escape)
      this.#env.addFilter(
        'dump',
        (value: unknown, spaces?: number) => new runtime.SafeString(JSON.stringify(value, null, spaces) ?? 'null'),
      )
    }
    configure?.(this.#env)
  }

  compile(file: string): CompiledTemplate {
    return getOrMake(this.#compiled, file, () =>
      compileTemplate(file, this.source.read(file), this.#env, this.#runtime),
    )
  }

  /** Gives the text at once, unless an async filter or tag is used. */
  render(file: string, data: Dictionary): Awaitable<string> {
    let outcome: [error: unknown, text?: string] | undefined
    let settle: ((error: unknown, text?: string) => void) | undefined
    // With a parent frame, Nunjucks calls back without waiting for the next tick. After an error it may call again.
    this.compile(file).render(data, new Frame(), (error, text) => {
      outcome ??= [error, text]
      settle?.(error, text)
    })
    if (outcome?.[0]) throw outcome[0]
    if (outcome) return outcome[1]!
    return new Promise((resolve, reject) => {
      settle = (error, text) => (error ? reject(error) : resolve(text!))
    })
  }

  #getTemplate(given: unknown, ...rest: unknown[]): CompiledTemplate | undefined {
    const [, parent, ignoreMissing] = rest
    const name = given instanceof nunjucks().runtime.SafeString ? String(given) : given
    if (typeof name !== 'string') throw new Error(`A template's name must be text, not ${show(name)}.`)
    const isRelative = typeof parent === 'string' && name.startsWith('.') && /^\.\.?\//.test(name)
    const file = this.source.find(isRelative ? path.resolve(path.dirname(parent), name) : name)
    if (!file && ignoreMissing !== true) throw new Error(`There is no template ${JSON.stringify(name)} in the views.`)
    const template = file ? this.compile(file) : compileTemplate('', '', this.#env, this.#runtime)
    const found = rest.at(-1)
    if (typeof found !== 'function') return template
    ;(found as Found)(null, template)
    return undefined
  }
}
