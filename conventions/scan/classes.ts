import { lineAt } from '../../support/text.js'
import type { Problem } from '../problems.js'
import type { Schema } from '../schema/schema.js'
import type { Module } from './declarations.js'
import { docBefore } from './docs.js'
import { baseClasses, findClass } from './find-class.js'
import type { Lookup } from './lookup.js'
import { callableOf, namedMembers, whyHidden } from './members.js'
import { neverReturnsJson, readParameters, readReturnType, type Parameter } from './signatures.js'

export type ClassKind = 'Controller' | 'Command'

export interface Method {
  name: string
  line: number
  parameters: Parameter[]
  description?: string
  returns?: Schema
  /** Each of its `return`s plainly gives text, a page, a file or a redirect. */
  neverJson?: boolean
}

/** A member that a request cannot call, and why not: `private`, `static`, `inherited` and so on. */
export interface HiddenMember {
  name: string
  reason: string
}

export interface ClassShape {
  exportName: string
  abstract: boolean
  methods: Method[]
  hidden: HiddenMember[]
}

/** Reads the class of a controller or a command from its syntax tree, where `private` and the types still are. */
export function readClass(lookup: Lookup, file: Module, kind: ClassKind, withReturns: boolean): ClassShape | Problem {
  const found = findClass(lookup, file, kind)
  if ('code' in found) return found
  const { module, node, exportName, abstract } = found
  const methods = new Map<string, Method>()
  const hidden: HiddenMember[] = []

  for (const [name, member] of namedMembers(node)) {
    const callable = callableOf(member)
    if (!callable) continue
    const reason = whyHidden(member, name)
    if (reason) {
      hidden.push({ name, reason })
      continue
    }
    const doc = docBefore(module, member)
    methods.set(name, {
      name,
      line: lineAt(module.text, member.start),
      parameters: readParameters(lookup, module, callable, doc),
      description: doc?.text,
      ...(withReturns && {
        returns: readReturnType(lookup, module, callable),
        neverJson: neverReturnsJson(module, callable),
      }),
    })
  }
  for (const [name, member] of baseClasses(lookup, found).flatMap((base) => namedMembers(base.node))) {
    if (callableOf(member) && !methods.has(name)) hidden.push({ name, reason: 'inherited' })
  }
  return { exportName, abstract, methods: [...methods.values()], hidden }
}
