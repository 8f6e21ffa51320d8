import { isObject, type Dictionary } from '../../support/values.js'
import type { RequestContext } from './context.js'

/**
 * What a template is given: `ctx.data` with `given` laid over it. It is a copy, since `between` may change it, and an
 * action may return the same object to every request.
 */
export function viewData(ctx: RequestContext, given: unknown): Dictionary {
  if (!isObject(given)) return { ...ctx.knownData }
  if (Object.getPrototypeOf(given) === Object.prototype) return { ...ctx.knownData, ...given }
  return { ...ctx.knownData, ...inheritedMembers(given), ...given }
}

/** A model's getters and methods live on its prototypes, where spreading would not find them. */
function inheritedMembers(model: Dictionary): Dictionary {
  const members: Dictionary = {}
  let prototype: unknown = Object.getPrototypeOf(model)
  while (prototype && prototype !== Object.prototype) {
    for (const name of Object.getOwnPropertyNames(prototype)) {
      if (name === 'constructor' || Object.hasOwn(members, name)) continue
      const member = model[name]
      members[name] = typeof member === 'function' ? member.bind(model) : member
    }
    prototype = Object.getPrototypeOf(prototype)
  }
  return members
}
