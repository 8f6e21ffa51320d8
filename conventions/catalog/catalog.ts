import path from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { isInside, relativeName } from '../../support/paths.js'
import type { Problem } from '../problems.js'
import type { Readings } from '../readings.js'
import type { Block } from '../routes-file/blocks.js'
import { sourceFiles } from '../scan/classes/class-files.js'
import type { Listing } from '../scan/files.js'
import type { Scanner } from '../scan/scanner.js'
import { ControllerFolder } from './controller-folder.js'
import type { Controller } from './controllers.js'
import type { ConfiguredTypes } from './inputs.js'
import { ownListing } from './listings.js'
import { NamedTemplates } from './named-templates.js'
import { assignOwners, claimsAny, templatesUnder } from './ownership.js'
import { createTemplate, hideIfNamed, TemplateFolder, withoutOwners, type Template } from './templates.js'

export interface CatalogSettings extends ConfiguredTypes {
  root: string
  templateExtensions: string[]
  /** Whether a Nunjucks loader that the config adds has a template which the file `from` names. */
  loaderHas?: (name: string, from: string) => boolean
}

export interface CatalogSource {
  blocks: Block[]
  scanner: Scanner
  settings: CatalogSettings
  /** Notes all that the catalog reads, except the controllers' classes. */
  readings: Readings
}

/** Some of a catalog's controllers and templates, in its order. */
export interface CatalogPart {
  controllers: Controller[]
  templates: Template[]
}

/** A catalog that shares all with an older one, except that it has `added` in place of `removed`. */
export interface CatalogChange {
  catalog: Catalog
  removed: CatalogPart
  added: CatalogPart
}

/** Every controller and template of the app, and which action owns which template. */
export class Catalog {
  readonly controllers: Controller[]
  readonly templates: Template[]

  private constructor(
    private readonly source: CatalogSource,
    private readonly code: Map<Block, ControllerFolder>,
    private readonly views: Map<Block, TemplateFolder>,
    /** The templates that code or another template names in a literal, those under `_` too. */
    readonly named: Template[],
  ) {
    this.controllers = controllersIn(code)
    this.templates = ([] as Template[]).concat(...[...views.values()].map(({ all }) => all))
  }

  /** `otherCode` is the code outside the controllers and views folders that may render, with the block that it is in. */
  static read(source: CatalogSource, otherCode: [string, Block][], problems: Problem[]): Catalog {
    const { scanner, settings } = source
    const listings = viewListings(source)
    const views = new Map<Block, TemplateFolder>()
    for (const [block, listing] of listings) {
      problems.push(...listing.problems)
      views.set(block, TemplateFolder.of(listing.files, block, settings.templateExtensions))
    }
    const code = readControllers(source)
    for (const folder of code.values()) problems.push(...folder.problems)
    const catalog = new Catalog(source, code, views, [])
    for (const template of catalog.templates) template.problems = [...scanner.scan(template.file, 'template').problems]
    assignOwners(catalog, catalog.controllers, views)

    const named = new NamedTemplates(source, problems, (block, name) => catalog.anyTemplate(block, name))
    named.readTemplates(catalog.templates)
    for (const [block, listing] of listings) {
      named.readTemplates(catalog.#underscored(block, listing))
      const viewClasses = sourceFiles(listing).filter(({ name }) => name.includes('.view.'))
      for (const { real } of viewClasses) named.readCode(real, block)
    }
    for (const block of code.keys()) named.readControllersFolder(block)
    for (const [file, block] of otherCode) named.readCode(file, block)
    for (const template of named.all.values()) catalog.named.push(template)
    return catalog
  }

  /**
   * Makes the changed controllers again, and the templates in their view folders. Returns nothing if anything else has
   * changed, or if another controller has a claim on one of those templates. This catalog stays as it is.
   */
  update(): CatalogChange | undefined {
    const code = readControllers(this.source, this.code)
    const hasSameProblems = ({ block, problems }: ControllerFolder): boolean =>
      isDeepStrictEqual(problems, this.code.get(block)!.problems)
    if (![...code.values()].every(hasSameProblems) || !this.source.readings.stillHold()) return undefined

    const [before, now] = [new Set(this.controllers), new Set(controllersIn(code))]
    const removed = this.controllers.filter((one) => !now.has(one))
    const added = [...now].filter((one) => !before.has(one))
    const touched = templatesUnder([...removed, ...added], this.views)
    const stale = this.templates.filter((one) => touched.has(one))
    if (stale.length > 0 && this.controllers.some((one) => now.has(one) && claimsAny(one, stale))) return undefined

    const renewed = new Map(stale.map((one) => [one, withoutOwners(one)]))
    const views = new Map([...this.views].map(([block, folder]) => [block, folder.replacing(renewed)]))
    const named = this.named.map((one) => renewed.get(one) ?? one)
    const catalog = new Catalog(this.source, code, views, named)
    const fresh = { controllers: added, templates: [...renewed.values()] }
    assignOwners(fresh, catalog.controllers, views)
    fresh.templates.forEach(hideIfNamed)
    return { catalog, removed: { controllers: removed, templates: stale }, added: fresh }
  }

  /** Finds a controller by its name parts, in a block or else in the nearest enclosing one. */
  controller(block: Block, parts: string[]): Controller | undefined {
    return block.lineage.map((outer) => this.code.get(outer)?.withParts(parts)).findLast(Boolean)
  }

  /** Finds a template by name from a block, including unscanned ones such as `_form.njk`. */
  anyTemplate(block: Block, name: string): Template | undefined {
    const normal = path.posix.normalize(name.normalize('NFC')).replace(/^\//, '')
    for (const outer of block.lineage.toReversed()) {
      const template = this.views.get(outer)?.named(normal) ?? this.#unlisted(outer, normal)
      if (template) return template
    }
    return undefined
  }

  #unlisted(block: Block, name: string): Template | undefined {
    const { viewsFolder } = block
    if (!viewsFolder) return undefined
    const { settings, readings } = this.source
    const extensions = settings.templateExtensions
    for (const fullName of [name, ...extensions.map((extension) => name + extension)]) {
      const template = createTemplate(fullName, path.join(viewsFolder, fullName), block, extensions)
      if (template && isInside(viewsFolder, template.file) && readings.isFile(template.file)) return template
    }
    return undefined
  }

  /** Files such as `_layout.njk`. A route may render one, so the templates that they include must be hidden too. */
  #underscored(block: Block, { paths }: Listing): Template[] {
    const files = [...paths].filter((file) => path.basename(file).startsWith('_')).sort()
    return files.flatMap((file) => this.#unlisted(block, relativeName(block.viewsFolder!, file)) ?? [])
  }
}

function viewListings({ blocks, scanner, readings }: CatalogSource): [Block, Listing][] {
  return blocks
    .filter(({ viewsFolder }) => viewsFolder)
    .map((block) => {
      const listing = readings.list(scanner.files, block.viewsFolder!)
      return [block, ownListing(listing, block, 'viewsFolder', blocks)]
    })
}

function readControllers(source: CatalogSource, previous?: Map<Block, ControllerFolder>): Map<Block, ControllerFolder> {
  const owners = source.blocks.filter(({ controllersFolder }) => controllersFolder)
  return new Map(owners.map((block) => [block, new ControllerFolder(block, source, previous?.get(block))]))
}

function controllersIn(code: Map<Block, ControllerFolder>): Controller[] {
  return ([] as Controller[]).concat(...[...code.values()].map(({ all }) => all))
}
