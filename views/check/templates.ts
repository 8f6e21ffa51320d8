import path from 'node:path'
import { SourceError } from '../../support/text.js'
import { groupBy } from '../../support/values.js'
import { kindOf } from '../kinds.js'
import type { Environment } from '../nunjucks/library.js'
import type { NunjucksRenderer } from '../nunjucks/renderer.js'
import type { Node, NodeOf, NodeType } from '../nunjucks/syntax/nodes.js'
import { parse } from '../nunjucks/syntax/parse.js'
import { blocksOf, childrenOf } from '../nunjucks/syntax/tree.js'
import type { Views } from '../views.js'
import { choicesOf, importsOf, isDefault, nameOf, stringOf } from '../nunjucks/syntax/expressions.js'

/** A Nunjucks template, parsed for checking. */
export class ParsedTemplate {
  readonly tree: NodeOf<'Root'>
  readonly blocks: Map<string, NodeOf<'Block'>>
  /** The names of its macros and imports. */
  readonly defined: string[]
  /** How many tags give each name a value. */
  readonly assignments = new Map<string, number>()
  /** The names that are a condition or have a fallback somewhere in it. */
  readonly optional: Set<string>
  readonly #byType: Map<NodeType, Node[]>

  constructor(
    readonly file: string,
    readonly source: string,
    readonly env: Environment,
  ) {
    this.tree = parse(source, file, env)
    this.blocks = new Map(blocksOf(this.tree).map((block) => [block.name.value, block]))
    this.#byType = groupBy(descendantsOf(this.tree), ({ typename }) => typename)
    const tested = [
      ...this.all('If', 'InlineIf').map(({ cond }) => cond),
      ...this.all('Or', 'And', 'Is').map(({ left }) => left),
      ...this.all('Not').map(({ target }) => target),
      ...this.all('Filter')
        .filter(isDefault)
        .map(({ args }) => args.children[0]),
    ]
    this.optional = new Set(tested.flatMap((node) => (node?.typename === 'Symbol' ? [node.value] : [])))
    this.defined = [
      ...this.all('Macro').map(({ name }) => nameOf(name)),
      ...this.all('Import').map(({ target }) => nameOf(target)),
      ...this.all('FromImport').flatMap((node) => importsOf(node).map(({ alias }) => alias)),
    ]
    for (const name of [...this.defined, ...this.all('Set').flatMap(({ targets }) => targets.map(nameOf))]) {
      this.assignments.set(name, (this.assignments.get(name) ?? 0) + 1)
    }
  }

  get isHtml(): boolean {
    return kindOf(path.basename(this.file)).name === 'html'
  }

  all<Type extends NodeType>(...types: Type[]): NodeOf<Type>[] {
    return types.flatMap((type) => this.#byType.get(type) ?? []) as unknown as NodeOf<Type>[]
  }
}

export function descendantsOf(node: Node, found: Node[] = []): Node[] {
  found.push(node)
  for (const child of childrenOf(node)) descendantsOf(child, found)
  return found
}

/** Parses each template once. One that is broken, missing or for another engine gives `undefined`. */
export class ParsedTemplates {
  readonly #byFile = new Map<string, ParsedTemplate | undefined>()

  constructor(private readonly read: (file: string) => string) {}

  at(views: Views, file: string): ParsedTemplate | undefined {
    const renderer = views.rendererOf(file)
    return renderer && this.#parse(file, renderer, () => this.read(file))
  }

  /** What each choice of the name in an `include`, `extends` or `import` leads to. */
  named(views: Views, name: Node, from: ParsedTemplate): (ParsedTemplate | undefined)[] {
    const renderer = views.renderer(kindOf(path.basename(from.file)))
    return choicesOf(name).map((choice) => {
      const text = stringOf(choice)
      const found = text === undefined ? undefined : renderer.findSource(text, from.file)
      return found && this.#parse(found.file, renderer, () => found.source)
    })
  }

  #parse(file: string, { env }: NunjucksRenderer, read: () => string): ParsedTemplate | undefined {
    if (this.#byFile.has(file)) return this.#byFile.get(file)
    try {
      this.#byFile.set(file, new ParsedTemplate(file, read(), env))
    } catch (error) {
      // Compiling the template reports this.
      if (!(error instanceof SourceError)) throw error
      this.#byFile.set(file, undefined)
    }
    return this.#byFile.get(file)
  }
}
