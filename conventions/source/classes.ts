import type { Class, ClassElement } from 'oxc-parser'
import { lineAt } from '../../support/text.js'
import { problem, type Problem } from '../problems.js'
import type { Schema } from '../types/schema.js'
import type { Module } from './declarations.js'
import { docBefore } from './docs.js'
import type { Lookup, Meaning } from './lookup.js'
import { keyName, withoutAssertions } from './parse.js'
import { neverReturnsJson, readReturnType } from './returns.js'
import { readParameters, type Callable, type Parameter } from './signatures.js'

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

interface Found {
  module: Module
  node: Class
}

function classIn(meaning: Meaning | undefined): Found | undefined {
  if (meaning?.kind !== 'declared') return undefined
  for (const declared of meaning.nodes) {
    const node = withoutAssertions((declared.type === 'VariableDeclarator' && declared.init) || declared)
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') return { module: meaning.module, node }
  }
  return undefined
}

/** The default export, or else the one exported class whose name ends in `kind`. */
function findClass(lookup: Lookup, module: Module, kind: ClassKind): [string, Found] | Problem {
  const names = module.exports.has('default')
    ? ['default']
    : [...module.exports.keys()].filter((name) => name.endsWith(kind))
  const classes = names.flatMap((name): [string, Found][] => {
    const found = classIn(lookup.exported(module, name))
    return found ? [[name, found]] : []
  })
  const concrete = classes.filter(([name, { node }]) => !node.abstract && name !== `Base${kind}`)
  const choices = concrete.length > 0 ? concrete : classes.slice(0, 1)
  if (choices.length === 1) return choices[0]!
  const noun = kind.toLowerCase()
  const message =
    choices.length > 1
      ? `This file exports ${choices.map(([name]) => name).join(' and ')}, and a ${noun} file has one class.`
      : `This file is named like a ${noun}, but neither its default export nor one named ...${kind} is a class.`
  return problem(
    'missing-class',
    module,
    message,
    `Write "export default class", or rename the file if it is a helper.`,
  )
}

function callableOf(member: ClassElement): Callable | undefined {
  const value = 'value' in member && member.value ? withoutAssertions(member.value) : undefined
  if (member.type === 'MethodDefinition') return value?.type === 'FunctionExpression' ? value : undefined
  return member.type === 'PropertyDefinition' && value?.type === 'ArrowFunctionExpression' ? value : undefined
}

function whyHidden(member: ClassElement, name: string): string | undefined {
  if (!('key' in member)) return undefined
  if (member.key.type === 'PrivateIdentifier') return 'private'
  if (member.accessibility === 'private' || member.accessibility === 'protected') return member.accessibility
  if (member.static) return 'static'
  if ('kind' in member && member.kind !== 'method')
    return member.kind === 'constructor' ? 'the constructor' : 'an accessor'
  return name.startsWith('_') ? 'private, as its name starts with "_"' : undefined
}

function namedMembers({ body }: Class): [string, ClassElement][] {
  return body.body.flatMap((member): [string, ClassElement][] => {
    if (!('key' in member)) return []
    const name = member.key.type === 'PrivateIdentifier' ? member.key.name : keyName(member)
    return name === undefined ? [] : [[name, member]]
  })
}

function baseClasses(lookup: Lookup, found: Found): Found[] {
  const bases: Found[] = []
  for (let at: Found | undefined = found; at?.node.superClass;) {
    at = classIn(lookup.reference(at.module, at.node.superClass))
    if (!at || bases.some(({ node }) => node === at?.node)) break
    bases.push(at)
  }
  return bases
}

/** Reads the class of a controller or a command from its syntax tree, where `private` and the types still are. */
export function readClass(lookup: Lookup, file: Module, kind: ClassKind, withReturns: boolean): ClassShape | Problem {
  const chosen = findClass(lookup, file, kind)
  if (!Array.isArray(chosen)) return chosen
  const [exportName, found] = chosen
  const { module, node } = found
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
  return { exportName, abstract: node.abstract === true, methods: [...methods.values()], hidden }
}

/** A `middleware` field on the instance would be ignored, and its guards with it. */
export function findInstanceMiddleware(lookup: Lookup, file: Module, exportName: string): Problem[] {
  const found = classIn(lookup.exported(file, exportName))
  return (found ? [found, ...baseClasses(lookup, found)] : []).flatMap(({ module, node }) =>
    namedMembers(node).flatMap(([name, member]) => {
      const isStatic = 'static' in member && member.static
      const misspelt = isStatic && /^middle_?wares$|^middleWare$|^mid+l?ewh?are$/.test(name) && name !== 'middleware'
      if (!misspelt && (isStatic || !/^middlewares?$/.test(name))) return []
      const place = { file: module.file, line: lineAt(module.text, member.start) }
      const message = `"${name}" is not the static field "middleware", so what it lists would never run.`
      return [problem('middleware-not-static', place, message, 'Write "static middleware = [...]".')]
    }),
  )
}
