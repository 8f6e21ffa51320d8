import { getOrMake } from '../../support/values.js'
import { locate, TemplateError } from '../template-error.js'
import { compile, compileFragment, type CompileOptions } from './compiler/compile.js'
import { Context, initialVariables, type CompiledTemplate, type Page, type Renderable } from './runtime/context.js'
import { Frame } from './runtime/frame.js'
import type { Steps } from './runtime/steps.js'
import { fragmentSetup } from './syntax/fragment.js'
import { parse } from './syntax/parse.js'
import { referencesIn, type Reference } from './syntax/references.js'
import { blocksOf } from './syntax/tree.js'

type Fragment = ReturnType<typeof compileFragment>

/** One compiled file. The constructor throws a `TemplateError` if it does not compile. */
export class Template implements CompiledTemplate {
  readonly file: string
  readonly root: Renderable
  readonly blocks: Map<string, Renderable>
  readonly references: Reference[]
  readonly #fragments = new Map<string, Fragment>()

  constructor(
    readonly source: string,
    private readonly options: CompileOptions,
  ) {
    this.file = options.file
    try {
      const tree = parse(source, this.file, options.env)
      ;({ root: this.root, blocks: this.blocks } = compile(tree, options))
      this.references = referencesIn(tree, this.file)
    } catch (error) {
      throw locate(error, { file: this.file, line: 1, column: 1 })
    }
  }

  render(data: object | undefined, page: Page, parentFrame?: Frame): Steps {
    return this.root(this.#createContext(data, page), new Frame(parentFrame, true))
  }

  /** Renders one block, of this template or of a layout above it. */
  *renderBlock(name: string, data: object, page: Page): Steps {
    const context = this.#createContext(data, page)
    const frame = new Frame()
    context.fragment = name
    yield* context.root(this, frame)
    const owner = context.templates.find(({ blocks }) => blocks.has(name))
    if (!owner) throw new TemplateError(context.describeMissingBlock(name), { file: this.file, line: 1, column: 1 })
    return yield* owner instanceof Template ? owner.entryTo(name)(context, frame) : context.block(name, frame)
  }

  setupFor(block: string): Renderable {
    return this.#fragment(block).root
  }

  /** Renders a block alone, once the setups have run. */
  protected entryTo(block: string): Renderable {
    return this.#fragment(block).enter
  }

  #createContext(data: object | undefined, page: Page): Context {
    const { env } = this.options
    return new Context(env, page, this, initialVariables(env, page, data))
  }

  #fragment(name: string): Fragment {
    // The name may come from a visitor, so all names that are no block here share one entry.
    return getOrMake(this.#fragments, this.blocks.has(name) ? name : '', () => {
      // Few templates are rendered by block, so their trees are not kept in memory for it.
      const tree = parse(this.source, this.file, this.options.env)
      const block = blocksOf(tree).find((one) => one.name.value === name)
      return compileFragment(tree, block, fragmentSetup(tree, block), this.options)
    })
  }
}
