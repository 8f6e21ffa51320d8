import path from 'node:path'
import type { Controller } from '../../catalog/controllers.js'
import { camel, kebab, pascal, readActionName } from '../../names.js'
import { controllerStarter, isParameterName, methodStarter, type StarterMethod } from '../../starters.js'
import { findParameterFolder, type ParameterFolder } from './parameter-folders.js'
import type { Proposal, ProposalTarget } from './proposals.js'
import type { UnmatchedRequest } from './request.js'

const WORD = /^[a-z][a-z\d]*(-[a-z][a-z\d]*)*$/
const NUMBER = /^(0|[1-9]\d{0,14})$/

/** Whether a class or a method can have this segment as its name. `a-b-c` cannot, since `ABC` becomes `abc`. */
function isWord(segment: string): boolean {
  return WORD.test(segment) && kebab(pascal(segment)) === segment
}

function methodName(prefix: string, stem: string | undefined, hasValues: boolean): string {
  if (stem === undefined) return prefix === 'get' && !hasValues ? 'index' : prefix
  const plain = readActionName(camel(stem))
  // `getPostOffice`, since `postOffice` would handle POST.
  const isPlainEnough = prefix === 'get' && plain.stem === stem && !plain.bare && stem !== 'constructor'
  return isPlainEnough ? camel(stem) : prefix + pascal(stem)
}

/** The method that takes its folders' parameters, and the segments after its controller's. */
function methodFor(prefix: string, segments: string[], folder: ParameterFolder | undefined): StarterMethod {
  const stem = segments.slice(0, 1).find(isWord)
  const values = segments.slice(stem ? 1 : 0)
  const named = new Map(folder?.values)
  for (const [index, value] of values.entries()) {
    const word = NUMBER.test(value) ? 'id' : 'name'
    let position = index + 1
    const nameAt = (): string => (position > 1 ? word + position : word)
    while (named.has(nameAt())) position++
    named.set(nameAt(), value)
  }
  const parameters = [...named]
    .filter(([name]) => isParameterName(name))
    .map(([name, value]) => ({ name, type: NUMBER.test(value) ? 'number' : 'string' }))
  return { name: methodName(prefix, stem, values.length > 0), parameters }
}

function addTo({ file, shape }: Controller, method: StarterMethod): Proposal | undefined {
  if (!shape || shape.abstract) return undefined
  const wanted = readActionName(method.name)
  const isTaken = [...shape.methods, ...shape.hidden].some(({ name }) => {
    const { verb, stem, bare } = readActionName(name)
    return name !== 'constructor' && verb === wanted.verb && stem === wanted.stem && bare === wanted.bare
  })
  return isTaken ? undefined : { action: 'Add to', file, code: methodStarter(method) }
}

export function proposeAction(request: UnmatchedRequest, target: ProposalTarget): Proposal | undefined {
  const { table, verb } = request
  const prefix = verb === 'HEAD' ? 'get' : verb.toLowerCase()
  if (!readActionName(prefix).bare) return undefined
  const found = findParameterFolder(request, target, 'controllers')
  // Only a word can name a controller in that folder.
  const folder = isWord(target.segments[found.parts.length] ?? '') ? found : undefined
  const depth = folder?.parts.length ?? 0
  const below = target.segments.length > 0 ? target.segments.slice(depth) : ['home', 'index']
  const segments = [...(folder?.parts.map(kebab) ?? []), ...below]
  const firstValue = segments.findIndex((segment, index) => index >= depth && !isWord(segment))
  const words = firstValue === -1 ? segments : segments.slice(0, firstValue)

  const existing = table.catalog.controllers
    .filter(
      ({ block, parts }) =>
        block === target.owner && parts.length > depth && parts.every((part, index) => part === segments[index]),
    )
    .sort((a, b) => b.parts.length - a.parts.length)[0]
  if (existing) return addTo(existing, methodFor(prefix, segments.slice(existing.parts.length), folder))

  // The last word names the method, unless the words before it are a folder of controllers.
  const isFolder = table.catalog.controllers.some(
    ({ block, parts }) =>
      block === target.owner &&
      words.slice(0, -1).every((word, index) => word === parts[index]) &&
      parts.length >= words.length,
  )
  const parts = words.length === depth + 1 || isFolder ? words : words.slice(0, -1)
  if (parts.length === 0 || parts.at(-1) === 'base') return undefined
  const method = methodFor(prefix, segments.slice(parts.length), folder)
  const { name, code } = controllerStarter([...(folder?.parts ?? []), ...parts.slice(depth)], method)
  return { action: 'Create', file: path.join(target.owner.controllersFolder!, name), code }
}
