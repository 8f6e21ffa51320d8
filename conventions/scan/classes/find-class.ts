import type { Class, Node } from 'oxc-parser'
import { problem, type Problem } from '../../problems.js'
import type { ClassKind } from './classes.js'
import type { Module } from '../modules/declarations.js'
import type { Lookup, Resolved } from '../modules/lookup.js'
import { withoutAssertions } from '../parse.js'

export interface FoundClass {
  module: Module
  node: Class
}

interface ExportedClass extends FoundClass {
  exportName: string
  /** It exists to be extended, and has no routes or commands itself. */
  abstract: boolean
}

/** The class that a name refers to, also through `const Alias = Class`. */
export function classOf(
  lookup: Lookup,
  resolved: Resolved | undefined,
  seen = new Set<Node>(),
): FoundClass | undefined {
  if (resolved?.kind !== 'declared') return undefined
  const { module, nodes } = resolved
  for (const declared of nodes) {
    if (seen.has(declared)) continue
    seen.add(declared)
    const node = withoutAssertions((declared.type === 'VariableDeclarator' && declared.init) || declared)
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') return { module, node }
    const aliased = classOf(lookup, lookup.reference(module, node), seen)
    if (aliased) return aliased
  }
  return undefined
}

/** Picks the class of a file. Without a default export, exactly one export may be named like its `kind`. */
export function findClass(lookup: Lookup, module: Module, kind: ClassKind): ExportedClass | Problem {
  const exported = [...module.exports.keys()]
  const names = exported.includes('default') ? ['default'] : exported.filter((name) => name.endsWith(kind))
  const classes = names.flatMap((exportName): ExportedClass[] => {
    const found = classOf(lookup, lookup.exported(module, exportName))
    if (!found) return []
    return [{ ...found, exportName, abstract: found.node.abstract === true || exportName === `Base${kind}` }]
  })
  const concrete = classes.filter(({ abstract }) => !abstract)
  const chosen = concrete[0] ?? classes[0]
  if (chosen && concrete.length <= 1) return chosen

  const noun = kind.toLowerCase()
  if (chosen) {
    const listed = concrete.map(({ exportName }) => exportName).join(' and ')
    const message = `This file exports ${listed}, and a ${noun} file has one class.`
    return problem('missing-class', module, message, 'Make one the default export, or give each a file.')
  }
  const lack = names.includes('default')
    ? 'its default export is not a class'
    : `it exports no class, as its default or with a name that ends in ${kind}`
  const fix = 'Write "export default class", or rename the file if it is a helper.'
  return problem('missing-class', module, `This file is named like a ${noun}, but ${lack}.`, fix)
}

/** The classes of the app's own that a class extends, nearest first. */
export function baseClasses(lookup: Lookup, found: FoundClass): FoundClass[] {
  const bases: FoundClass[] = []
  let base = baseOf(lookup, found)
  while (base && !bases.some(({ node }) => node === base?.node)) {
    bases.push(base)
    base = baseOf(lookup, base)
  }
  return bases
}

function baseOf(lookup: Lookup, { module, node }: FoundClass): FoundClass | undefined {
  let extended: Node | null | undefined = node.superClass
  // A mixin, as in `extends Paged(BaseController)`, extends its argument.
  while (extended?.type === 'CallExpression') extended = extended.arguments[0]
  return extended ? classOf(lookup, lookup.reference(module, withoutAssertions(extended))) : undefined
}
