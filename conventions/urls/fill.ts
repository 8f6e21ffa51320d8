import { ownValue, show, toList, type Dictionary } from '../../support/values.js'
import { failedCheck, failedRestCheck, splitSegment, type Value } from '../patterns/match.js'
import { isRest, slotsOf, type Path, type Slot } from '../patterns/paths.js'
import type { Route } from '../table/route.js'
import type { Match } from '../table/tree.js'

/** Why a route cannot take some parameters. */
export interface Refusal {
  missing: boolean
  reason: string
}

export interface Filled extends Match {
  /** Decoded. */
  segments: string[]
}

const isSendable = (segment: string): boolean => segment !== '' && segment !== '.' && segment !== '..'
const invalid = (name: string, value: unknown, rule: string): Refusal => ({
  missing: false,
  reason: `"${name}" is ${show(value)}, but must ${rule}`,
})

export function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null
}

function isTextual(value: unknown): boolean {
  if (typeof value === 'object')
    return (
      value !== null &&
      !Array.isArray(value) &&
      typeof value.toString === 'function' &&
      value.toString !== Object.prototype.toString
    )
  return typeof value !== 'function' && typeof value !== 'symbol' && value !== undefined
}

function valueFor(slot: Slot, given: unknown, rest: boolean): Value | Refusal {
  const items = rest ? toList(given) : [given]
  if (!items.every(isTextual)) return invalid(slot.name, given, 'be text or a number')
  let texts = items.map(String)
  if (texts.some((text) => /[\0\p{Cs}]/u.test(text))) return invalid(slot.name, given, 'be text that a URL can hold')
  if (rest && !Array.isArray(given)) {
    const parts = texts[0] === '' ? [] : texts[0]!.split('/')
    // Where the parts could not stand as segments, one segment with encoded slashes gives the same text back.
    if (parts.every(isSendable)) texts = parts
  }
  if (rest ? !texts.every(isSendable) : texts[0] === '') return invalid(slot.name, given, 'not be empty, "." or ".."')
  const failed = rest ? failedRestCheck(slot, texts) : failedCheck(slot.checks, texts[0]!)
  if (failed) return invalid(slot.name, given, failed.wants)
  return rest ? texts : texts[0]!
}

/** Fills one path of a route, so that matching it gives these parameters back. */
export function fillPath(route: Route, path: Path, params: Dictionary): Filled | Refusal {
  const slots = slotsOf(path)
  const values = new Map<Slot, Value>()
  const last = path.at(-1)
  for (const slot of slots) {
    const rest = isRest(last) && last.slot === slot
    const given = ownValue(params, slot.name) ?? (rest ? [] : ownValue(route.defaults, slot.name))
    if (!isGiven(given)) return { missing: true, reason: `it needs the parameter "${slot.name}"` }
    const value = valueFor(slot, given, rest)
    if (typeof value === 'object' && 'reason' in value) return value
    values.set(slot, value)
  }
  const segments: string[] = []
  for (const segment of path) {
    if (typeof segment === 'string') segments.push(segment)
    else if (segment.kind === 'rest') segments.push(...(values.get(segment.slot) as string[]))
    else {
      const parts = segment.kind === 'mixed' ? segment.parts : [segment.slot]
      const text = parts.map((part) => (typeof part === 'string' ? part : values.get(part))).join('')
      const read = isSendable(text) ? splitSegment(parts, text) : undefined
      const changed = parts
        .filter((part) => typeof part !== 'string')
        .find((slot, index) => read?.[index] !== values.get(slot))
      if (changed)
        return invalid(changed.name, values.get(changed), `read back the same from the segment ${show(text)}`)
      segments.push(text)
    }
  }
  return { entry: { route, verb: route.verb, path, slots }, values: [...values.values()], segments }
}

/** Every path of a route that holds all the given parameters which differ from their defaults, shortest first. */
export function fillRoute(route: Route, params: Dictionary): Filled[] | Refusal {
  const inHost = route.subdomain?.kind === 'parameter' ? route.subdomain.name : undefined
  const isNeeded = (name: string): boolean => {
    const value = ownValue(params, name)
    return name !== inHost && isGiven(value) && (!isTextual(value) || String(value) !== ownValue(route.defaults, name))
  }
  const needed = [...route.slots.keys()].filter(isNeeded)
  const holdsAll = (path: Path): boolean => needed.every((name) => slotsOf(path).some((slot) => slot.name === name))
  const results = route.paths.filter(holdsAll).map((path) => fillPath(route, path, params))
  const filled = results.filter((result) => 'segments' in result)
  if (filled.length > 0)
    return filled.length === 1
      ? filled
      : filled.sort((a, b) => a.segments.join('/').length - b.segments.join('/').length)
  const skipped = [...route.slots.keys()].find((name) => name !== inHost && !needed.includes(name))
  return (
    (results.at(-1) as Refusal | undefined) ?? {
      missing: true,
      reason: `it needs the parameter "${skipped}", as optional ones fill from the left`,
    }
  )
}
