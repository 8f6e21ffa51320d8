import { relativeName } from '../../support/paths.js'
import { suggest } from '../../support/suggest.js'
import { isClass, show } from '../../support/values.js'
import type { Block } from '../definitions/blocks.js'
import { problem, type Place, type Problem } from '../problems.js'
import { partsOfClassName } from '../source/class-files.js'
import type { Catalog } from './catalog.js'
import type { Controller } from './controllers.js'
import type { Target } from './route.js'
import type { Template } from './templates.js'

export interface TargetLookup {
  root: string
  catalog: Catalog
  /** The files of the controller classes that routes.ts imported. */
  classFiles: Map<unknown, string>
  problems: Problem[]
}

/** The route that names a target, for messages. */
export interface Naming {
  pattern: string
  holder: Block
  place: Place
}

export type Use = { target: Target; template?: Template; broken?: Controller } | { whole: Controller }

export function findTemplate(
  name: string,
  { pattern, holder, place }: Naming,
  { catalog, problems }: TargetLookup,
): Template | undefined {
  const template = catalog.anyTemplate(holder, name)
  if (template) return template
  const visible = catalog.templates.filter(({ block }) => holder.lineage.includes(block))
  const fix = suggest(
    name,
    visible.flatMap(({ name, stem }) => [name, stem]),
    `Create it. An action is written 'UsersController@show'.`,
  )
  problems.push(
    problem('unknown-template', place, `'${pattern}' uses the template "${name}", which is not in the views.`, fix),
  )
  return undefined
}

/** What a `use` stands for. */
export function readUse(use: unknown, naming: Naming, lookup: TargetLookup): Use | undefined {
  if (typeof use === 'function' && !isClass(use)) return { target: { kind: 'function', run: use as () => unknown } }
  const written = typeof use === 'string' && /^(.+)@([^@/.]+)$/.exec(use)
  if (typeof use === 'string' && !written) {
    const template = findTemplate(use, naming, lookup)
    return template && { target: { kind: 'template' }, template }
  }
  const [owner, methodName] = written ? written.slice(1) : isClassAndMethod(use) ? use : []
  if (methodName === undefined) {
    const message = `'${naming.pattern}' uses ${show(use)}, which is not a target.`
    const fix = `Use a template's name, 'UsersController@show', [UsersController, 'show'] or a function.`
    lookup.problems.push(problem('bad-target', naming.place, message, fix))
    return undefined
  }
  const controller = findController(owner, naming, lookup)
  if (!controller) return undefined
  if (!controller.shape) return { target: { kind: 'broken' }, broken: controller }
  if (methodName === '{method}') return { whole: controller }
  const action = controller.actions.find(({ method }) => method.name === methodName)
  if (action) return { target: { kind: 'action', action }, template: action.template }

  const reason = controller.shape.hidden.find(({ name }) => name === methodName)?.reason
  const message = `'${naming.pattern}' uses ${controller.label}@${methodName}, but ${relativeName(lookup.root, controller.file)} has no public method "${methodName}"${reason ? `: it is ${reason}` : ''}.`
  const fix = reason
    ? 'Only a public method written in the class itself can answer.'
    : suggest(
        methodName,
        controller.actions.map(({ method }) => method.name),
      )
  lookup.problems.push(problem('unknown-action', naming.place, message, fix))
  return undefined
}

export function isClassAndMethod(use: unknown): use is [unknown, string] {
  return Array.isArray(use) && use.length === 2 && isClass(use[0]) && typeof use[1] === 'string'
}

function findController(
  owner: unknown,
  { pattern, holder, place }: Naming,
  { catalog, classFiles, problems }: TargetLookup,
): Controller | undefined {
  let controller: Controller | undefined
  if (typeof owner === 'string') {
    const parts = partsOfClassName(owner, 'Controller')
    controller = parts && catalog.controller(holder, parts)
  } else {
    const inFile = catalog.controllers.filter(({ file }) => file === classFiles.get(owner))
    controller = inFile.findLast(({ block }) => holder.lineage.includes(block)) ?? inFile[0]
  }
  if (controller && !controller.shape?.abstract) return controller

  const name = typeof owner === 'string' ? owner : (owner as { name: string }).name
  const visible = catalog.controllers
    .filter(({ block, shape }) => holder.lineage.includes(block) && !shape?.abstract)
    .map(({ label }) => label)
  const elsewhere = visible.find((label) => label.endsWith(`/${name}`) || label === `${name}Controller`)
  const fix = elsewhere
    ? `Did you mean "${elsewhere}"?`
    : suggest(name, visible, `Create it in the controllers folder, as a class that is not abstract.`)
  problems.push(
    problem('unknown-controller', place, `'${pattern}' uses ${name}, which is not one of the controllers.`, fix),
  )
  return undefined
}
