import path from 'node:path'
import { relativeName } from '../../support/paths.js'
import { getOrMake } from '../../support/values.js'
import { warning, type Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import { sourceFiles } from '../scan/classes/class-files.js'
import type { CatalogSource } from './catalog.js'
import { ownListing } from './listings.js'
import { hideIfNamed, type Template } from './templates.js'

/** A source file, and a name that it renders. */
type Naming = [file: string, name: string]

/** Hides each template that code or another template names in a string literal, so that it does not become a page. */
export class NamedTemplates {
  /** Every named template, by file. */
  readonly all = new Map<string, Template>()
  /** Files already read, by block: two blocks may share a folder, and a name can resolve differently in each. */
  readonly #read = new Map<Block, Set<string>>()
  readonly #waiting: Template[] = []

  constructor(
    private readonly source: CatalogSource,
    private readonly problems: Problem[],
    private readonly find: (block: Block, name: string) => Template | undefined,
  ) {}

  readCode(file: string, block: Block): void {
    this.#hideAll(
      this.source.readings.note(`code ${file}`, () => this.#namingsIn([file])),
      block,
    )
  }

  /** It is one reading, so a file that renders nothing by name can come and go without outdating it. */
  readControllersFolder(block: Block): void {
    const { blocks, scanner, readings } = this.source
    const namings = readings.note(`controllers ${blocks.indexOf(block)}`, () => {
      const listing = ownListing(scanner.files.list(block.controllersFolder!), block, 'controllersFolder', blocks)
      return this.#namingsIn(sourceFiles(listing).map(({ real }) => real))
    })
    this.#hideAll(namings, block)
  }

  readTemplates(templates: Template[]): void {
    for (const template of templates) this.#enqueue(template)
    this.#readWaiting()
  }

  #namingsIn(files: string[]): Naming[] {
    const namings: Naming[] = []
    for (const file of files) {
      for (const { name } of this.source.scanner.scan(file, 'code').references) namings.push([file, name])
    }
    return namings
  }

  #hideAll(namings: Naming[], block: Block): void {
    for (const [index, [file, name]] of namings.entries()) {
      const named = this.#find(block, name)
      if (named) this.#hide(named, file)
      if (namings[index + 1]?.[0] !== file) this.#readWaiting()
    }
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
    const { scanner, readings } = this.source
    const { references } = readings.note(`template ${file}`, () => ({ ...scanner.scan(file, 'template') }))
    for (const { name, line, certain } of references) {
      const fullName = /^\.\.?\//.test(name) ? path.posix.join(ownName, '..', name) : name
      const named = this.#find(block, fullName)
      if (named) this.#hide(named, file)
      else if (certain && !this.#isInAnyFolder(fullName) && !this.#isInLoader(name, file)) {
        const message = `There is no template "${name}" in the views.`
        this.problems.push(warning('missing-file', { file, line }, message, 'Create it, or correct the name.'))
      }
    }
  }

  /** `contacts/index#rows` names a block of a template. */
  #find(block: Block, name: string): Template | undefined {
    const hash = name.lastIndexOf('#')
    return this.find(block, name) ?? (hash > 0 ? this.find(block, name.slice(0, hash)) : undefined)
  }

  #hide(template: Template, namedIn: string): void {
    this.all.set(template.file, template)
    // It may be an unscanned one, such as _shell/base.njk, whose own includes must be hidden too.
    this.#enqueue(template)
    if (template.file === namedIn) return
    template.namedIn ??= relativeName(this.source.settings.root, namedIn)
    hideIfNamed(template)
  }

  /** A shared layout may include a file that only the blocks which use it have. */
  #isInAnyFolder(name: string): boolean {
    const { blocks, readings } = this.source
    return blocks.some(({ viewsFolder }) => viewsFolder && readings.isFile(path.join(viewsFolder, name)))
  }

  #isInLoader(name: string, from: string): boolean {
    const { settings, readings } = this.source
    if (!settings.loaderHas) return false
    readings.noteUnrepeatable()
    return settings.loaderHas(name, from)
  }
}
