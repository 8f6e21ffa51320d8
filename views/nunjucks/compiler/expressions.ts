import { hasJinjaCompat } from '../library.js'
import { spell } from '../syntax/expressions.js'
import type { Node, NodeOf } from '../syntax/nodes.js'
import { quote, type Scope } from './scope.js'

const BINARY = { Or: '||', And: '&&', Add: '+', Concat: '+ "" +', Sub: '-', Mul: '*', Div: '/', Mod: '%' }
const UNARY = { Not: '!', Neg: '-', Pos: '+' }
const JINJA_CONSTANTS = new Map(Object.entries({ True: 'true', False: 'false', None: 'null' }))
const UNBRACKETED = new Set(['Compare', 'Is', ...Object.keys(BINARY), ...Object.keys(UNARY)])

/** The name under which a block keeps its parent's text. No template can spell it. */
export const SUPER = 'super()'

/**
 * An expression as JavaScript. With `keepPromise`, a promise that is its value is not awaited.
 *
 * Operators get no brackets that the template lacks, as in Nunjucks. So JavaScript's precedence applies, and
 * `not a == b` means `(not a) == b`.
 */
export function expression(node: Node, scope: Scope, keepPromise = false): string {
  const inner = (child: Node | null | undefined, keep = false): string => {
    if (!child) throw scope.error('A value is missing here.', node)
    return expression(child, scope, keep)
  }
  // An operator can throw, and is then to blame, not the last thing that its operands did.
  const operand = (child: Node): string =>
    UNBRACKETED.has(child.typename) ? inner(child) : `(t = ${inner(child)}, ${scope.at(node)}, t)`
  const result = (code: string): string => (keepPromise ? `handled(${code})` : awaited(code))

  switch (node.typename) {
    case 'TemplateData':
    case 'Literal':
      return typeof node.value === 'string' ? quote(node.value) : String(node.value)
    case 'Symbol': {
      const isPromisedGlobal = scope.module.env.globals[node.value] instanceof Promise
      return isPromisedGlobal ? result(variable(node, scope)) : variable(node, scope)
    }
    case 'LookupVal':
      return member(node, inner(node.target), inner(node.val), scope)
    case 'Slice':
      return list([node.start, node.stop, node.step], scope)
    case 'NodeList':
    case 'Group':
      if (node.children.length === 0) return inner(undefined)
      return `(${node.children.map((child) => inner(child, keepPromise)).join(', ')})`
    case 'Array':
      return `[${list(node.children, scope)}]`
    case 'Dict':
    case 'KeywordArgs': {
      const pairs = node.children.map(({ key, value }) => `${quote(scope.nameOf(key, 'A key'))}: ${inner(value)}`)
      return `{ ${[...pairs, ...(node.typename === 'KeywordArgs' ? ['__keywords: true'] : [])].join(', ')} }`
    }
    case 'FunCall':
      if (isSuperCall(node) && scope.isInBlock) return scope.boundVariable(SUPER) ?? 'undefined'
      return result(call(node, inner(node.name), scope))
    case 'Filter':
      return result(filter(node, scope))
    case 'Is':
      return `${awaited(test(node, scope))} === true`
    case 'Caller':
      return macro(node, scope)
    case 'Capture':
      return `(${scope.at(node)}, yield* (${scope.body(node.body)})())`
    case 'InlineIf': {
      const otherwise = node.else_ ? inner(node.else_, keepPromise) : '""'
      return `(${inner(node.cond)} ? ${inner(node.body, keepPromise)} : ${otherwise})`
    }
    case 'Or':
    case 'And':
      return `${inner(node.left, keepPromise)} ${BINARY[node.typename]} ${inner(node.right, keepPromise)}`
    case 'Add':
    case 'Concat':
    case 'Sub':
    case 'Mul':
    case 'Div':
    case 'Mod':
      return `${operand(node.left)} ${BINARY[node.typename]} ${operand(node.right)}`
    case 'FloorDiv':
      return `Math.floor(${operand(node.left)} / ${operand(node.right)})`
    case 'Pow':
      return `Math.pow(${operand(node.left)}, ${operand(node.right)})`
    case 'Not':
    case 'Neg':
    case 'Pos':
      return `${UNARY[node.typename]} ${operand(node.target)}`
    case 'Compare':
      return [operand(node.expr), ...node.ops.map(({ type, expr }) => `${type} ${operand(expr)}`)].join(' ')
    case 'In':
      return `isIn(${inner(node.left)}, ${inner(node.right)}, ${scope.at(node)})`
    default:
      throw scope.error(`A ${node.typename} node cannot be used as a value.`, node)
  }
}

export function list(nodes: Node[], scope: Scope): string {
  return nodes.map((node) => expression(node, scope)).join(', ')
}

/** Waits only for a real promise, so that other thenables, such as query builders, are left alone. */
export function awaited(code: string): string {
  return `((t = ${code}) instanceof Promise ? yield t : t)`
}

export function isSuperCall(node: Node): boolean {
  return node.typename === 'FunCall' && node.name?.typename === 'Symbol' && node.name.value === 'super'
}

function variable(node: NodeOf<'Symbol'>, scope: Scope): string {
  const bound = scope.boundVariable(node.value)
  if (bound) return bound
  const code = `lookup(context, ${scope.frame}, ${quote(node.value)}, ${scope.at(node)})`
  const constant = hasJinjaCompat() && JINJA_CONSTANTS.get(node.value)
  if (constant) return `((t = ${code}) === undefined ? ${constant} : t)`
  if (!scope.module.printed?.has(node)) return code
  return `printedName(context, ${scope.frame}, ${quote(node.value)}, ${code}, locations[${scope.at(node)}])`
}

function member(node: NodeOf<'LookupVal'>, object: string, key: string, scope: Scope): string {
  if (scope.module.printed?.has(node)) {
    return `printedMember(${object}, ${key}, ${quote(spell(node.target))}, locations[${scope.at(node)}])`
  }
  if (hasJinjaCompat()) return `jinjaMember(${object}, [${key}], ${scope.at(node)})`
  // The property is read in the generated code, where V8 can specialize each read for the objects that it meets.
  if (node.val.typename === 'Literal') return `member(o = ${object}, ${key}, (${scope.at(node)}, o?.[${key}]))`
  return `computedMember(${object}, ${key}, ${scope.at(node)})`
}

function call(node: NodeOf<'FunCall'>, callee: string, scope: Scope): string {
  const args = `[${list(node.args.children, scope)}]`
  const location = `locations[${scope.at(node, 'call')}]`
  const code = `call(context, ${scope.frame}, ${callee}, ${quote(describe(node.name))}, ${args}, ${location})`
  return `((t = ${code}) instanceof MacroCall ? markSafe(yield* t.steps) : t)`
}

/** A callee as the template spells it, for an error message. */
function describe(node: Node): string {
  if (node.typename === 'Symbol') return node.value
  if (node.typename === 'FunCall') return `${describe(node.name)}()`
  if (node.typename !== 'LookupVal') return '(…)'
  return describe(node.target) + (node.val.typename === 'Literal' ? `.${node.val.value}` : '[…]')
}

function filter(node: NodeOf<'Filter'>, scope: Scope): string {
  const name = node.name.value
  const takesCallback = scope.module.env.asyncFilters.includes(name)
  // A callback filter may exist to wait for a promise, so it gets its input as it is.
  const args = node.args.children.map((arg, index) => expression(arg, scope, takesCallback && index === 0))
  const rest = `(context, ${quote(name)}, [${args.join(', ')}], ${scope.at(node, 'call')})`
  return takesCallback ? `(yield* callbackFilter${rest})` : `filter${rest}`
}

function test({ left, right }: NodeOf<'Is'>, scope: Scope): string {
  const [name, args] = right.typename === 'FunCall' ? [right.name, right.args.children] : [right, []]
  // `is none` and `is null` both reach here as the literal null.
  const text = 'value' in name ? String(name.value) : describe(name)
  return `test(context, ${quote(text)}, [${list([left, ...args], scope)}], ${scope.at(right, 'call')})`
}

/** A macro sees only its arguments and the context. The body of a `call` tag also sees the names around it. */
export function macro(node: NodeOf<'Macro' | 'Caller'>, outer: Scope): string {
  const isCaller = node.typename === 'Caller'
  const last = node.args.children.at(-1)
  const optional = last?.typename === 'KeywordArgs' ? last.children : []
  const required = node.args.children.slice(0, optional.length > 0 ? -1 : undefined)
  const names = [...required, ...optional.map(({ key }) => key)].map((one) => outer.nameOf(one, "A macro's parameter"))

  const changes = { frame: 'frame', isTopLevel: false, isNested: isCaller }
  const generator = (isCaller ? outer.child(changes) : outer.detached(changes)).generator(
    node,
    ['frame', 'args'],
    (scope) => {
      const parameters = names.map((name, index) => {
        const target = `frame.variables[${quote(name)}]`
        const fallback = optional[index - required.length]?.value
        if (fallback) return `${target} = args[${index}] === OMITTED ? ${expression(fallback, scope)} : args[${index}];`
        return `${target} = ${scope.bind(name)} = args[${index}] === OMITTED ? undefined : args[${index}];`
      })
      return [...parameters, scope.module.statement(node.body, scope)].join('\n')
    },
  )
  return `createMacro(${outer.frame}, ${isCaller}, [${names.map((name) => quote(name)).join(', ')}], ${generator})`
}
