import type { Node, NodeOf } from '../syntax/nodes.js'
import { printedLookups } from '../syntax/expressions.js'
import { awaited, expression, list, macro } from './expressions.js'
import { loop } from './loops.js'
import { quote, type Scope } from './scope.js'

/** A statement as JavaScript, which adds what it prints to `out`. */
export function statement(node: Node, scope: Scope): string {
  switch (node.typename) {
    case 'Root':
    case 'NodeList':
      return statements(node.children, scope)
    case 'Output':
      return node.children.map((child) => `out += ${output(child, scope)};`).join('\n')
    case 'If':
    case 'IfAsync': {
      const code = `if (${expression(node.cond, scope)}) {\n${statement(node.body, scope)}\n}`
      return node.else_ ? `${code} else {\n${statement(node.else_, scope)}\n}` : code
    }
    case 'Switch':
      return switchTag(node, scope)
    case 'For':
    case 'AsyncEach':
    case 'AsyncAll':
      return loop(node, scope)
    case 'Set':
      return setTag(node, scope)
    case 'Macro': {
      const name = scope.nameOf(node.name, "A macro's name")
      const code = define(name, macro(node, scope), scope)
      return scope.isNested ? code : `${code} ${exportName(name)}`
    }
    case 'Import':
      return define(scope.nameOf(node.target, 'What follows "as"'), imported(node, scope), scope)
    case 'FromImport':
      return fromTag(node, scope)
    case 'Include': {
      const template = load(node, scope, Boolean(node.ignoreMissing))
      return `if (t = ${template}) out += yield* include(context, ${scope.frame}, t);`
    }
    case 'Extends':
      return `layout = { template: ${load(node, scope)}, at }; context.addTemplate(layout.template);`
    case 'Block': {
      const code = `${scope.at(node, 'block')}; out += yield* context.block(${quote(node.name.value)}, ${scope.frame});`
      // Once a template has a layout, it is the layout that places its blocks.
      return scope.isInBlock ? code : `if (!layout) { ${code} }`
    }
    case 'CallExtension':
    case 'CallExtensionAsync':
      return customTag(node, scope)
    default:
      // A custom tag may parse to a bare expression.
      return `(${expression(node, scope)});`
  }
}

const LOADS_CODE = new Set(['Include', 'Import', 'FromImport', 'Extends', 'Block'])

/**
 * In Nunjucks, an inner loop over a missing value keeps its length and variable from the outer loop's last turn, which
 * decides whether its `else` runs. They are forgotten only where a tag that loads other code comes before it.
 */
export function statements(nodes: Node[], scope: Scope): string {
  let firstForgotten: number | undefined
  const lines = nodes.map((node) => {
    const line = statement(node, scope)
    if (LOADS_CODE.has(node.typename)) firstForgotten ??= scope.variables.length
    return line
  })
  const forgotten = scope.isNested ? scope.variables.slice(firstForgotten ?? Infinity) : []
  return [...forgotten.map((variable) => `${variable} = undefined;`), ...lines].join('\n')
}

function output(node: Node, scope: Scope): string {
  if (node.typename === 'TemplateData') return quote(node.value)
  if (scope.module.printed) for (const lookup of printedLookups(node)) scope.module.printed.add(lookup)
  const value = `${expression(node, scope)}, ${scope.at(node)}`
  return scope.module.env.opts.throwOnUndefined ? `print(required(${value}))` : `print(${value})`
}

function switchTag(node: NodeOf<'Switch'>, scope: Scope): string {
  const subject = expression(node.expr, scope)
  const cases = node.cases.map(({ cond, body }) => {
    const label = `case ${expression(cond, scope)}:`
    return body.children.length > 0 ? `${label}\n${statement(body, scope)}\nbreak;` : label
  })
  return `switch (${subject}) {\n${cases.join('\n')}\ndefault:\n${node.default ? statement(node.default, scope) : ''}\n}`
}

function setTag(node: NodeOf<'Set'>, scope: Scope): string {
  const value = `t = ${expression(node.value ?? node.body!, scope)};`
  const assignments = node.targets.flatMap((target) => {
    const name = scope.nameOf(target, 'What "set" assigns to')
    const bound = scope.boundVariable(name)
    return [
      `${scope.frame}.assign(${quote(name)}, t);`,
      ...(bound ? [`${bound} = t;`] : []),
      ...(scope.isTopLevel ? [`context.setVariable(${quote(name)}, t);`, exportName(name)] : []),
    ]
  })
  return [value, ...assignments].join(' ')
}

function exportName(name: string): string {
  return name.startsWith('_') ? '' : `context.addExport(${quote(name)});`
}

/** Gives a name to a macro or an import. */
function define(name: string, value: string, scope: Scope): string {
  const variable = scope.bind(name)
  const store = scope.isNested
    ? `${scope.frame}.variables[${quote(name)}] = ${variable}`
    : `context.setVariable(${quote(name)}, ${variable})`
  return `${variable} = ${value}; ${store};`
}

function load(node: NodeOf<'Include' | 'Extends' | 'Import' | 'FromImport'>, scope: Scope, optional = false): string {
  const via = node.typename === 'Include' ? 'include' : node.typename === 'Extends' ? 'extends' : 'import'
  const name = expression(node.template, scope)
  return `(yield* load(${name}, ${quote(scope.module.file)}, ${optional}, ${scope.at(node, via)}))`
}

function imported(node: NodeOf<'Import' | 'FromImport'>, scope: Scope): string {
  return `yield* importFrom(context, ${node.withContext ? scope.frame : 'undefined'}, ${load(node, scope)})`
}

function fromTag(node: NodeOf<'FromImport'>, scope: Scope): string {
  const start = `o = ${imported(node, scope)};`
  const definitions = node.names.children.map((entry) => {
    const [name, alias] = entry.typename === 'Pair' ? [entry.key, entry.value] : [entry, entry]
    const value = `exported(o, ${quote(scope.nameOf(name, 'What is imported'))}, ${scope.at(name)})`
    return define(scope.nameOf(alias, 'What follows "as"'), value, scope)
  })
  return [start, ...definitions].join('\n')
}

function customTag(node: NodeOf<'CallExtension' | 'CallExtensionAsync'>, scope: Scope): string {
  if (!Array.isArray(node.args.children)) {
    throw scope.error("A custom tag's arguments must be a NodeList, as parser.parseSignature() gives.", node)
  }
  const tag = JSON.stringify({ name: node.extName, method: node.prop, isAsync: node.typename === 'CallExtensionAsync' })
  const args = list(node.args.children, scope)
  const bodies = node.contentArgs.map((body) => (body ? scope.body(body) : 'null')).join(', ')
  const value = awaited(`yield* customTag(context, ${tag}, [${args}], [${bodies}], ${scope.at(node, 'call')})`)
  return `out += ${node.autoescape === false ? 'printRaw' : 'print'}(${value});`
}
