import type { TemplateLocation } from '../../template-error.js'
import type { Context } from './context.js'
import type { Frame } from './frame.js'

/** A name that a template printed, and that was not there. */
export interface MissingName {
  name: string
  /** The value that lacks it, as the template spells it. A top-level name has none. */
  owner?: string
  /** The names that were there. */
  present: string[]
  location: TemplateLocation
}

export type OnMissing = (missing: MissingName) => void

type Member = (object: never, key: string) => unknown

/** What the generated code calls where it prints a name, if `onMissing` is given. Each returns the name's value. */
export function missingNameHelpers(onMissing: OnMissing, member: Member): object {
  return {
    printedName(context: Context, frame: Frame, name: string, value: unknown, location: TemplateLocation): unknown {
      if (value !== undefined || name in context.ctx || frame.declares(name)) return value
      const present = [...Object.keys(context.ctx), ...Object.keys(context.env.globals)]
      for (let one: Frame | undefined = frame; one; one = one.parent) present.push(...Object.keys(one.variables))
      onMissing({ name, present, location })
      return value
    },

    printedMember(object: unknown, name: string, owner: string, location: TemplateLocation): unknown {
      const value = member(object as never, name)
      if (value !== undefined || object === undefined || object === null || name in Object(object)) return value
      onMissing({ name, owner, present: namesOf(object), location })
      return value
    },
  }
}

/** With those of its class, and without running a getter. The indexes of a list are no names. */
function namesOf(value: unknown): string[] {
  const isList = typeof value === 'string' || Array.isArray(value) || ArrayBuffer.isView(value)
  const names: string[][] = []
  let object: object | null = isList ? Object.getPrototypeOf(value) : Object(value)
  for (; object && object !== Object.prototype; object = Object.getPrototypeOf(object)) {
    names.push(Object.getOwnPropertyNames(object))
  }
  return names.flat()
}
