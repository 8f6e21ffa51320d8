import path from 'node:path'
import { viewFolderOf } from '../../catalog/ownership.js'
import { TemplateFolder } from '../../catalog/templates.js'
import { readActionName } from '../../names.js'
import { isScanned } from '../../scan/files.js'
import { pageStarter } from '../../starters.js'
import { findParameterFolder } from './parameter-folders.js'
import type { Proposal, ProposalTarget } from './proposals.js'
import type { UnmatchedRequest } from './request.js'

const PAGE_PART = /^[a-z\d][a-z\d._-]*$/

/** Whether a method would own a template with this key, or keep it from being a page. */
function isClaimed({ table: { catalog } }: UnmatchedRequest, { owner }: ProposalTarget, key: string): boolean {
  return catalog.controllers.some((controller) => {
    const [block, folder] = viewFolderOf(controller)
    if (block !== owner || !key.startsWith(`${folder}/`)) return false
    const { methods = [], hidden = [] } = controller.shape ?? {}
    const keys = [...methods, ...hidden].map(({ name }) => `${folder}/${readActionName(name.replace(/^_+/, '')).stem}`)
    // What follows an action's name is a value for it, and seldom a page that is missing.
    return keys.some((taken) => key === taken || key.startsWith(`${taken}/`))
  })
}

export function proposePage(request: UnmatchedRequest, target: ProposalTarget): Proposal | undefined {
  const { table, templateExtensions } = request
  const { owner } = target
  const folder = findParameterFolder(request, target, 'views').parts
  const segments = target.segments.slice(folder.length)
  const isName = segments.every((segment) => PAGE_PART.test(segment)) && !/^\d+$/.test(segments.at(-1) ?? '')
  if (!isName) return undefined
  const { name, code } = pageStarter(
    segments.length > 0 ? [...folder, ...segments] : ['index'],
    templateExtensions[0] ?? '.njk',
  )
  const file = path.join(owner.viewsFolder!, name)
  const [template] = TemplateFolder.of([{ name, file, real: file }], owner, templateExtensions).all
  if (!template || template.hidden || !name.split('/').every(isScanned)) return undefined
  const exists = table.catalog.templates.some(({ block, stem }) => block === owner && stem === template.stem)
  return exists || isClaimed(request, target, template.key) ? undefined : { action: 'Create', file, code }
}
