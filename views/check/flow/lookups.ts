import { suggest } from '../../../support/suggest.js'
import { getOrMake } from '../../../support/values.js'
import type { Node } from '../../nunjucks/syntax/nodes.js'
import { describeMissing, nearMiss, type Finding } from '../finding.js'
import { spell } from '../../nunjucks/syntax/expressions.js'
import type { Scope } from './scope.js'
import type { Part, Typed, Value } from './values.js'

/** What the compiler says of a type. */
export interface Shape {
  keys: string[]
  /** It may have any key. */
  isOpen: boolean
  /** It has members that `keys` leaves out, such as private ones. */
  isPartial: boolean
  /** Nothing has this type, as when an earlier link of the chain is missing. */
  isNever: boolean
}

export type ShapeOf = (type: Typed) => Shape

/** One name in a template's text, with what it was looked up in, in all renderings. */
interface Lookup {
  file: string
  name: string
  owners: Set<Value>
  isLenient: boolean
  /** The variables and globals around a top-level name. */
  nearby: string[]
}

export const OPEN_SHAPE: Shape = { keys: [], isOpen: true, isPartial: false, isNever: false }

/** Gathers the look-ups of all renderings, and then judges each by all that it met. */
export class Lookups {
  readonly #all = new Map<Node, Lookup>()
  readonly #found = new Set<Node>()
  /** Files that were not followed to the end, so that some rendering's names may be unknown. */
  readonly unfinished = new Set<string>()

  add(node: Node, name: string, owner: Value, scope: Scope, isLenient: boolean): void {
    if (scope.isSilent || name in Object.prototype) return
    const { template, variables, rendering } = scope
    const lookup = getOrMake(this.#all, node, () => {
      const isName = node.typename === 'Symbol'
      const nearby = isName
        ? [...variables.names(), ...rendering.request.keys(), ...Object.keys(template.env.globals)]
        : []
      return { file: template.file, name, owners: new Set<Value>(), isLenient, nearby }
    })
    lookup.owners.add(owner)
    lookup.isLenient ||= isLenient
  }

  /** In some rendering, this name is a variable or is always known. */
  addFound(node: Node): void {
    this.#found.add(node)
  }

  /** The types whose shapes `findings` asks for. */
  types(): Typed[] {
    const parts = this.#undecided().flatMap(([, { owners }]) => [...owners].flat())
    const asked = parts.flatMap((part) => (part.kind === 'unsure' ? (part.unless ?? []) : part))
    return asked.filter((part) => part.kind === 'typed')
  }

  /** Without `shapeOf`, all data counts as open, which leaves the request's names, `loop` and imports. */
  findings(shapeOf?: ShapeOf): Finding[] {
    return this.#undecided().flatMap(([node, lookup]) => judge(node, lookup, shapeOf) ?? [])
  }

  #undecided(): [Node, Lookup][] {
    return [...this.#all].filter(([node, { file }]) => !this.#found.has(node) && !this.unfinished.has(file))
  }
}

function shapeOfPart(part: Part, shapeOf: ShapeOf | undefined): Shape {
  if (part.kind === 'unsure' || part.kind === 'more-keys') {
    const exists = (one: Part): boolean => one.kind !== 'unsure' && !shapeOfPart(one, shapeOf).isNever
    const isSettled = part.kind === 'unsure' && part.unless?.some(exists)
    return { keys: [], isOpen: false, isPartial: !isSettled, isNever: true }
  }
  if (part.kind === 'typed') return shapeOf?.(part) ?? OPEN_SHAPE
  if (part.kind !== 'fields') return OPEN_SHAPE
  const isOpen = part.role === 'literal' || (part.role === 'data' && !shapeOf)
  return { keys: [...part.fields.keys()], isOpen, isPartial: false, isNever: false }
}

/** A look-up is wrong if no rendering has its name, and some value that cannot have more keys lacks it. */
function judge(node: Node, lookup: Lookup, shapeOf: ShapeOf | undefined): Finding | undefined {
  const { file, name, owners } = lookup
  const keys = new Set<string>()
  const closed: Part[] = []
  let mayBeThere = false
  for (const owner of owners) {
    const shapes = owner.map((part) => shapeOfPart(part, shapeOf))
    if (shapes.some((shape) => shape.keys.includes(name))) return undefined
    mayBeThere ||= shapes.some(({ isOpen, isPartial }) => isOpen || isPartial)
    if (shapes.some(({ isOpen }) => isOpen)) continue
    closed.push(...owner.filter((_, index) => !shapes[index]!.isNever))
    for (const key of shapes.flatMap((shape) => shape.keys)) keys.add(key)
  }
  if (closed.length === 0) return undefined

  const hasRole = (role: string): boolean => closed.every((part) => part.kind === 'fields' && part.role === role)
  // Open data may well have "views", though the request has "view".
  const candidates = mayBeThere ? [...keys] : [...keys, ...lookup.nearby]
  const nearest = nearMiss(name, candidates)
  if (nearest === undefined && (mayBeThere || (lookup.isLenient && !hasRole('fixed')))) return undefined

  const place = { file, line: node.lineno + 1 }
  const choices = [...keys].sort()
  const fix = nearest === undefined ? undefined : `Did you mean "${nearest}"?`
  if (hasRole('import')) {
    const message = `The imported template has no macro or variable "${name}".`
    return { code: 'unknown-import', ...place, message, fix: fix ?? suggest(name, choices) }
  }
  if (fix && hasRole('parameters')) {
    return { code: 'unknown-field', ...place, message: `The macro has no parameter "${name}".`, fix }
  }
  const owner = node.typename === 'LookupVal' ? spell(node.target) : undefined
  const otherwise =
    owner === undefined ? `Pass it in the data, or write "${name} | default('')" if it is optional.` : ''
  const message = describeMissing(name, owner)
  return { code: 'unknown-field', ...place, message, fix: fix ?? suggest(name, choices, otherwise) }
}
