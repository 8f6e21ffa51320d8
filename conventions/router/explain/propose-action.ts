import path from 'node:path'
import type { Controller } from '../../catalog/controllers.js'
import { camel, kebab, pascal, readActionName } from '../../names.js'
import { controllerStarter, methodStarter, type StarterMethod } from '../../starters.js'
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

/** The method that takes the segments after its controller's. */
function methodFor(prefix: string, segments: string[]): StarterMethod {
  const stem = segments.slice(0, 1).find(isWord)
  const values = segments.slice(stem ? 1 : 0)
  const parameters = values.map((value, index) => {
    const suffix = index > 0 ? index + 1 : ''
    return NUMBER.test(value) ? { name: `id${suffix}`, type: 'number' } : { name: `name${suffix}`, type: 'string' }
  })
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

export function proposeAction({ table, verb }: UnmatchedRequest, target: ProposalTarget): Proposal | undefined {
  const prefix = verb === 'HEAD' ? 'get' : verb.toLowerCase()
  if (!readActionName(prefix).bare) return undefined
  const segments = target.segments.length > 0 ? target.segments : ['home', 'index']
  const firstValue = segments.findIndex((segment) => !isWord(segment))
  const words = firstValue === -1 ? segments : segments.slice(0, firstValue)

  const existing = table.catalog.controllers
    .filter(({ block, parts }) => block === target.owner && parts.every((part, index) => part === segments[index]))
    .sort((a, b) => b.parts.length - a.parts.length)[0]
  if (existing) return addTo(existing, methodFor(prefix, segments.slice(existing.parts.length)))

  // The last word names the method, unless the words before it are a folder of controllers.
  const isFolder = table.catalog.controllers.some(
    ({ block, parts }) =>
      block === target.owner &&
      words.slice(0, -1).every((word, index) => word === parts[index]) &&
      parts.length >= words.length,
  )
  const parts = words.length === 1 || isFolder ? words : words.slice(0, -1)
  if (parts.length === 0 || parts.at(-1) === 'base') return undefined
  const { name, code } = controllerStarter(parts, methodFor(prefix, segments.slice(parts.length)))
  return { action: 'Create', file: path.join(target.owner.controllersFolder!, name), code }
}
