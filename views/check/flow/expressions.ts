import { once } from '../../../support/require.js'
import { isHelperName } from '../../helpers.js'
import { nunjucks } from '../../nunjucks/library.js'
import type { Node, NodeOf } from '../../nunjucks/syntax/nodes.js'
import { childrenOf } from '../../nunjucks/syntax/tree.js'
import { isDefault, nameOf, parametersOf, spell, stringOf, stringsOf } from '../../nunjucks/syntax/expressions.js'
import { descendantsOf } from '../templates.js'
import type { Lookups } from './lookups.js'
import type { Scope } from './scope.js'
import { apply, NO_DATA, OPEN, union, UNSURE, withKeys, type Macro, type Operator, type Value } from './values.js'

/** What the app's code adds to every rendering. */
export interface AppNames {
  /** Keys that are assigned to `ctx.data`. Their values may be anything. */
  dataKeys: Set<string>
  stateKeys: Set<string>
}

/** The parts of an expression that lead into statements. */
export interface Bodies {
  macro(macro: Macro, args: Value[], keywords: Value): void
  /** The body of a `call`, `set` or `filter` tag. */
  inline(node: NodeOf<'Caller' | 'Capture'>, scope: Scope): void
  parentBlock(scope: Scope): void
  view(name: string, data: Value, scope: Scope): void
}

/** Nunjucks has no `undefined`, but templates write it for just that value. */
const ALWAYS_KNOWN = new Set(['undefined', 'loop', 'caller', 'super', 'True', 'False', 'None'])

/** The built-in filters that pass their input's items on. */
const FILTERS = new Map<string, Operator>([
  ...['first', 'last', 'random'].map((name) => [name, 'Item'] as const),
  ...['sort', 'reverse', 'list', 'select', 'reject', 'selectattr', 'rejectattr'].map((name) => [name, 'List'] as const),
  ['batch', 'Batches'],
  ['slice', 'Batches'],
  ['groupby', 'Groups'],
  ['dictsort', 'Pairs'],
])

/** An app's own errors may have more keys, so only a near miss counts. */
const FIELD_ERROR = union(withKeys('request', ['field', 'message', 'code', 'limit']), UNSURE)

const stockFilters = once(() => new (nunjucks().Environment)([], {}).filters)

/** The scope inside a condition's branches. */
export function afterTesting(condition: Node | null, scope: Scope): Scope {
  const tested = (condition ? descendantsOf(condition) : []).flatMap((node) => {
    if (node.typename === 'In') return [`${spell(node.right)}.${stringOf(node.left)}`]
    return node.typename === 'Symbol' || node.typename === 'LookupVal' ? [spell(node)] : []
  })
  return { ...scope, tested: [...scope.tested, ...tested], isConditional: true }
}

/** Works out what each expression may be, and notes the look-ups in it. */
export class Expressions {
  constructor(
    private readonly lookups: Lookups,
    private readonly app: AppNames,
    private readonly bodies: Bodies,
  ) {}

  /** `isLenient` marks a place where templates often ask for what is not there. */
  value(node: Node | null | undefined, scope: Scope, isLenient = false): Value {
    const inner = (child: Node | null | undefined, lenient = isLenient): Value => this.value(child, scope, lenient)
    switch (node?.typename) {
      case undefined:
        return []
      case 'TemplateData':
      case 'Literal':
        return node.value === null ? [] : OPEN
      case 'Symbol':
        return this.#name(node, scope, isLenient)
      case 'LookupVal':
        return this.#member(node, scope, isLenient)
      case 'Group':
        return node.children.map((child) => inner(child)).at(-1) ?? []
      case 'Array':
        for (const child of node.children) inner(child)
        // The empty list of `items or []` adds no kind of item.
        return node.children.length === 0 ? [] : OPEN
      case 'Dict':
      case 'KeywordArgs': {
        const fields = new Map(node.children.map(({ key, value }) => [nameOf(key), inner(value)]))
        return [{ kind: 'fields', role: 'literal', fields }]
      }
      case 'Or':
        return union(inner(node.left, true), inner(node.right))
      case 'And':
        inner(node.left, true)
        return this.value(node.right, afterTesting(node.left, scope), isLenient)
      case 'InlineIf': {
        inner(node.cond, true)
        const branch = afterTesting(node.cond, scope)
        return union(this.value(node.body, branch, isLenient), this.value(node.else_, branch, isLenient))
      }
      case 'Is':
        inner(node.left, true)
        if (node.right?.typename === 'FunCall') inner(node.right.args)
        return OPEN
      case 'Filter':
        return this.#filter(node, scope, isLenient)
      case 'FunCall':
        return this.#call(node, scope, isLenient)
      case 'Caller':
      case 'Capture':
        this.bodies.inline(node, scope)
        return OPEN
      default:
        for (const child of childrenOf(node!)) inner(child)
        return OPEN
    }
  }

  /** What a name is where no tag has given it a value, or `undefined` if only the data can have it. */
  #known(name: string, { template, rendering, data }: Scope): Value | undefined {
    if (template.assignments.has(name) || ALWAYS_KNOWN.has(name) || name in template.env.globals) return OPEN
    const isWritten = data.some((part) => part.kind === 'fields' && part.fields.has(name))
    if (rendering.request.has(name) && !isWritten) {
      return rendering.request.get(name) ?? union(apply('Member', data, name), UNSURE)
    }
    if (this.app.dataKeys.has(name)) return union(apply('Member', data, name), UNSURE)
    return this.app.stateKeys.has(name) ? apply('Member', data, name) : undefined
  }

  #name(node: NodeOf<'Symbol'>, scope: Scope, isLenient: boolean): Value {
    const name = node.value
    const known = scope.variables.get(name) ?? this.#known(name, scope)
    if (known) this.lookups.addFound(node)
    else {
      const isOptional = isLenient || scope.hasOptionalNames || scope.tested.includes(name)
      this.lookups.add(node, name, scope.data, scope, isOptional)
    }
    return known ?? apply('Member', scope.data, name)
  }

  #member(node: NodeOf<'LookupVal'>, scope: Scope, isLenient: boolean): Value {
    const owner = this.value(node.target, scope, isLenient)
    const { val } = node
    const key = val?.typename === 'Literal' ? val.value : undefined
    if (typeof key === 'number' || (typeof key === 'string' && /^\d+$/.test(key)))
      return apply('Index', owner, Number(key))
    if (typeof key !== 'string') {
      this.value(val, scope, isLenient)
      return apply(val?.typename === 'Slice' ? 'List' : 'Index', owner)
    }
    const isTested = scope.tested.length > 0 && scope.tested.includes(spell(node))
    this.lookups.add(node, key, owner, scope, isLenient || isTested)
    return apply('Member', owner, key)
  }

  #filter(node: NodeOf<'Filter'>, scope: Scope, isLenient: boolean): Value {
    const name = node.name.value
    const [input = [], ...args] = node.args.children.map((arg, index) =>
      this.value(arg, scope, isLenient || (index === 0 && isDefault(node))),
    )
    if (scope.template.env.filters[name] !== stockFilters()[name]) return OPEN
    if (isDefault(node)) return union(input, args[0] ?? [])
    const operator = FILTERS.get(name)
    return operator ? apply(operator, input) : OPEN
  }

  #call(node: NodeOf<'FunCall'>, scope: Scope, isLenient: boolean): Value {
    if (spell(node.name) === 'super') this.bodies.parentBlock(scope)
    if (isHelperName(spell(node.name))) this.lookups.addFound(node.name)
    const callee = this.value(node.name, scope, isLenient)
    // Anything but a method of the data or `url()` may be a macro, whose arguments are often optional.
    const needsArguments = spell(node.name) === 'url' || callee.every(({ kind }) => kind === 'typed')
    const nodes = node.args.children
    const args = nodes.map((arg) => this.value(arg, scope, isLenient || !needsArguments))
    const hasKeywords = nodes.at(-1)?.typename === 'KeywordArgs'
    this.#keywords(nodes.at(-1), callee, scope)
    for (const part of callee) {
      if (part.kind === 'macro')
        this.bodies.macro(part, hasKeywords ? args.slice(0, -1) : args, hasKeywords ? args.at(-1)! : [])
      if (part.kind !== 'view') continue
      const data = args[1]?.map((one) => (one.kind === 'fields' ? { ...one, role: 'data' as const } : one)) ?? NO_DATA
      for (const name of stringsOf(nodes[0])) this.bodies.view(name, data, scope)
    }
    const result = apply('Call', callee)
    if (!isHelperName(spell(node.name))) return result
    return spell(node.name) === 'errorFor' ? union(result, FIELD_ERROR) : OPEN
  }

  /** A macro drops a keyword that it has no parameter for. That may be meant, so only a near miss counts. */
  #keywords(node: Node | undefined, callee: Value, scope: Scope): void {
    if (node?.typename !== 'KeywordArgs') return
    const parameters = callee.flatMap((part) =>
      part.kind === 'macro'
        ? withKeys(
            'parameters',
            parametersOf(part.node).map(({ name }) => name),
          )
        : OPEN,
    )
    for (const { key } of node.children) {
      // The `call` tag passes its body under this name.
      if (nameOf(key) !== 'caller') this.lookups.add(key, nameOf(key), union(parameters, UNSURE), scope, true)
    }
  }
}
