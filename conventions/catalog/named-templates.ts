import path from 'node:path'
import { isFile, relativeName } from '../../support/paths.js'
import { getOrMake } from '../../support/values.js'
import { warning, type Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import type { Scanner } from '../scan/scanner.js'
import type { Template } from './templates.js'

interface CatalogContext {
  root: string
  blocks: Block[]
  scanner: Scanner
  problems: Problem[]
  find(block: Block, name: string): Template | undefined
  loaderHas?: (name: string, from: string) => boolean
}

/** Hides each template that code or another template names in a string literal, so that it does not become a page. */
export class NamedTemplates {
  /** Every named template, by file. */
  readonly all = new Map<string, Template>()
  /** Files already read, by block: two blocks may share a folder, and a name can resolve differently in each. */
  readonly #read = new Map<Block, Set<string>>()
  readonly #waiting: Template[] = []

  constructor(private readonly context: CatalogContext) {}

  readCode(file: string, block: Block): void {
    for (const { name } of this.context.scanner.scan(file, 'code').references) {
      const named = this.#find(block, name)
      if (named) this.#hide(named, file)
    }
    this.#readWaiting()
  }

  readTemplates(templates: Template[]): void {
    for (const template of templates) this.#enqueue(template)
    this.#readWaiting()
  }

  #enqueue(template: Template): void {
    const files = getOrMake(this.#read, template.block, () => new Set<string>())
    if (files.has(template.file)) return
    files.add(template.file)
    this.#waiting.push(template)
  }

  #readWaiting(): void {
    // The list grows while it is read.
    for (const template of this.#waiting) this.#readTemplate(template)
    this.#waiting.length = 0
  }

  #readTemplate({ file, name: ownName, block }: Template): void {
    const { scanner, problems, loaderHas } = this.context
    for (const { name, line, certain } of scanner.scan(file, 'template').references) {
      const fullName = /^\.\.?\//.test(name) ? path.posix.join(ownName, '..', name) : name
      const named = this.#find(block, fullName)
      if (named) this.#hide(named, file)
      else if (certain && !this.#isInAnyFolder(fullName) && !loaderHas?.(name, file)) {
        const message = `There is no template "${name}" in the views.`
        problems.push(warning('missing-file', { file, line }, message, 'Create it, or correct the name.'))
      }
    }
  }

  /** `contacts/index#rows` names a block of a template. */
  #find(block: Block, name: string): Template | undefined {
    const hash = name.lastIndexOf('#')
    return this.context.find(block, name) ?? (hash > 0 ? this.context.find(block, name.slice(0, hash)) : undefined)
  }

  #hide(template: Template, namedIn: string): void {
    this.all.set(template.file, template)
    // It may be an unscanned one, such as _shell/base.njk, whose own includes must be hidden too.
    this.#enqueue(template)
    // An action's template is not a page anyway, and rendering a form again by name must not remove its GET route.
    if (template.file === namedIn || template.owners.length > 0) return
    template.hidden ??= { code: 'rendered-by-name', reason: `is named in ${relativeName(this.context.root, namedIn)}` }
  }

  /** A shared layout may include a file that only the blocks which use it have. */
  #isInAnyFolder(name: string): boolean {
    return this.context.blocks.some(({ viewsFolder }) => viewsFolder && isFile(path.join(viewsFolder, name)))
  }
}
