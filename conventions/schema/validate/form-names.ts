import { toList, type Dictionary } from '../../../support/values.js'
import { objectOf } from './fields.js'

const BRACKETED = /^([^[\]]+)\[(.*)\]$/s

/** The fields under one name. Each value is a nested `Fields` or a submitted value. */
class Fields extends Map<string, unknown> {}
const numberedFields = new WeakMap<unknown[], string[]>()

/** `address[city]` is `['address', 'city']`. A name that is not well formed, or is too deep, is one plain key. */
function keysOf(name: string, maxDepth: number): string[] {
  const [, first, rest] = BRACKETED.exec(name) ?? []
  if (first === undefined || rest === undefined) return [name]
  const keys = [first, ...rest.split('][', maxDepth)]
  return keys.length > maxDepth || keys.some((key) => /[[\]]/.test(key)) ? [name] : keys
}

/** Such names would be harmless here, but not in whatever the app merges its input into. */
function targetsPrototype(keys: string[]): boolean {
  return keys.some((key, index) => key === '__proto__' || (key === 'constructor' && keys[index + 1] === 'prototype'))
}

/** Turns the flat names of a query or a form into objects and lists. No name can reach a prototype. */
export function nestFields(flat: Dictionary, maxDepth: number): Dictionary {
  const top = new Fields()
  for (const name of Object.keys(flat)) {
    const keys = keysOf(name, maxDepth)
    if (!targetsPrototype(keys)) putAll(top, keys, flat[name])
  }
  return objectOf(entriesOf(top))
}

function putAll(top: Fields, keys: string[], sent: unknown): void {
  const isList = keys.length > 1 && keys.at(-1) === ''
  const path = isList ? keys.slice(0, -1) : keys
  if (!path.includes('', 1)) return put(top, path, isList || Array.isArray(sent) ? toList(sent) : sent)
  // `rows[][name]` lines its values up with those of `rows[][age]`.
  for (const [index, value] of toList(sent).entries()) {
    const numbered = path.map((key) => key || String(index))
    put(top, numbered, isList ? [value] : value)
  }
}

function put(top: Fields, keys: string[], value: unknown): void {
  let parent = top
  for (const key of keys.slice(0, -1)) {
    if (!(parent.get(key) instanceof Fields)) parent.set(key, new Fields())
    parent = parent.get(key) as Fields
  }
  const key = keys.at(-1)!
  const earlier = parent.get(key)
  // Fields win over a plain value of the same name, in whichever order they come.
  if (earlier instanceof Fields) return
  if (earlier === undefined) {
    parent.set(key, value)
    return
  }
  const list: unknown[] = Array.isArray(earlier) ? earlier : [earlier]
  for (const item of toList(value)) list.push(item)
  parent.set(key, list)
}

function entriesOf(fields: Fields): [string, unknown][] {
  return [...fields].map(([key, value]) => [key, value instanceof Fields ? valueOf(value) : value])
}

/** Numbered keys make a list, in order and without gaps, so that `tags[999999999]` allocates one item. */
function valueOf(fields: Fields): unknown {
  const entries = entriesOf(fields)
  if (!entries.every(([key]) => /^\d{1,20}$/.test(key))) return objectOf(entries)
  entries.sort(([a], [b]) => Number(a) - Number(b))
  const list = entries.map(([, item]) => item)
  const keys = entries.map(([key]) => key)
  numberedFields.set(list, keys)
  return list
}

/** The fields that a list was made from, for a type such as `Record<string, number>` whose keys happen to be numbers. */
export function fieldsBehind(value: unknown): unknown {
  if (!Array.isArray(value)) return value
  const keys = numberedFields.get(value)
  return keys ? objectOf(keys.map((key, index) => [key, value[index]])) : value
}
