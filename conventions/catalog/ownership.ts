import { isInside, relativeName } from '../../support/paths.js'
import { kebab, readActionName } from '../names.js'
import type { Block } from '../routes-file/blocks.js'
import type { HiddenMember } from '../scan/classes.js'
import type { Controller } from './controllers.js'
import type { TemplateFolder } from './templates.js'

/** The block whose views folder holds a controller's templates, and their subfolder in it. */
export function viewFolderOf({ block, parts }: Pick<Controller, 'block' | 'parts'>): [Block, string] {
  const withViews = block.lineage.findLast((outer) => outer.viewsFolder)!
  const base = withViews.lineage.findLast((outer) => outer.controllersFolder)!.controllersFolder!
  const above = isInside(base, block.controllersFolder!) ? [kebab(relativeName(base, block.controllersFolder!))] : []
  return [withViews, [...above, ...parts].join('/')]
}

/** Sets each action's `template`, and each template's `owners` and `controller`. */
export function assignOwners(controllers: Controller[], folders: Map<Block, TemplateFolder>): void {
  const byViewFolder = new Map([...folders.keys()].map((block) => [block, new Map<string, Controller>()]))
  for (const controller of controllers) {
    const [block, folder] = viewFolderOf(controller)
    claimTemplates(controller, folders.get(block)!, folder)
    if (!controller.shape?.abstract) byViewFolder.get(block)!.set(folder, controller)
  }
  for (const [block, templates] of folders) {
    for (const template of templates.all) template.controller = nearestAbove(template.key, byViewFolder.get(block)!)
  }
}

function claimTemplates(controller: Controller, templates: TemplateFolder, folder: string): void {
  for (const action of controller.actions) {
    const spellings = templates.withKey(`${folder}/${action.stem}`)
    action.template = spellings[0]
    for (const template of spellings) template.owners.push(action)
  }
  for (const { name, reason } of nonActionsOf(controller)) {
    const stems = [kebab(name), readActionName(name.replace(/^_+/, '')).stem]
    for (const template of stems.flatMap((stem) => templates.withKey(`${folder}/${stem}`))) {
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
