import { PatternError } from './parse.js'
import type { Token } from './tokens.js'

/** A condition on a parameter's decoded value. Two with one key are the same condition. */
export interface Check {
  key: string
  /** In words that fit "must ...". */
  wants: string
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

const MOST_PATHS = 256

function choices(tokens: readonly Token[]): Token[][] {
  let all: Token[][] = [[]]
  for (const token of tokens) {
    if (token.kind !== 'optional') for (const taken of all) taken.push(token)
    else {
      const inner = [...choices(token.tokens), []]
      if (all.length * inner.length > MOST_PATHS) {
        throw new PatternError(`Its optional sections make over ${MOST_PATHS} paths.`, 'Nest them, or split the route.')
      }
      all = all.flatMap((taken) => inner.map((more) => [...taken, ...more]))
    }
  }
  return all
}

/** Every path of a pattern, those that fill the leftmost sections first. */
export function expand(tokens: readonly Token[], slotFor: (name: string) => Slot): Path[] {
  return choices(tokens).map((flat) => {
    const path: Path = []
    let parts: (string | Slot)[] = []
    const endSegment = (): void => {
      const [first] = parts
      if (first === '.' || first === '..') {
        if (parts.length === 1) throw new PatternError(`No request has a "${first}" segment.`, 'Remove it.')
      }
      if (parts.length > 1) path.push({ kind: 'mixed', parts })
      else if (first) path.push(typeof first === 'string' ? first.normalize('NFC') : { kind: 'parameter', slot: first })
      parts = []
    }
    for (const token of flat) {
      if (isRest(path.at(-1))) throw new PatternError('Nothing can follow a catch-all.', 'Make it the last segment.')
      if (token.kind === 'slash') endSegment()
      else if (token.kind === 'parameter') parts.push(slotFor(token.name))
      else if (token.kind === 'rest') path.push({ kind: 'rest', slot: slotFor(token.name) })
      else if (token.kind === 'text' && token.text) {
        parts.push(typeof parts.at(-1) === 'string' ? (parts.pop() as string) + token.text : token.text)
      }
    }
    endSegment()
    return path
  })
}

export function isRest(segment: Segment | undefined): segment is Extract<Segment, { kind: 'rest' }> {
  return typeof segment === 'object' && segment.kind === 'rest'
}

export function isPlain(segment: Segment | undefined): boolean {
  return typeof segment === 'object' && segment.kind === 'parameter' && segment.slot.checks.length === 0
}

export function slotsOf(path: Path): Slot[] {
  return path.flatMap((segment) => {
    if (typeof segment === 'string') return []
    return segment.kind === 'mixed' ? segment.parts.filter((part) => typeof part !== 'string') : [segment.slot]
  })
}

function slotShape({ checks, itemChecks = [] }: Slot): string {
  return `\0(${[...checks, ...itemChecks].map(({ key }) => key).join('\0')})`
}

/** Equal for two segments that take the same text, whatever their parameters are called. */
export function shapeOf(segment: Segment): string {
  if (typeof segment === 'string') return segment
  if (segment.kind === 'mixed')
    return segment.parts.map((part) => (typeof part === 'string' ? part : slotShape(part))).join('')
  return slotShape(segment.slot) + (segment.kind === 'rest' ? '*' : '')
}

/** Drops paths that an earlier one always takes, so that optional parameters fill from the left even when a later one is more specific. */
export function withoutCovered(paths: Path[]): Path[] {
  const covers = (earlier: Path, later: Path): boolean =>
    earlier.length === later.length &&
    earlier.every((segment, index) => {
      const other = later[index]!
      return (
        shapeOf(segment) === shapeOf(other) ||
        (isPlain(segment) && typeof other !== 'string' && other.kind === 'parameter')
      )
    })
  return paths.filter((path, index) => !paths.slice(0, index).some((earlier) => covers(earlier, path)))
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
