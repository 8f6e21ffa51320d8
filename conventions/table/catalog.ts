import path from 'node:path'
import { isFile, isInside, relativeName } from '../../support/paths.js'
import type { Block } from '../definitions/blocks.js'
import { kebab, readActionName } from '../names.js'
import { warning, type Problem } from '../problems.js'
import { findClassFiles, sourceFiles } from '../source/class-files.js'
import type { Listing } from '../source/files.js'
import type { Scanner } from '../source/scanner.js'
import { createController, type Controller } from './controllers.js'
import { TemplateFolder, type Template } from './templates.js'

export interface CatalogSettings {
  root: string
  templateExtensions: string[]
  bindingNames: string[]
}

type FolderKey = 'controllersFolder' | 'viewsFolder'

/** Every controller and template of the app, with who owns what. */
export class Catalog {
  readonly controllers: Controller[] = []
  readonly templates: Template[] = []
  readonly #unscanned: [string, Block][] = []
  readonly #folders = new Map<Block, TemplateFolder>()
  readonly #controllersOf = new Map<Block, Map<string, Controller>>()

  constructor(
    private readonly blocks: Block[],
    private readonly scanner: Scanner,
    private readonly settings: CatalogSettings,
    private readonly problems: Problem[],
  ) {
    const code: [string, Block][] = []
    for (const block of blocks) {
      if (block.viewsFolder) code.push(...this.#addTemplates(block))
      if (block.controllersFolder) code.push(...this.#addControllers(block))
    }
    this.#assignOwners()
    for (const template of this.templates) this.#hideReferenced(template.file, 'template', template.block, template)
    for (const [file, block] of code) this.hideNamedIn(file, block)
  }

  /** The controller that a block's routes mean by these name parts: its own, or an enclosing block's. */
  controller(block: Block, parts: string[]): Controller | undefined {
    const key = parts.join('/')
    return block.lineage.map((outer) => this.#controllersOf.get(outer)?.get(key)).findLast(Boolean)
  }

  template(block: Block, name: string): Template | undefined {
    const normal = path.posix.normalize(name.normalize('NFC')).replace(/^\//, '')
    return block.lineage.map((outer) => this.#folders.get(outer)?.named(normal)).findLast(Boolean)
  }

  /** Like `template`, but also finds one that is never scanned, such as `_form.njk`. */
  anyTemplate(block: Block, name: string): Template | undefined {
    const names = [name, ...this.settings.templateExtensions.map((extension) => name + extension)]
    const unscanned = (outer: Block): Template[] => {
      const folder = outer.viewsFolder
      const files = folder ? names.map((one) => ({ name: one, file: path.join(folder, one), real: '' })) : []
      const present = files.filter(({ file }) => isInside(folder!, file) && isFile(file))
      return new TemplateFolder(present, outer, this.settings.templateExtensions).all
    }
    return this.template(block, name) ?? block.lineage.toReversed().flatMap(unscanned)[0]
  }

  hideNamedIn(file: string, block: Block): void {
    this.#hideReferenced(file, 'code', block)
  }

  /** A block's folder, without the folders in it that other blocks route. */
  #listing(block: Block, key: FolderKey): Listing {
    const folder = block[key]!
    const listing = this.scanner.files.list(folder)
    this.problems.push(...listing.problems)
    const taken = this.blocks.flatMap((other) => {
      const theirs = other[key]
      return theirs &&
        other !== block &&
        (isInside(folder, theirs) || (theirs === folder && other.lineage.includes(block)))
        ? [theirs]
        : []
    })
    return { ...listing, files: listing.files.filter(({ file }) => !taken.some((theirs) => isInside(theirs, file))) }
  }

  #addTemplates(block: Block): [string, Block][] {
    const listing = this.#listing(block, 'viewsFolder')
    const folder = new TemplateFolder(listing.files, block, this.settings.templateExtensions)
    this.#folders.set(block, folder)
    for (const template of folder.all) {
      template.problems = [...this.scanner.scan(template.file, 'template').problems]
      this.templates.push(template)
    }
    // A file such as _layout.njk is no page, but what it includes is not one either.
    const unscanned = [...listing.paths].filter((file) => path.basename(file).startsWith('_') && isFile(file))
    for (const file of unscanned) {
      if (this.settings.templateExtensions.some((extension) => file.endsWith(extension)))
        this.#unscanned.push([file, block])
    }
    return sourceFiles(listing)
      .filter(({ name }) => name.includes('.view.'))
      .map(({ real }) => [real, block])
  }

  #addControllers(block: Block): [string, Block][] {
    const listing = this.#listing(block, 'controllersFolder')
    const byParts = new Map<string, Controller>()
    this.#controllersOf.set(block, byParts)
    for (const file of findClassFiles(this.settings.root, listing, 'Controller', this.problems)) {
      if (byParts.has(file.parts.join('/'))) continue
      const controller = createController(
        file,
        this.scanner.scan(file.real, 'Controller'),
        block,
        this.settings.bindingNames,
      )
      byParts.set(file.parts.join('/'), controller)
      this.controllers.push(controller)
    }
    return sourceFiles(listing).map(({ real }) => [real, block])
  }

  /** The block whose views a controller's templates are in, and their folder there. */
  viewFolderOf({ block, parts }: Pick<Controller, 'block' | 'parts'>): [Block, string] {
    const withViews = block.lineage.findLast((outer) => outer.viewsFolder)!
    const base = withViews.lineage.findLast((outer) => outer.controllersFolder)!.controllersFolder!
    const above = isInside(base, block.controllersFolder!) ? [kebab(relativeName(base, block.controllersFolder!))] : []
    return [withViews, [...above, ...parts].join('/')]
  }

  #assignOwners(): void {
    const byViewFolder = new Map<Block, Map<string, Controller>>(
      [...this.#folders.keys()].map((block) => [block, new Map()]),
    )
    for (const controller of this.controllers) {
      const [block, folder] = this.viewFolderOf(controller)
      const spellings = (stem: string): Template[] => this.#folders.get(block)!.withKey(`${folder}/${stem}`)
      if (!controller.shape?.abstract) byViewFolder.get(block)!.set(folder, controller)
      for (const action of controller.actions) {
        action.template = spellings(action.stem)[0]
        for (const template of spellings(action.stem)) template.owners.push(action)
      }
      const { hidden = [], methods = [], abstract } = controller.shape ?? {}
      for (const { name, reason } of [
        ...hidden,
        ...(abstract ? methods.map(({ name }) => ({ name, reason: 'in an abstract class' })) : []),
      ]) {
        const stems = new Set([kebab(name), readActionName(name.replace(/^_+/, '')).stem])
        for (const template of [...stems].flatMap(spellings))
          template.hidden ??= `has the name of ${controller.label}.${name}, which is ${reason}`
      }
    }
    for (const template of this.templates) {
      const folders = byViewFolder.get(template.block)!
      for (
        let at = template.key.lastIndexOf('/');
        at > 0 && !template.controller;
        at = template.key.lastIndexOf('/', at - 1)
      ) {
        template.controller = folders.get(template.key.slice(0, at))
      }
    }
    for (const [file, block] of this.#unscanned) this.#hideReferenced(file, 'template', block)
  }

  #hideReferenced(file: string, kind: 'code' | 'template', block: Block, from?: Template): void {
    for (const { name, line, certain } of this.scanner.scan(file, kind).references) {
      const relative = kind === 'template' && /^\.\.?\//.test(name)
      const full = relative ? relativeName(block.viewsFolder!, path.resolve(path.dirname(file), name)) : name
      const named = this.template(block, full)
      if (named && named !== from) named.hidden ??= `is named in ${relativeName(this.settings.root, file)}`
      if (named || !certain || kind === 'code') continue
      const inAnyFolder = this.blocks.some((other) => other.viewsFolder && isFile(path.join(other.viewsFolder, full)))
      if (inAnyFolder || this.anyTemplate(block, full)) continue
      this.problems.push(
        warning(
          'missing-file',
          { file, line },
          `There is no template "${name}" in the views.`,
          'Create it, or correct the name.',
        ),
      )
    }
  }
}
