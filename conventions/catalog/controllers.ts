import { readActionName, type ActionName } from '../names.js'
import type { Problem } from '../problems.js'
import type { Block } from '../routes-file/blocks.js'
import type { ClassFile } from '../scan/classes/class-files.js'
import type { ClassShape, Method } from '../scan/classes/classes.js'
import type { Scan } from '../scan/scanner.js'
import type { ConventionOrigin, Route } from '../table/route.js'
import { readInputs, type ConfiguredTypes, type Input } from './inputs.js'
import { hasParameter } from './path-parts.js'
import type { Template } from './templates.js'

export interface Controller {
  /** Its real path, by which it is imported. */
  file: string
  label: string
  parts: string[]
  /** Like `parts`, but a `[parameter]` folder keeps its spelling, which is the parameter's name. */
  urlParts: string[]
  /** The block whose folder holds it. */
  block: Block
  /** Missing when the file cannot be read. */
  shape?: ClassShape
  actions: Action[]
  problems: Problem[]
}

export interface Action extends ActionName {
  controller: Controller
  method: Method
  inputs: Input[]
  /** The template that it owns. */
  template?: Template
  origin?: ConventionOrigin
  /** The routes that run it: its convention route, or the routes in routes.ts that name it. */
  routes: Route[]
  problems: Problem[]
}

export function createController(file: ClassFile, scan: Scan, block: Block, types: ConfiguredTypes): Controller {
  const shape = file.problem ? undefined : scan.shape
  const problems = file.problem ? [file.problem] : scan.problems
  const controller: Controller = {
    file: file.real,
    label: file.label,
    parts: file.parts,
    urlParts: file.writtenParts.map((part, index) => (hasParameter(part) ? part : file.parts[index]!)),
    block,
    shape,
    actions: [],
    problems,
  }
  if (!shape || shape.abstract) return controller
  controller.actions = shape.methods.map((method) => {
    const own: Problem[] = []
    const inputs = readInputs(method, file.real, types, own)
    const { verb, stem, bare } = readActionName(method.name)
    return {
      verb,
      stem,
      bare,
      controller,
      method,
      inputs,
      template: undefined,
      origin: undefined,
      routes: [],
      problems: own,
    }
  })
  return controller
}

export function twinsOf(action: Action): Action[] {
  return action.controller.actions.filter((other) => areTwins(action, other))
}

export function areTwins(one: Action | undefined, other: Action | undefined): boolean {
  if (!one || !other || one === other) return false
  return one.controller === other.controller && one.stem === other.stem && !one.bare && !other.bare
}
