import { locate } from '../../template-error.js'
import type { Environment } from '../library.js'
import type { CompiledTemplate, Renderable } from '../runtime/context.js'
import type { Helpers } from '../runtime/helpers.js'
import type { FragmentSetup } from '../syntax/fragment.js'
import type { Node, NodeOf } from '../syntax/nodes.js'
import { blocksOf, findNode } from '../syntax/tree.js'
import { isSuperCall, SUPER } from './expressions.js'
import { quote, Scope, type Module } from './scope.js'
import { statement, statements } from './statements.js'

export interface CompileOptions {
  file: string
  env: Environment
  helpers: Helpers
}

/** Turns a syntax tree into generator functions, which yield each promise that they must wait for. */
export function compile(tree: NodeOf<'Root'>, options: CompileOptions): Pick<CompiledTemplate, 'root' | 'blocks'> {
  return evaluate(options, (scope) => {
    const all = blocksOf(tree)
    const nested = new Set(all.flatMap(blocksOf))
    const blocks = all.map((node) => {
      const name = node.name.value
      const first = all.find((other) => other.name.value === name)!
      if (first !== node) throw scope.error(`The block "${name}" is already defined on line ${first.lineno + 1}.`, node)
      return `[${quote(name)}, ${block(node, !nested.has(node), scope)}]`
    })
    return `{ root: ${root(tree, tree.children, scope)}, blocks: new Map([${blocks.join(',\n')}]) }`
  })
}

/** `root` runs the declarations in place of the template's root, and `enter` then renders the one block. */
export function compileFragment(
  tree: NodeOf<'Root'>,
  target: NodeOf<'Block'> | undefined,
  { topLevel, enclosing }: FragmentSetup,
  options: CompileOptions,
): { root: Renderable; enter: Renderable } {
  return evaluate(options, (scope) => {
    const enter = entryPoint(tree, scope.child({ isInBlock: true }), (inner) =>
      statements(target ? [...enclosing, target] : [], inner),
    )
    return `{ root: ${root(tree, topLevel, scope)}, enter: ${enter} }`
  })
}

function evaluate<T>({ file, env, helpers }: CompileOptions, generate: (scope: Scope) => string): T {
  const module: Module = { file, env, locations: [], functions: [], nameCount: 0, statement }
  if ('printedName' in helpers) module.printed = new Set()
  const result = generate(new Scope(module))
  const code = `'use strict';
const { ${Object.keys(helpers).join(', ')} } = helpers;
${module.functions.join('\n')}
return ${result};`
  return new Function('helpers', 'locate', 'locations', code)(helpers, locate, module.locations)
}

function entryPoint(node: Node, outer: Scope, build: (scope: Scope) => string): string {
  return outer.generator(node, ['context', 'frame', 'level'], (scope) => {
    scope.variables.push('layout')
    scope.shared.push('context', 'layout')
    return `${outer.isInBlock ? 'frame = frame.push(true); ' : ''}frame.owner = {};\n${build(scope)}`
  })
}

function root(tree: Node, nodes: Node[], outer: Scope): string {
  return entryPoint(tree, outer.child({ isTopLevel: true }), (scope) => {
    const renderLayout = 'if (layout) { at = layout.at; return yield* context.root(layout.template, frame); }'
    return `${statements(nodes, scope)}\n${renderLayout}`
  })
}

/** As in Nunjucks, `super()` is rendered once, before the block's body, and is empty in a block inside another. */
function block(node: NodeOf<'Block'>, isOutermost: boolean, outer: Scope): string {
  return entryPoint(node, outer.child({ isInBlock: true }), (scope) => {
    const superCall = isOutermost && findNode(node, isSuperCall)
    const parentText = `markSafe(yield* context.block(${quote(node.name.value)}, frame, level + 1))`
    const start = superCall ? `${scope.at(superCall, 'block')}; ${scope.bind(SUPER)} = ${parentText};\n` : ''
    return start + statement(node.body, scope)
  })
}
