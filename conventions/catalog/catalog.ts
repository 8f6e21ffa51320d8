import path from 'node:path'
import { isFile, isInside, relativeName } from '../../support/paths.js'
import type { Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import { findClassFiles, sourceFiles } from '../scan/class-files.js'
import type { Listing } from '../scan/files.js'
import type { Scanner } from '../scan/scanner.js'
import { createController, type Controller } from './controllers.js'
import type { ConfiguredTypes } from './inputs.js'
import { NamedTemplates } from './named-templates.js'
import { assignOwners } from './ownership.js'
import { createTemplate, TemplateFolder, type Template } from './templates.js'

export interface CatalogSettings extends ConfiguredTypes {
  root: string
  templateExtensions: string[]
  /** Whether a Nunjucks loader that the config adds has a template which the file `from` names. */
  loaderHas?: (name: string, from: string) => boolean
}

type FolderKey = 'controllersFolder' | 'viewsFolder'

/** Every controller and template of the app, and which action owns which template. */
export class Catalog {
  readonly controllers: Controller[] = []
  readonly templates: Template[] = []
  readonly #named: NamedTemplates
  readonly #folders = new Map<Block, TemplateFolder>()
  readonly #controllersOf = new Map<Block, Map<string, Controller>>()

  constructor(
    private readonly blocks: Block[],
    private readonly scanner: Scanner,
    private readonly settings: CatalogSettings,
    private readonly problems: Problem[],
  ) {
    const find = this.anyTemplate.bind(this)
    this.#named = new NamedTemplates({ ...settings, blocks, scanner, problems, find })
    const views = this.#listings('viewsFolder')
    const code = this.#listings('controllersFolder')
    for (const [block, listing] of views) this.#addTemplates(block, listing)
    for (const [block, listing] of code) this.#addControllers(block, listing)
    assignOwners(this.controllers, this.#folders)

    this.#named.readTemplates(this.templates)
    for (const [block, listing] of views) {
      this.#named.readTemplates(this.#underscored(block, listing))
      const viewClasses = sourceFiles(listing).filter(({ name }) => name.includes('.view.'))
      for (const { real } of viewClasses) this.hideNamedIn(real, block)
    }
    for (const [block, listing] of code) {
      for (const { real } of sourceFiles(listing)) this.hideNamedIn(real, block)
    }
  }

  /** The templates that code or another template names in a literal, those under `_` too. */
  get named(): Template[] {
    return [...this.#named.all.values()]
  }

  /** Finds a controller by its name parts, in a block or else in the nearest enclosing one. */
  controller(block: Block, parts: string[]): Controller | undefined {
    const key = parts.join('/')
    return block.lineage.map((outer) => this.#controllersOf.get(outer)?.get(key)).findLast(Boolean)
  }

  /** Finds a template by name from a block, including unscanned ones such as `_form.njk`. */
  anyTemplate(block: Block, name: string): Template | undefined {
    const normal = path.posix.normalize(name.normalize('NFC')).replace(/^\//, '')
    for (const outer of block.lineage.toReversed()) {
      const template = this.#folders.get(outer)?.named(normal) ?? this.#unlisted(outer, normal)
      if (template) return template
    }
    return undefined
  }

  /** Hides the templates that a source file renders by name, so that they do not become pages. */
  hideNamedIn(file: string, block: Block): void {
    this.#named.readCode(file, block)
  }

  #unlisted(block: Block, name: string): Template | undefined {
    const { viewsFolder } = block
    if (!viewsFolder) return undefined
    const extensions = this.settings.templateExtensions
    for (const fullName of [name, ...extensions.map((extension) => name + extension)]) {
      const template = createTemplate(fullName, path.join(viewsFolder, fullName), block, extensions)
      if (template && isInside(viewsFolder, template.file) && isFile(template.file)) return template
    }
    return undefined
  }

  /** Files such as `_layout.njk`. A route may render one, so the templates that they include must be hidden too. */
  #underscored(block: Block, { paths }: Listing): Template[] {
    const files = [...paths].filter((file) => path.basename(file).startsWith('_')).sort()
    return files.flatMap((file) => this.#unlisted(block, relativeName(block.viewsFolder!, file)) ?? [])
  }

  /** Lists each block's controllers or views folder, without the subfolders that belong to other blocks. */
  #listings(key: FolderKey): [Block, Listing][] {
    const owners = this.blocks.filter((block) => block[key])
    return owners.map((block) => {
      const listing = this.scanner.files.list(block[key]!)
      this.problems.push(...listing.problems)
      const taken = owners.filter((other) => claimsFolderOf(other, block, key)).map((other) => other[key]!)
      const files = listing.files.filter(({ file }) => !taken.some((folder) => isInside(folder, file)))
      return [block, { ...listing, files }]
    })
  }

  #addTemplates(block: Block, { files }: Listing): void {
    const folder = new TemplateFolder(files, block, this.settings.templateExtensions)
    this.#folders.set(block, folder)
    for (const template of folder.all) {
      template.problems = [...this.scanner.scan(template.file, 'template').problems]
      this.templates.push(template)
    }
  }

  #addControllers(block: Block, listing: Listing): void {
    const { root } = this.settings
    const byParts = new Map<string, Controller>()
    this.#controllersOf.set(block, byParts)
    for (const file of findClassFiles(root, listing, 'Controller', this.problems)) {
      const key = file.parts.join('/')
      if (byParts.has(key)) continue
      const controller = createController(file, this.scanner.scan(file.real, 'Controller'), block, this.settings)
      byParts.set(key, controller)
      this.controllers.push(controller)
    }
  }
}

/** Whether `inner` has a folder that would otherwise be scanned as part of `block`'s. */
function claimsFolderOf(inner: Block, block: Block, key: FolderKey): boolean {
  if (inner === block) return false
  return isInside(block[key]!, inner[key]!) || (inner[key] === block[key] && inner.lineage.includes(block))
}
