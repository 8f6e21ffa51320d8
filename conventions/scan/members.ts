import type { Class, ClassElement } from 'oxc-parser'
import { keyName, withoutAssertions } from './parse.js'
import type { Callable } from './signatures.js'

export type Member = Extract<ClassElement, { key: unknown }>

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

/** Why a request or a command line cannot call a member, in words that follow "it is". */
export function whyHidden(member: Member, name: string): string | undefined {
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
