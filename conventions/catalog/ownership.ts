import { isInside, relativeName } from '../../support/paths.js'
import { kebab, readActionName } from '../names.js'
import type { Block } from '../routes-file/blocks.js'
import type { HiddenMember } from '../scan/classes/classes.js'
import type { CatalogPart } from './catalog.js'
import type { Controller } from './controllers.js'
import type { Template, TemplateFolder } from './templates.js'

/** The block whose views folder holds a controller's templates, and their subfolder in it. */
export function viewFolderOf({ block, parts }: Pick<Controller, 'block' | 'parts'>): [Block, string] {
  const withViews = block.lineage.findLast((outer) => outer.viewsFolder)!
  const base = withViews.lineage.findLast((outer) => outer.controllersFolder)!.controllersFolder!
  if (base === block.controllersFolder) return [withViews, parts.join('/')]
  const above = isInside(base, block.controllersFolder!) ? [kebab(relativeName(base, block.controllersFolder!))] : []
  return [withViews, [...above, ...parts].join('/')]
}

/** Sets the `template` of the fresh controllers' actions, and each fresh template's `owners` and `controller`. */
export function assignOwners(fresh: CatalogPart, all: Controller[], folders: Map<Block, TemplateFolder>): void {
  if (fresh.templates.length === 0) return
  for (const controller of fresh.controllers) {
    const [block, folder] = viewFolderOf(controller)
    claimTemplates(controller, folders.get(block)!, folder)
  }
  const byViewFolder = new Map([...folders.keys()].map((block) => [block, new Map<string, Controller>()]))
  for (const controller of all) {
    const [block, folder] = viewFolderOf(controller)
    if (!controller.shape?.abstract) byViewFolder.get(block)!.set(folder, controller)
  }
  for (const template of fresh.templates) {
    template.controller = nearestAbove(template.key, byViewFolder.get(template.block)!)
  }
}

/** The templates in these controllers' view folders, at any depth. They can have a part in no other. */
export function templatesUnder(controllers: Controller[], folders: Map<Block, TemplateFolder>): Set<Template> {
  return new Set(
    controllers.map(viewFolderOf).flatMap(([block, folder]) => {
      const start = `${folder}/`
      return folders.get(block)!.all.filter(({ key }) => key.startsWith(start))
    }),
  )
}

/** Whether a controller owns one of these templates, or keeps one from being a page. */
export function claimsAny(controller: Controller, templates: Template[]): boolean {
  const [block, folder] = viewFolderOf(controller)
  const start = `${folder}/`
  const near = templates.filter((one) => one.block === block && one.key.startsWith(start))
  if (near.length === 0) return false
  const stems = [...controller.actions.map(({ stem }) => stem), ...nonActionsOf(controller).flatMap(stemsOf)]
  return near.some(({ key }) => stems.includes(key.slice(start.length)))
}

function stemsOf({ name }: HiddenMember): string[] {
  return [kebab(name), readActionName(name.replace(/^_+/, '')).stem]
}

function claimTemplates(controller: Controller, templates: TemplateFolder, folder: string): void {
  for (const action of controller.actions) {
    const spellings = templates.withKey(`${folder}/${action.stem}`)
    action.template = spellings[0]
    for (const template of spellings) template.owners.push(action)
  }
  for (const member of nonActionsOf(controller)) {
    const { name, reason } = member
    for (const template of stemsOf(member).flatMap((stem) => templates.withKey(`${folder}/${stem}`))) {
      template.hidden ??= {
        code: 'not-an-action',
        reason: `has the name of ${controller.label}.${name}, which is ${reason}`,
      }
    }
  }
}

function nonActionsOf({ shape }: Controller): HiddenMember[] {
  if (!shape?.abstract) return shape?.hidden ?? []
  return [...shape.hidden, ...shape.methods.map(({ name }) => ({ name, reason: 'in an abstract class' }))]
}

function nearestAbove(key: string, byFolder: Map<string, Controller>): Controller | undefined {
  const slash = key.lastIndexOf('/')
  if (slash === -1) return undefined
  const folder = key.slice(0, slash)
  return byFolder.get(folder) ?? nearestAbove(folder, byFolder)
}
