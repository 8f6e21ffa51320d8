import { ownValue, show, toList, type Dictionary } from '../../../support/values.js'
import type { Route } from '../../table/route.js'
import { failedCheck, failedRestCheck, splitSegment, type Value } from '../patterns/match.js'
import { isRest, slotsOf, type Path, type Slot } from '../patterns/paths.js'
import type { Match } from '../tree.js'

/** Why a route cannot take some parameters. */
export interface UrlFailure {
  missing: boolean
  reason: string
}

export interface Filled extends Match {
  /** Decoded. */
  segments: string[]
}

export function invalid(name: string, value: unknown, rule: string): UrlFailure {
  return { missing: false, reason: `"${name}" is ${show(value)}, but must ${rule}` }
}

export function missingParameter(name: string | undefined, why = ''): UrlFailure {
  return { missing: true, reason: `it needs the parameter "${name}"${why}` }
}

export function isPresent(value: unknown): boolean {
  return value !== undefined && value !== null
}

/** Whether a value has a useful string form, as an id object does and a plain object does not. */
export function isTextual(value: unknown): boolean {
  if (typeof value !== 'object') return ['string', 'number', 'bigint', 'boolean'].includes(typeof value)
  if (value === null || Array.isArray(value)) return false
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString
}

export function isDefault({ defaults }: Route, name: string, value: unknown): boolean {
  return isTextual(value) && String(value) === ownValue(defaults, name)
}

/** Fills each path of a route that has room for all the non-default parameters. The shortest comes first. */
export function fillRoute(route: Route, params: Dictionary): Filled[] | UrlFailure {
  const { subdomain, paths } = route
  const inPath = [...route.slots.values()].filter(
    ({ name }) => subdomain?.kind !== 'parameter' || name !== subdomain.name,
  )
  const needed = inPath.filter((slot) => isNeeded(route, slot, ownValue(params, slot.name)))
  const holdsAll = (path: Path): boolean => needed.every((slot) => slotsOf(path).includes(slot))
  const results = (paths.length > 1 ? paths.filter(holdsAll) : paths).map((path) => fillPath(route, path, params))
  const filled = results.filter((result) => 'segments' in result)
  if (filled.length > 0) return filled.sort((a, b) => a.segments.join('/').length - b.segments.join('/').length)
  const skipped = inPath.find((slot) => !needed.includes(slot))
  return (
    (results.at(-1) as UrlFailure | undefined) ??
    missingParameter(skipped?.name, ', as optional ones fill from the left')
  )
}

function isNeeded(route: Route, slot: Slot, value: unknown): boolean {
  if (!isPresent(value) || isDefault(route, slot.name, value)) return false
  const isEmpty = value === '' || (Array.isArray(value) && value.length === 0)
  const isEmptyRest = isEmpty && route.paths.some((path) => restOf(path) === slot)
  return !isEmptyRest || Object.hasOwn(route.defaults, slot.name)
}

function restOf(path: Path): Slot | undefined {
  const last = path.at(-1)
  return isRest(last) ? last.slot : undefined
}

/** Fills one path of a route, so that matching the result returns the same parameters. */
function fillPath(route: Route, path: Path, params: Dictionary): Filled | UrlFailure {
  const slots = slotsOf(path)
  const values = new Map<Slot, Value>()
  for (const slot of slots) {
    const supplied = ownValue(params, slot.name)
    const fallback = ownValue(route.defaults, slot.name)
    const value = slot === restOf(path) ? restValue(slot, supplied, fallback) : textValue(slot, supplied ?? fallback)
    if (typeof value === 'object' && 'reason' in value) return value
    values.set(slot, value)
  }
  const segments: string[] = []
  for (const segment of path) {
    if (typeof segment === 'string') segments.push(segment)
    else if (segment.kind === 'rest') segments.push(...(values.get(segment.slot) as string[]))
    else {
      const text = joinParts(segment.kind === 'mixed' ? segment.parts : [segment.slot], values)
      if (typeof text !== 'string') return text
      segments.push(text)
    }
  }
  return { entry: { route, verb: route.verb, path, slots }, values: [...values.values()], segments }
}

function checkText({ name }: Slot, supplied: unknown, items: unknown[]): UrlFailure | undefined {
  if (!items.every(isTextual)) return invalid(name, supplied, 'be text or a number')
  const isUnsendable = items.some((item) => /[\0\p{Cs}]/u.test(String(item)))
  return isUnsendable ? invalid(name, supplied, 'be text that a URL can hold') : undefined
}

function textValue(slot: Slot, supplied: unknown): string | UrlFailure {
  if (!isPresent(supplied)) return missingParameter(slot.name)
  const failure = checkText(slot, supplied, [supplied])
  if (failure) return failure
  const text = String(supplied)
  if (text === '') return invalid(slot.name, supplied, 'not be empty')
  const failed = failedCheck(slot.checks, text)
  return failed ? invalid(slot.name, supplied, failed.expected) : text
}

function restValue(slot: Slot, value: unknown, fallback: string | undefined): string[] | UrlFailure {
  const supplied = value ?? []
  const failure = checkText(slot, supplied, toList(supplied))
  if (failure) return failure
  const items = Array.isArray(supplied) ? supplied.map(String) : splitRest(String(supplied))
  // With no segments, a request would get the default.
  if (items.length === 0 && fallback && isPresent(value)) return invalid(slot.name, supplied, 'not be empty')
  if (!items.every(isSendable)) return invalid(slot.name, supplied, 'have no segment that is empty, "." or ".."')
  const failed = failedRestCheck(slot, items)
  return failed ? invalid(slot.name, supplied, failed.expected) : items
}

/** If a part is not a valid segment, the whole text becomes one segment with encoded slashes. */
function splitRest(text: string): string[] {
  const parts = text === '' ? [] : text.split('/')
  return parts.every(isSendable) ? parts : [text]
}

function isSendable(segment: string): boolean {
  return segment !== '' && segment !== '.' && segment !== '..'
}

function joinParts(parts: (string | Slot)[], values: Map<Slot, Value>): string | UrlFailure {
  const text = parts.map((part) => (typeof part === 'string' ? part : values.get(part))).join('')
  const slots = parts.filter((part) => typeof part !== 'string')
  if (!isSendable(text)) return invalid(slots[0]!.name, values.get(slots[0]!), 'not make a "." or ".." segment')
  if (slots.length === 1) return text
  const read = splitSegment(parts, text)
  const changed = slots.find((slot, index) => read?.[index] !== values.get(slot))
  return changed
    ? invalid(changed.name, values.get(changed), `read back the same from the segment ${show(text)}`)
    : text
}
