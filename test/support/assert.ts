// In place of tap's loose assertions, for which `{}` matches anything, '/a' matches '/a/b', and '1' is 1.

const isPlainObject = (value) => Object(value) === value && Object.getPrototypeOf(value) === Object.prototype

/** The part of `found` that `wanted` speaks of. A string that matches its RegExp becomes that RegExp. */
function pick(found, wanted) {
  if (wanted instanceof RegExp) return typeof found === 'string' && wanted.test(found) ? wanted : found
  if (Array.isArray(wanted)) return Array.isArray(found) ? found.map((item, at) => pick(item, wanted[at])) : found
  const names = isPlainObject(wanted) ? Object.keys(wanted) : []
  if (names.length === 0 || Object(found) !== found) return found
  return Object.fromEntries(names.map((name) => [name, pick(found[name], wanted[name])]))
}

/**
 * Like `t.strictSame`, but an object may have more fields than are named, and a RegExp stands for a string that
 * matches it. An array has just the items given, and `{}` is an empty object.
 */
export function hasFields(t, found, wanted, message = 'has these fields', extra = {}) {
  t.currentAssert = hasFields
  return t.strictSame(pick(found, wanted), wanted, message, extra)
}

/** Asserts that `text` is a string with `part` in it, which is a string or a RegExp. */
export function contains(t, text, part, message = `contains ${part}`, extra = {}) {
  if (!(part instanceof RegExp) && (typeof part !== 'string' || part === '')) {
    throw new TypeError(`contains() needs some text or a RegExp to look for, but got ${JSON.stringify(part)}.`)
  }
  t.currentAssert = contains
  const isThere = typeof text === 'string' && (part instanceof RegExp ? part.test(text) : text.includes(part))
  return t.ok(isThere, message, { ...extra, text, part })
}
