import { toList, type Dictionary } from '../../../support/values.js'
import { objectOf } from './fields.js'

/** The fields under one name. Each value is a nested `Fields` or a submitted value. */
class Fields extends Map<string, unknown> {}

const BRACKETED = /^[^[\]]+\[.*\]$/s
const INDEX = /^\d{1,20}$/
/** The keys of each list that was made from numbered fields, unless they were 0, 1, 2 and so on. */
const numberedFields = new WeakMap<unknown[], string[] | undefined>()

/**
 * Turns the flat names of a query or a form into objects and lists. No name can reach a prototype. Returns nothing if
 * that would take more than `maxNodes` objects, lists and fields.
 */
export function nestFields(flat: Dictionary, maxDepth: number, maxNodes: number): Dictionary | undefined {
  const top = new Fields()
  let nodes = 0
  for (const name of Object.keys(flat)) {
    const keys = keysOf(name, maxDepth)
    if (targetsPrototype(keys)) continue
    const sent = flat[name]
    const isList = keys.length > 1 && keys.at(-1) === ''
    if (isList) keys.pop()
    if (!keys.includes('', 1)) nodes += put(top, keys, isList || Array.isArray(sent) ? toList(sent) : sent)
    else {
      // `rows[][name]` lines its values up with those of `rows[][age]`.
      for (const [index, value] of toList(sent).entries()) {
        const numbered = keys.map((key) => key || String(index))
        nodes += put(top, numbered, isList ? [value] : value)
        if (nodes > maxNodes) break
      }
    }
    if (nodes > maxNodes) return undefined
  }
  return objectOf(takeEntries(top))
}

/** `address[city]` is `['address', 'city']`. A name that is not well formed, or is too deep, is one plain key. */
export function keysOf(name: string, maxDepth: number): string[] {
  if (!BRACKETED.test(name)) return [name]
  let open = name.indexOf('[')
  const keys = [name.slice(0, open)]
  while (open < name.length) {
    const close = name.indexOf(']', open)
    const key = name.slice(open + 1, close)
    if (name[open] !== '[' || key.includes('[') || keys.push(key) > maxDepth) return [name]
    open = close + 1
  }
  return keys
}

/** Such names would be harmless here, but not in whatever the app merges its input into. */
function targetsPrototype(keys: string[]): boolean {
  return keys.some((key, index) => key === '__proto__' || (key === 'constructor' && keys[index + 1] === 'prototype'))
}

/** Returns how many nodes it added. */
function put(top: Fields, keys: string[], value: unknown): number {
  let parent = top
  let added = 0
  for (let depth = 0; depth < keys.length - 1; depth++) {
    let child = parent.get(keys[depth]!)
    if (!(child instanceof Fields)) {
      parent.set(keys[depth]!, (child = new Fields()))
      added++
    }
    parent = child as Fields
  }
  const key = keys.at(-1)!
  const earlier = parent.get(key)
  if (earlier === undefined) {
    parent.set(key, value)
    return added + 1
  }
  // Fields win over a plain value of the same name, in whichever order they come.
  if (earlier instanceof Fields) return added
  const list: unknown[] = Array.isArray(earlier) ? earlier : [earlier]
  for (const item of toList(value)) list.push(item)
  parent.set(key, list)
  return added
}

/** Empties the maps as it goes, so that a large form is not held twice. */
function takeEntries(fields: Fields): [string, unknown][] {
  const entries = [...fields]
  fields.clear()
  for (const entry of entries) if (entry[1] instanceof Fields) entry[1] = valueOf(entry[1])
  return entries
}

/** Numbered keys make a list, in order and without gaps, so that `tags[999999999]` allocates one item. */
function valueOf(fields: Fields): unknown {
  const entries = takeEntries(fields)
  if (!entries.every(([key]) => INDEX.test(key))) return objectOf(entries)
  const isInOrder = entries.every(([key], index) => key === String(index))
  if (!isInOrder) entries.sort(([a], [b]) => Number(a) - Number(b))
  const list = entries.map(([, item]) => item)
  numberedFields.set(list, isInOrder ? undefined : entries.map(([key]) => key))
  return list
}

/** The number that the form gave an item of a list. */
export function sentIndex(list: unknown[], index: number): string {
  return numberedFields.get(list)?.[index] ?? String(index)
}

/** The item of a list that the form gave this number. */
export function itemAt(list: unknown[], number: string): unknown {
  return INDEX.test(number) ? list[numberedFields.get(list)?.indexOf(number) ?? Number(number)] : undefined
}

/** The fields that a list was made from, for a type such as `Record<string, number>` whose keys happen to be numbers. */
export function fieldsBehind(value: unknown): unknown {
  if (!Array.isArray(value) || !numberedFields.has(value)) return value
  const keys = numberedFields.get(value)
  return objectOf(value.map((item, index) => [keys?.[index] ?? String(index), item]))
}
