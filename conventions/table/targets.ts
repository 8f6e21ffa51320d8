import { isInside, relativeName } from '../../support/paths.js'
import { suggest } from '../../support/suggest.js'
import { isClass, show } from '../../support/values.js'
import type { Catalog } from '../catalog/catalog.js'
import type { Controller } from '../catalog/controllers.js'
import type { Template } from '../catalog/templates.js'
import { problem, type Problem, type SourceLocation } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import { partsOfClassName } from '../scan/classes/class-files.js'
import type { RouteTarget } from './route.js'

export interface TargetLookup {
  root: string
  blocks: Block[]
  catalog: Catalog
  /** The files of the controller classes that routes.ts imported. */
  classFiles: Map<unknown, string>
  problems: Problem[]
}

/** The route that names a target, for messages. */
export interface RouteSource {
  pattern: string
  declaringBlock: Block
  location: SourceLocation
}

export interface SingleUse {
  target: RouteTarget
  template?: Template
  /** The controller that it names, if that cannot be read. */
  broken?: Controller
}

export type Use = SingleUse | { whole: Controller }

const ACTION = /^(.+)@([^@/.]+)$/

/** Resolves a route's `use` to its target. */
export function readUse(use: unknown, source: RouteSource, lookup: TargetLookup): Use | undefined {
  if (typeof use === 'function' && !isClass(use)) return { target: { kind: 'function', run: use as () => unknown } }
  if (isClassAndMethod(use)) return readAction(use, source, lookup)
  if (typeof use === 'string') {
    const written = ACTION.exec(use)
    if (written) return readAction([written[1], written[2]!], source, lookup)
    const template = findTemplate(use, source, lookup)
    return template && { target: { kind: 'template' }, template }
  }
  const message = `'${source.pattern}' uses ${show(use)}, which is not a target.`
  const fix = `Use a template's name, 'UsersController@show', [UsersController, 'show'] or a function.`
  lookup.problems.push(problem('bad-target', source.location, message, fix))
  return undefined
}

export function findTemplate(
  name: string,
  { pattern, declaringBlock, location }: RouteSource,
  lookup: TargetLookup,
): Template | undefined {
  const { catalog, problems } = lookup
  const template = catalog.anyTemplate(declaringBlock, name)
  if (template) return inOwningBlock(template, lookup)
  const visible = catalog.templates.filter(({ block }) => declaringBlock.lineage.includes(block))
  const names = visible.flatMap((one) => [one.name, one.stem])
  const message = `'${pattern}' uses the template "${name}", which is not in the views.`
  const fix = suggest(name, names, `Create it. An action is written 'UsersController@show'.`)
  problems.push(problem('unknown-template', location, message, fix))
  return undefined
}

/** A block's views folder may be inside its parent's. A template there has that block's guards, however it is named. */
function inOwningBlock(template: Template, { blocks, catalog }: TargetLookup): Template {
  const owner = blocks.findLast(({ viewsFolder }) => viewsFolder && isInside(viewsFolder, template.file))
  if (!owner || template.block === owner || catalog.templates.includes(template)) return template
  return catalog.anyTemplate(owner, relativeName(owner.viewsFolder!, template.file)) ?? template
}

function readAction(
  [owner, methodName]: [unknown, string],
  source: RouteSource,
  lookup: TargetLookup,
): Use | undefined {
  const controller = findController(owner, source, lookup)
  if (!controller) return undefined
  const { shape, actions, label, file } = controller
  if (!shape) return { target: { kind: 'broken' }, broken: controller }
  if (methodName === '{method}') return { whole: controller }
  const action = actions.find(({ method }) => method.name === methodName)
  if (action) return { target: { kind: 'action', action }, template: action.template }

  const reason = shape.hidden.find(({ name }) => name === methodName)?.reason
  const lack = `${relativeName(lookup.root, file)} has no public method "${methodName}"${reason ? `: it is ${reason}` : ''}`
  const message = `'${source.pattern}' uses ${label}@${methodName}, but ${lack}.`
  const names = actions.map(({ method }) => method.name)
  const fix = reason ? 'Only a public method written in the class itself can answer.' : suggest(methodName, names)
  lookup.problems.push(problem('unknown-action', source.location, message, fix))
  return undefined
}

export function isClassAndMethod(use: unknown): use is [unknown, string] {
  return Array.isArray(use) && use.length === 2 && isClass(use[0]) && typeof use[1] === 'string'
}

function findController(
  owner: unknown,
  { pattern, declaringBlock, location }: RouteSource,
  { catalog, classFiles, problems }: TargetLookup,
): Controller | undefined {
  let controller: Controller | undefined
  if (typeof owner === 'string') {
    const parts = partsOfClassName(owner, 'Controller')
    controller = parts && catalog.controller(declaringBlock, parts)
  } else {
    const inFile = catalog.controllers.filter(({ file }) => file === classFiles.get(owner))
    controller = inFile.findLast(({ block }) => declaringBlock.lineage.includes(block)) ?? inFile[0]
  }
  if (controller && !controller.shape?.abstract) return controller

  const name = typeof owner === 'string' ? owner : (owner as { name: string }).name
  const visible = catalog.controllers
    .filter(({ block, shape }) => declaringBlock.lineage.includes(block) && !shape?.abstract)
    .map(({ label }) => label)
  const elsewhere = visible.find((label) => label.endsWith(`/${name}`) || label === `${name}Controller`)
  const fix = elsewhere
    ? `Did you mean "${elsewhere}"?`
    : suggest(name, visible, `Create it in the controllers folder, as a class that is not abstract.`)
  problems.push(
    problem('unknown-controller', location, `'${pattern}' uses ${name}, which is not one of the controllers.`, fix),
  )
  return undefined
}
