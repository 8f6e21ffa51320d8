import type { Node } from 'oxc-parser'
import { SOURCE_FILE } from '../../support/paths.js'
import { getOrMake } from '../../support/values.js'
import { readOrReport } from '../problems.js'
import { callableOf, namedMembers } from './classes/classes.js'
import { docBefore, docOfStatement, type Doc } from './docs.js'
import type { Files } from './files.js'
import { findClass } from './classes/find-class.js'
import { childAt } from './locate.js'
import { indexModule, type Module } from './modules/declarations.js'
import { Lookup } from './modules/lookup.js'
import { Resolutions } from './modules/resolutions.js'
import { parseSource, withoutAssertions } from './parse.js'
import type { Callable } from './signatures.js'

/** The function that a route runs, where it is written. */
export interface RouteCode {
  module: Module
  /** The function, or an expression that gives one, such as `cached(handler)`. */
  node: Node
  doc?: Doc
}

const MAX_INDIRECTIONS = 10

export function isCallable(node: Node): node is Callable {
  return ['FunctionExpression', 'ArrowFunctionExpression', 'FunctionDeclaration'].includes(node.type)
}

/** Finds the code of routes. Only OpenAPI needs it, so it is no part of a scan, and keeps nothing in `Files`. */
export class RouteCodeFinder {
  readonly #resolutions = new Resolutions('types')
  readonly #modules = new Map<string, Module>()
  readonly lookup = new Lookup((specifier, importer) => {
    const file = this.#resolutions.resolve(specifier, importer.file)
    return file && SOURCE_FILE.test(file) ? this.#open(file) : undefined
  })

  constructor(private readonly files: Files) {}

  action(file: string, name: string): RouteCode | undefined {
    return readOrReport([], () => {
      const found = findClass(this.lookup, this.#open(file), 'Controller')
      if ('code' in found) return undefined
      const { module } = found
      // An overloaded method has several members: its comment is on the first, and its body in the last.
      const members = namedMembers(found.node).flatMap(([key, one]) => (key === name && !one.static ? [one] : []))
      const node = members.map(callableOf).findLast(Boolean)
      return node && { module, node, doc: members.map((member) => docBefore(module, member)).findLast(Boolean) }
    })
  }

  /** The function for `verb` of the route that is at `keys` in a routes file. */
  function(file: string, keys: readonly (string | number)[], verb: string): RouteCode | undefined {
    return readOrReport([], () => {
      const root = this.lookup.exported(this.#open(file), 'default')
      let code = root?.kind === 'declared' ? this.#follow({ module: root.module, node: root.nodes[0]! }) : undefined
      for (const key of keys) code &&= this.#child(code, key)
      for (const choices of [['use'], [verb, verb.toLowerCase()]]) {
        const owner = code
        if (owner?.node.type === 'ObjectExpression') code = choices.map((key) => this.#child(owner, key)).find(Boolean)
      }
      return code
    })
  }

  #open(file: string): Module {
    return getOrMake(this.#modules, file, () => indexModule(parseSource(file, this.files.peek(file))))
  }

  #child(owner: RouteCode, key: string | number): RouteCode | undefined {
    // A call, such as `defineRoutes(...)`, stands for its argument.
    const [argument] = owner.node.type === 'CallExpression' ? owner.node.arguments : []
    const { module, node, doc } = argument ? this.#follow({ ...owner, node: argument }) : owner
    const child = childAt(node, key)
    if (!child) return this.#spreadChild({ module, node }, key)
    if (child.type === 'SpreadElement') return undefined
    // A route's comment is for all of its verbs, and a block's is for none of its routes.
    const inherited = key === 'routes' || key === 'blocks' || String(key).startsWith('/') ? undefined : doc
    const value = child.type === 'Property' ? child.value : child
    return this.#follow({ module, node: value, doc: docBefore(module, child) ?? inherited })
  }

  /** For `routes: { ...userRoutes }`. */
  #spreadChild({ module, node }: RouteCode, key: string | number): RouteCode | undefined {
    const properties = node.type === 'ObjectExpression' ? node.properties : []
    return properties
      .map((one) => one.type === 'SpreadElement' && this.#child(this.#follow({ module, node: one.argument }), key))
      .findLast((child) => child !== false && child !== undefined)
  }

  /** Looks through assertions, constants and imports. */
  #follow(code: RouteCode, depth = 0): RouteCode {
    const node = withoutAssertions(code.node)
    if (depth > MAX_INDIRECTIONS) return code
    if (node.type === 'VariableDeclarator' && node.init) return this.#follow({ ...code, node: node.init }, depth + 1)
    const resolved = this.lookup.reference(code.module, node)
    if (resolved?.kind !== 'declared') return { ...code, node }
    const { module, nodes } = resolved
    const declared = nodes.findLast(({ type }) => !type.startsWith('TS'))
    if (!declared) return { ...code, node }
    return this.#follow({ module, node: declared, doc: code.doc ?? docOfStatement(module, declared) }, depth + 1)
  }
}
