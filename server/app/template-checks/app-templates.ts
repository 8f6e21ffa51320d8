import type { Block } from '../../../conventions/routes-file/blocks.js'
import { isInside } from '../../../support/paths.js'
import { choicesOf, parametersOf, prefixOf, spell, stringOf } from '../../../views/nunjucks/syntax/expressions.js'
import { ParsedTemplates, type ParsedTemplate } from '../../../views/check/templates.js'
import type { NodeOf } from '../../../views/nunjucks/syntax/nodes.js'
import type { Views } from '../../../views/views.js'
import type { AppSnapshot } from '../snapshot.js'
import type { ViewCall } from './code.js'

export interface AppTemplate {
  parsed: ParsedTemplate
  /** Relative to its views folder. */
  name: string
  /** Each list of folders through which a request can reach it. Its own block's comes first. */
  allViews: Views[]
}

/** The app's own Nunjucks templates, parsed, and the view folders that each name in them may be looked up in. */
export class AppTemplates {
  readonly all: AppTemplate[] = []
  readonly parsed: ParsedTemplates
  readonly allViews: Views[]
  readonly #folders: string[]
  /** The names of all macros and imports. An included file sees those of the file that includes it. */
  readonly #defined = new Set<string>()

  constructor(private readonly snapshot: AppSnapshot) {
    const { project, table } = snapshot
    this.parsed = new ParsedTemplates((file) => project.scanner.files.peek(file))
    this.allViews = this.#viewsOf(table.blocks)
    this.#folders = [...new Set(table.blocks.flatMap(({ viewFolders }) => viewFolders))]
  }

  async load(pause: () => unknown): Promise<void> {
    const { catalog, routes, blocks } = this.snapshot.table
    const listed = [...routes.flatMap(({ template }) => template ?? []), ...catalog.named, ...catalog.templates]
    for (const { file, name, block } of new Map(listed.map((one) => [one.file, one])).values()) {
      await pause()
      const users = blocks.filter(({ viewFolders }) => viewFolders.some((folder) => isInside(folder, file)))
      const allViews = this.#viewsOf([block, ...users])
      const parsed = this.parsed.at(allViews[0]!, file)
      if (!parsed) continue
      this.all.push({ parsed, name, allViews })
      for (const defined of parsed.defined) this.#defined.add(defined)
    }
  }

  isOwn(file: string): boolean {
    return this.#folders.some((folder) => isInside(folder, file))
  }

  /** A template's calls of one of the request's functions, unless something else may have that name. */
  callsOf(template: ParsedTemplate, name: 'url' | 'isRoute' | 'view' | 'asset'): NodeOf<'FunCall'>[] {
    const calls = template.all('FunCall').filter((call) => spell(call.name) === name)
    const isParameter = template
      .all('Macro', 'Caller')
      .some((macro) => parametersOf(macro).some((one) => one.name === name))
    return isParameter || this.#defined.has(name) || template.assignments.has(name) || name in template.env.globals
      ? []
      : calls
  }

  /** The known starts of the template names that templates compute. */
  computedNames(): string[] {
    return this.all.flatMap(({ parsed }) => {
      const names = [
        ...parsed.all('Include').map(({ template }) => template),
        ...this.callsOf(parsed, 'view').map(({ args }) => args.children[0]),
      ]
      const computed = names.flatMap(choicesOf).filter((choice) => choice && stringOf(choice) === undefined)
      return computed.map((choice) => prefixOf(choice).replace(/^(\.\.?\/)+/, ''))
    })
  }

  /** A controller renders in the blocks of its routes. Any other code may run in any block. */
  viewsOfCall({ file, method }: ViewCall): Views[] {
    const { blocks, catalog } = this.snapshot.table
    if (method === 'render') return this.#viewsOf(blocks.slice(0, 1))
    const controllers = catalog.controllers.filter((controller) => controller.file === file)
    const routes = controllers.flatMap(({ actions }) => actions.flatMap((action) => action.routes))
    return routes.length > 0 ? this.#viewsOf(routes.map(({ block }) => block)) : this.allViews
  }

  #viewsOf(blocks: Block[]): Views[] {
    return [...new Set(blocks.map((block) => this.snapshot.viewsOf(block)))]
  }
}
