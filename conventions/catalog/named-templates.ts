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
}

/** Keeps a template that code or another template names in a literal from being a page. */
export class NamedTemplates {
  /** By block, since two may share a folder, and a name can mean another file in each. */
  readonly #read = new Map<Block, Set<string>>()
  readonly #waiting: Template[] = []

  constructor(private readonly around: CatalogContext) {}

  readCode(file: string, block: Block): void {
    for (const { name } of this.around.scanner.scan(file, 'code').references) {
      const named = this.around.find(block, name)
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
    const { scanner, problems, find } = this.around
    for (const { name, line, certain } of scanner.scan(file, 'template').references) {
      const fullName = /^\.\.?\//.test(name) ? path.posix.join(ownName, '..', name) : name
      const named = find(block, fullName)
      if (named) this.#hide(named, file)
      else if (certain && !this.#isInAnyFolder(fullName)) {
        const message = `There is no template "${name}" in the views.`
        problems.push(warning('missing-file', { file, line }, message, 'Create it, or correct the name.'))
      }
    }
  }

  #hide(template: Template, namedIn: string): void {
    // It may be one that is never scanned, such as _shell/base.njk, and what that includes is no page either.
    this.#enqueue(template)
    // An owned template is no page anyway, and naming a form to show it again must not take away its GET.
    if (template.file === namedIn || template.owners.length > 0) return
    template.hidden ??= `is named in ${relativeName(this.around.root, namedIn)}`
  }

  /** A shared layout may include a file that only the blocks which use it have. */
  #isInAnyFolder(name: string): boolean {
    return this.around.blocks.some(({ viewsFolder }) => viewsFolder && isFile(path.join(viewsFolder, name)))
  }
}
