import { dictionary, isPlainObject, toList, type Dictionary } from '../../support/values.js'

const BRACKETED = /^([^[\]]+)((?:\[[^[\]]*\])+)$/

/** `address[city]` is `['address', 'city']`. A name that is not well formed, or is too deep, is one plain key. */
function keysOf(name: string, deepest: number): string[] {
  const [, first, rest] = BRACKETED.exec(name) ?? []
  const keys = first && rest ? [first, ...rest.slice(1, -1).split('][')] : [name]
  return keys.length > deepest ? [name] : keys
}

/** Turns the flat names of a query or a form into objects and lists. No name can reach a prototype. */
export function nestFields(flat: Dictionary, deepest: number): Dictionary {
  const top = dictionary<unknown>()
  for (const [name, sent] of Object.entries(flat)) {
    const keys = keysOf(name, deepest)
    if (keys.includes('__proto__')) continue
    const isList = keys.at(-1) === '' && keys.length > 1
    if (isList) keys.pop()
    // `rows[][name]` lines its values up with those of `rows[][age]`.
    if (!keys.includes('', 1)) put(top, keys, isList ? toList(sent) : sent)
    else
      toList(sent).forEach((value, index) =>
        put(
          top,
          keys.map((key) => key || String(index)),
          isList ? [value] : value,
        ),
      )
  }
  return Object.fromEntries(Object.entries(top).map(([key, value]) => [key, withLists(value)]))
}

function put(top: Dictionary, keys: string[], value: unknown): void {
  let holder = top
  for (const key of keys.slice(0, -1)) {
    if (!isPlainObject(holder[key])) holder[key] = dictionary()
    holder = holder[key] as Dictionary
  }
  const key = keys.at(-1)!
  holder[key] = holder[key] === undefined ? value : [holder[key], value].flat()
}

/** Numbered keys make a list, in order and without gaps, so that `tags[999999999]` allocates one item. */
function withLists(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withLists)
  if (!isPlainObject(value)) return value
  const entries = Object.entries(value).map(([key, item]) => [key, withLists(item)] as const)
  if (entries.length === 0 || !entries.every(([key]) => /^\d+$/.test(key))) return Object.fromEntries(entries)
  const list = entries.toSorted(([a], [b]) => Number(a) - Number(b)).map(([, item]) => item)
  numberedFields.set(list, Object.fromEntries(entries))
  return list
}

const numberedFields = new WeakMap<unknown[], Dictionary>()

/** The fields that a list was made from, for a type such as `Record<string, number>` whose keys happen to be numbers. */
export function fieldsBehind(value: unknown): unknown {
  return (Array.isArray(value) && numberedFields.get(value)) || value
}
