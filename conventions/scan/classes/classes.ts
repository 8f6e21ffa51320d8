import type { Class, ClassElement } from 'oxc-parser'
import { lineAt } from '../../../support/text.js'
import type { Problem } from '../../problems.js'
import { possibleAncestors } from './ancestors.js'
import type { Module } from '../modules/declarations.js'
import { docBefore, docOfStatement, type Doc } from '../docs.js'
import { baseClasses, findClass, type FoundClass } from './find-class.js'
import type { Lookup } from '../modules/lookup.js'
import { keyName, withoutAssertions } from '../parse.js'
import { readParameters, type Callable, type Parameter } from '../signatures.js'

export type ClassKind = 'Controller' | 'Command'

export interface Method {
  name: string
  line: number
  parameters: Parameter[]
  description?: string
  /** Why it seems meant as a helper, phrased to follow its name. */
  seemsPrivate?: string
  /** It is an `async *` method. */
  isGenerator?: boolean
  /** Also true for a generator that is not async. */
  canYield?: boolean
}

/** A member that a request cannot call, and why not: `private`, `static`, `inherited` and so on. */
export interface HiddenMember {
  name: string
  reason: string
}

export interface ClassShape {
  exportName: string
  abstract: boolean
  /** The doc comment of a command's class. */
  description?: string
  methods: Method[]
  hidden: HiddenMember[]
}

export type Member = Extract<ClassElement, { key: unknown }>

/** Reads the class of a controller or a command from its syntax tree, where `private` and the types still are. */
export function readClass(lookup: Lookup, file: Module, kind: ClassKind): ClassShape | Problem {
  const found = findClass(lookup, file, kind)
  if ('code' in found) return found
  const { module, node, exportName, abstract } = found
  const methods = new Map<string, Method>()
  const hidden: HiddenMember[] = []
  const ancestors = kind === 'Controller' ? possibleAncestors(lookup, found) : []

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
      seemsPrivate: whySeemsPrivate(name, found, ancestors),
      isGenerator: callable.async && callable.generator,
      canYield: callable.generator,
    })
  }
  for (const [name, member] of baseClasses(lookup, found).flatMap((base) => namedMembers(base.node))) {
    if (callableOf(member) && !methods.has(name)) hidden.push({ name, reason: 'inherited' })
  }
  const description = kind === 'Command' ? docOfStatement(module, node)?.text : undefined
  return { exportName, abstract, description, methods: [...methods.values()], hidden }
}

/** A class's members with their names. Computed names cannot be known, so those members are left out. */
export function namedMembers({ body }: Class): [string, Member][] {
  return body.body.flatMap((member): [string, Member][] => {
    if (!('key' in member)) return []
    const name = member.key.type === 'PrivateIdentifier' ? member.key.name : keyName(member)
    return name === undefined ? [] : [[name, member]]
  })
}

/** The function of a method or a field. An overload's signature has none. */
export function callableOf(member: Member): Callable | undefined {
  const value = member.value && withoutAssertions(member.value)
  return value?.type === 'FunctionExpression' || value?.type === 'ArrowFunctionExpression' ? value : undefined
}

/** Why a request or a command line cannot call a member, phrased to follow "it is". */
function whyHidden(member: Member, name: string): string | undefined {
  if (member.key.type === 'PrivateIdentifier') return 'private'
  if (member.accessibility === 'private' || member.accessibility === 'protected') return member.accessibility
  if (member.static) return 'static'
  if (name.startsWith('_')) return 'private, as its name starts with "_"'
  if ('kind' in member) {
    if (member.kind === 'method') return undefined
    return member.kind === 'constructor' ? 'the constructor' : 'an accessor'
  }
  if (member.type !== 'PropertyDefinition') return 'an accessor'
  return callableOf(member)?.type === 'ArrowFunctionExpression' ? undefined : 'a field, and not an arrow function'
}

function whySeemsPrivate(name: string, own: FoundClass, ancestors: FoundClass[]): string | undefined {
  for (const owner of [own, ...ancestors]) {
    // An overloaded method has several members, and its comment is on the first.
    for (const member of owner.node.body.body) {
      if (!('key' in member) || member.static || keyName(member) !== name) continue
      const tag = docBefore(owner.module, member)?.tags.map(privacyOfTag).find(Boolean)
      if (tag) return owner === own ? `is tagged @${tag}` : `overrides a method tagged @${tag}`
      const access = member.accessibility
      if (owner !== own && access && access !== 'public') return `overrides a ${access} method`
    }
  }
  return undefined
}

function privacyOfTag([tag, value]: Doc['tags'][number]): string | undefined {
  return /^(private|protected|internal)\b/.exec(tag === 'access' ? value : tag)?.[0]
}
