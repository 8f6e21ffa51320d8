import { inspect } from 'node:util'

export type Dictionary<T = unknown> = Record<string, T>

const EMPTY_PROTOTYPE: object = Object.create(null)

/** An object that inherits nothing, so that any text is a safe key. V8 keeps it faster than a null-prototype one. */
export function dictionary<T>(): Dictionary<T> {
  return Object.create(EMPTY_PROTOTYPE)
}

export function isObject(value: unknown): value is Dictionary {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function isPlainObject(value: unknown): value is Dictionary {
  if (!isObject(value)) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

export function isClass(value: unknown): value is new (...args: unknown[]) => Dictionary {
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false
}

export function ownValue<T>(object: Dictionary<T> | undefined, key: string): T | undefined {
  return object && Object.hasOwn(object, key) ? object[key] : undefined
}

export function toList<T>(value: T | readonly T[] | undefined): T[] {
  if (value === undefined) return []
  return Array.isArray(value) ? [...value] : [value as T]
}

/** A pushed-to array keeps room for 16 more items. In a table of many small lists, that room was most of its size. */
export function trimmed<T>(list: T[]): T[] {
  return list.slice()
}

export function getOrMake<K, V>(
  map: Pick<Map<K, V>, 'get'> & { set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key)
  if (value === undefined) map.set(key, (value = make()))
  return value
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** Deep-merges `over` into a copy of `base`. Plain objects merge, and all other values replace. */
export function mergeMaps(base: Dictionary, over: Dictionary): Dictionary {
  const merged = Object.entries(over).map(([key, value]) => {
    const under = ownValue(base, key)
    return [key, isPlainObject(under) && isPlainObject(value) ? mergeMaps(under, value) : value]
  })
  return { ...base, ...Object.fromEntries(merged) }
}

/** A value as a message shows it: short, on one line, with control characters escaped. */
export function show(value: unknown): string {
  return inspect(value, { depth: 1, breakLength: Infinity, maxStringLength: 120, maxArrayLength: 8 })
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : show(error)
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}
