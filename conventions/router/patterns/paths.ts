import { trimmed } from '../../../support/values.js'
import { PatternError } from './syntax.js'
import type { Token } from './tokens.js'

/** A condition on a parameter's decoded value. Two with one key are the same condition. */
export interface Check {
  key: string
  /** Phrased to follow "must". */
  expected: string
  /** The source of its regular expression, where it has one with no flags. */
  pattern?: string
  isType?: boolean
  test(value: string): boolean
}

/** One of a route's parameters. All of the route's paths share the object. */
export interface Slot {
  name: string
  checks: Check[]
  /** Checks on each segment of a catch-all, where `checks` see them joined. */
  itemChecks?: Check[]
}

export type Segment =
  | string
  | { kind: 'parameter'; slot: Slot }
  | { kind: 'mixed'; parts: (string | Slot)[] }
  | { kind: 'rest'; slot: Slot }

/** A pattern with each optional section either taken or left. */
export type Path = Segment[]

const MAX_PATHS = 256

function choices(tokens: readonly Token[]): Token[][] {
  let all: Token[][] = [[]]
  for (const token of tokens) {
    if (token.kind !== 'optional') for (const taken of all) taken.push(token)
    else {
      const inner = [...choices(token.tokens), []]
      if (all.length * inner.length > MAX_PATHS) {
        throw new PatternError(`Its optional sections make over ${MAX_PATHS} paths.`, 'Nest them, or split the route.')
      }
      all = all.flatMap((taken) => inner.map((more) => [...taken, ...more]))
    }
  }
  return all
}

/** Every path of a pattern, those that fill the leftmost sections first. */
export function expand(tokens: readonly Token[], slotFor: (name: string) => Slot): Path[] {
  if (!tokens.some(({ kind }) => kind === 'optional')) return [toPath(tokens, slotFor)]
  return choices(tokens).map((flat) => toPath(flat, slotFor))
}

function toPath(tokens: readonly Token[], slotFor: (name: string) => Slot): Path {
  const path: Path = []
  let parts: (string | Slot)[] = []
  for (const token of tokens) {
    if (isRest(path.at(-1))) throw new PatternError('Nothing can follow a catch-all.', 'Make it the last segment.')
    if (token.kind === 'parameter') parts.push(slotFor(token.name))
    else if (token.kind === 'rest') path.push({ kind: 'rest', slot: slotFor(token.name) })
    else if (token.kind === 'text') addText(parts, token.text)
    else if (parts.length > 0) {
      path.push(toSegment(parts))
      parts = []
    }
  }
  if (parts.length > 0) path.push(toSegment(parts))
  return trimmed(path)
}

function addText(parts: (string | Slot)[], text: string): void {
  const before = typeof parts.at(-1) === 'string' ? (parts.pop() as string) : ''
  if (before || text) parts.push((before + text).normalize('NFC'))
}

function toSegment(parts: (string | Slot)[]): Segment {
  if (parts.length > 1) return { kind: 'mixed', parts }
  const only = parts[0]!
  if (only === '.' || only === '..') throw new PatternError(`No request has a "${only}" segment.`, 'Remove it.')
  return typeof only === 'string' ? only : { kind: 'parameter', slot: only }
}

export function isRest(segment: Segment | undefined): segment is Extract<Segment, { kind: 'rest' }> {
  return typeof segment === 'object' && segment.kind === 'rest'
}

export function isPlain(segment: Segment | undefined): boolean {
  return typeof segment === 'object' && segment.kind === 'parameter' && segment.slot.checks.length === 0
}

export function slotsOf(path: Path): Slot[] {
  const slots: Slot[] = []
  for (const segment of path) {
    if (typeof segment === 'string') continue
    if (segment.kind === 'mixed') slots.push(...segment.parts.filter((part) => typeof part !== 'string'))
    else slots.push(segment.slot)
  }
  return trimmed(slots)
}

function slotShape({ checks, itemChecks = [] }: Slot): string {
  return `\0(${[...checks, ...itemChecks].map(({ key }) => key).join('\0')})`
}

/** A key that is equal for two segments that match the same text, whatever their parameters are called. */
export function shapeOf(segment: Segment): string {
  if (typeof segment === 'string') return segment
  if (segment.kind === 'mixed')
    return segment.parts.map((part) => (typeof part === 'string' ? part : slotShape(part))).join('')
  return slotShape(segment.slot) + (segment.kind === 'rest' ? '*' : '')
}

/** Drops paths that an earlier one always matches first, so that optional parameters fill from the left. */
export function withoutCovered(paths: Path[]): Path[] {
  return paths.filter((path, index) => !paths.slice(0, index).some((earlier) => covers(earlier, path)))
}

function covers(earlier: Path, later: Path): boolean {
  if (earlier.length !== later.length) return false
  return earlier.every((segment, index) => {
    const other = later[index]!
    if (isPlain(segment) && typeof other === 'object' && other.kind === 'parameter') return true
    return shapeOf(segment) === shapeOf(other)
  })
}

export function printPath(path: Path, printSlot: (slot: Slot, rest: boolean) => string): string {
  const printPart = (part: string | Slot): string => (typeof part === 'string' ? part : printSlot(part, false))
  const printSegment = (segment: Segment): string => {
    if (typeof segment === 'string') return segment
    return segment.kind === 'mixed'
      ? segment.parts.map(printPart).join('')
      : printSlot(segment.slot, segment.kind === 'rest')
  }
  return `/${path.map(printSegment).join('/')}`
}
