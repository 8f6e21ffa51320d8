import type { Node, NodeOf } from '../syntax/nodes.js'
import { findNode } from '../syntax/tree.js'
import { expression } from './expressions.js'
import { quote, type Scope } from './scope.js'

type Loop = NodeOf<'For' | 'AsyncEach' | 'AsyncAll'>

/** All turns of a loop share one frame, so a `set` in one turn is seen in the next. */
export function loop(node: Loop, outer: Scope): string {
  const scope = outer.child({ frame: outer.variable('frame'), isTopLevel: false, isNested: true })
  const targets = node.name.typename === 'Array' ? node.name.children : [node.name]
  const names = targets.map((target) => scope.nameOf(target, "A loop's variable"))
  const [items, length] = [scope.variable('items'), scope.variable('length')]
  const start = `${scope.frame} = ${outer.frame}.push();\n${items} = ${expression(node.arr, scope)}; ${scope.at(node)};`
  const turns = (isAsync(node, scope) ? asyncTurns : plainTurns)(node, scope, { names, items, length })
  const otherwise = node.else_ ? `\nif (!${length}) {\n${scope.module.statement(node.else_, scope)}\n}` : ''
  return `${start}\n${turns}${otherwise}`
}

interface LoopVariables {
  /** In the template. The others are in JavaScript. */
  names: string[]
  items: string
  length: string
}

/** Nunjucks treats a `for` with a callback filter or an async tag in it as `asyncEach`, whose scoping differs a little. */
function isAsync(node: Loop, { module }: Scope): boolean {
  const usesCallback = (one: Node): boolean =>
    ['AsyncEach', 'AsyncAll', 'CallExtensionAsync'].includes(one.typename) ||
    (one.typename === 'Filter' && module.env.asyncFilters.includes(one.name.value))
  return node.typename !== 'For' || findNode(node.body, usesCallback) !== undefined
}

function plainTurns(node: Loop, scope: Scope, { names, items, length }: LoopVariables): string {
  const [index, rows] = [scope.variable('index'), scope.variable('rows')]
  const isSingle = names.length === 1
  const assignments = names.map((name, position) => {
    const inFrame = `${scope.frame}.variables[${quote(name)}]`
    const variable = scope.bind(name)
    if (isSingle) return `${inFrame} = ${variable} = ${rows}[${index}];`
    // As in Nunjucks, included files see an object's key and value, but not the names that unpack an array.
    return `${variable} = ${rows}[${index}][${position}]; if (${rows} !== ${items}) ${inFrame} = ${variable};`
  })
  return `if (${items}) {
${items} = fromIterator(${items});
${rows} = ${isSingle ? items : `entriesOf(${items})`};
${length} = ${rows}.length;
for (${index} = 0; ${index} < ${rows}.length; ${index}++) {
${scope.at(node)}; ${assignments.join(' ')}
${scope.frame}.setLoop(${index}, ${length});
${scope.module.statement(node.body, scope)}
}
}`
}

function asyncTurns(node: Loop, scope: Scope, { names, items, length }: LoopVariables): string {
  const isSingle = names.length === 1
  const turn = scope.child({ frame: 'frame' }).generator(node, ['frame', 'item'], (inner) => {
    const assignments = names.map(
      (name, position) =>
        `frame.variables[${quote(name)}] = ${inner.bind(name)} = item${isSingle ? '' : `[${position}]`};`,
    )
    return [...assignments, inner.module.statement(node.body, inner)].join('\n')
  })
  return `${items} = ${isSingle ? '' : 'entriesOf'}(fromIterator(${items}) || []);
${length} = ${items}.length;
out += yield* ${node.typename === 'AsyncAll' ? 'asyncAll' : 'asyncEach'}(${scope.frame}, ${items}, ${turn});`
}
