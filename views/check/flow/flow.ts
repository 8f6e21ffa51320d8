import type { Node, NodeOf } from '../../nunjucks/syntax/nodes.js'
import { childrenOf } from '../../nunjucks/syntax/tree.js'
import { importsOf, loopNamesOf, nameOf, parametersOf } from '../../nunjucks/syntax/expressions.js'
import { descendantsOf, type ParsedTemplate, type ParsedTemplates } from '../templates.js'
import { afterTesting, Expressions, type AppNames } from './expressions.js'
import { Lookups } from './lookups.js'
import { Variables, type Rendering, type Scope } from './scope.js'
import { apply, NO_DATA, OPEN, union, UNSURE, withKeys, type Macro, type Value } from './values.js'

export interface FlowOptions extends AppNames {
  templates: ParsedTemplates
  /** Whether a file is in the app's views, and not in a library. */
  isOwn(file: string): boolean
  /** What the view class in this file adds to the data. */
  classData(file: string): Value
}

const LOOP = withKeys('fixed', ['index', 'index0', 'revindex', 'revindex0', 'first', 'last', 'length'])
/** The second level of a recursion may have other types than the first. Deeper ones rarely do. */
const MAX_RECURSION = 2
/** Macros that each call several others multiply, so a rendering enters only this many bodies. */
const MAX_BODIES = 5000

/** Follows each rendering through its layouts, blocks, includes and macros, as running it would. */
export class Flow {
  readonly lookups = new Lookups()
  /** The files that some rendering has reached. */
  readonly reached = new Set<string>()
  readonly #expressions: Expressions
  readonly #macros = new Map<Node, Macro>()
  readonly #called = new Set<Node>()
  readonly #stack: Node[] = []
  #entered: string[] = []

  constructor(private readonly options: FlowOptions) {
    this.#expressions = new Expressions(this.lookups, options, {
      macro: (macro, args, keywords) => this.#callMacro(macro, args, keywords),
      inline: (node, scope) => this.#inline(node, scope),
      parentBlock: (scope) => this.#block(scope.block ?? '', scope, scope.chain.indexOf(scope.template) + 1),
      view: (name, data, { rendering }) => {
        const view = rendering.views.lookUp(name)
        if (view) this.#render({ ...rendering, file: view.file, block: view.block, data })
      },
    })
  }

  follow(rendering: Rendering): void {
    this.#withinLimit(() => this.#render(rendering))
  }

  /** Follows the macros that no rendering has called, with arguments and data that may be anything. */
  followUncalledMacros(): void {
    for (const [node, macro] of this.#macros) {
      if (this.#called.has(node)) continue
      const args = parametersOf(macro.node).map(() => OPEN)
      this.#withinLimit(() => this.#callMacro({ ...macro, scope: { ...macro.scope, data: OPEN } }, args, []))
    }
  }

  #withinLimit(follow: () => void): void {
    this.#entered = []
    follow()
    if (this.#entered.length > MAX_BODIES) for (const file of this.#entered) this.lookups.unfinished.add(file)
  }

  #enter(body: Node, scope: Scope, follow = (): void => this.#statement(body, scope)): void {
    this.reached.add(scope.template.file)
    if (this.#entered.push(scope.template.file) > MAX_BODIES) return
    if (this.#stack.filter((one) => one === body).length >= MAX_RECURSION) return
    this.#stack.push(body)
    follow()
    this.#stack.pop()
  }

  #render(rendering: Rendering): void {
    const { views, file } = rendering
    const template = this.options.templates.at(views, file)
    if (!template) return
    const { classFile } = views.at(file)
    const data = classFile ? union(rendering.data, this.options.classData(classFile)) : rendering.data
    const flags = { isConditional: false, hasOptionalNames: false, isSilent: rendering.block !== undefined }
    const scope = { rendering, template, chain: [template], data, variables: new Variables(), tested: [], ...flags }
    this.#root(scope, rendering.block)
  }

  /** Runs a template's top level, then its layout's, and so on. The last one places the blocks. */
  #root(scope: Scope, onlyBlock?: string): void {
    const { template, chain, rendering } = scope
    this.#enter(template.tree, scope, () => {
      const tags = template.all('Extends')
      const alwaysExtends = template.tree.children.some((node) => node.typename === 'Extends')
      this.#statement(template.tree, alwaysExtends || onlyBlock ? { ...scope, chain: [] } : scope)
      if (onlyBlock && !alwaysExtends) this.#block(onlyBlock, { ...scope, isSilent: false })
      for (const layout of tags.flatMap((tag) =>
        this.options.templates.named(rendering.views, tag.template, template),
      )) {
        if (layout)
          this.#root({ ...scope, template: layout, chain: [...chain, layout], hasOptionalNames: true }, onlyBlock)
        else {
          // An unknown layout may place any block, and may set names for it.
          const names = onlyBlock ? [onlyBlock] : new Set(chain.flatMap(({ blocks }) => [...blocks.keys()]))
          for (const name of names) this.#block(name, { ...scope, data: union(scope.data, UNSURE), isSilent: false })
        }
      }
    })
  }

  /** Runs the first version of a block in the chain, from `start` on. */
  #block(name: string, scope: Scope, start = 0): void {
    const index = scope.chain.findIndex(({ blocks }, at) => at >= start && blocks.has(name))
    const template = scope.chain[index]
    if (!template) return
    const hasOptionalNames = scope.chain.length === 1 ? scope.hasOptionalNames : index > 0
    const variables = new Variables(scope.variables)
    this.#enter(template.blocks.get(name)!.body, { ...scope, template, block: name, variables, hasOptionalNames })
  }

  #statement(node: Node | null | undefined, scope: Scope): void {
    const expressions = this.#expressions
    switch (node?.typename) {
      case 'Root':
      case 'NodeList':
        return this.#statements(node.children, scope)
      case 'Output':
        return node.children.forEach((child) => expressions.value(child, scope))
      case 'If':
      case 'IfAsync': {
        expressions.value(node.cond, scope, true)
        const branch = afterTesting(node.cond, scope)
        return [node.body, node.else_].forEach((body) => this.#statement(body, branch))
      }
      case 'Switch': {
        for (const test of [node.expr, ...node.cases.map(({ cond }) => cond)]) expressions.value(test, scope, true)
        const branch = afterTesting(node.expr, scope)
        return [...node.cases.map(({ body }) => body), node.default].forEach((body) => this.#statement(body, branch))
      }
      case 'For':
      case 'AsyncEach':
      case 'AsyncAll':
        return this.#loop(node, scope)
      case 'Set': {
        const isOptional = node.targets.some((target) => scope.template.optional.has(nameOf(target)))
        const value = expressions.value(node.value ?? node.body, scope, isOptional)
        return node.targets.forEach((target) => this.#assign(nameOf(target), value, scope))
      }
      case 'Macro': {
        const macro: Macro = { kind: 'macro', node, scope: { ...scope, isSilent: false } }
        if (!this.#macros.has(node)) this.#macros.set(node, macro)
        return scope.variables.set(nameOf(node.name), union([macro], scope.variables.get(nameOf(node.name)) ?? []))
      }
      case 'Block':
        return this.#block(node.name.value, scope)
      case 'Extends':
        return void expressions.value(node.template, scope)
      case 'Include':
        for (const template of this.#load(node, scope)) {
          if (template) this.#root({ ...scope, template, chain: [template], variables: new Variables(scope.variables) })
        }
        return
      case 'Import':
        return this.#assign(nameOf(node.target), this.#import(node, scope), scope)
      case 'FromImport': {
        const exported = this.#import(node, scope)
        for (const { node: name, alias } of importsOf(node)) {
          this.lookups.add(name, nameOf(name), exported, scope, false)
          scope.variables.set(alias, union(apply('Member', exported, nameOf(name)), scope.variables.get(alias) ?? []))
        }
        return
      }
      case 'CallExtension':
      case 'CallExtensionAsync':
        return childrenOf(node).forEach((child) => {
          if (child === node.args) expressions.value(child, scope, true)
          else this.#statement(child, { ...scope, isConditional: true })
        })
      default:
        expressions.value(node, scope)
    }
  }

  /** A custom tag may set any name, for its own body and for what follows. */
  #statements(nodes: Node[], outer: Scope): void {
    const hasCustomTags = outer.template.all('CallExtension', 'CallExtensionAsync').length > 0
    const scope = hasCustomTags ? { ...outer, data: union(outer.data, UNSURE) } : outer
    for (const node of nodes) this.#statement(node, scope)
  }

  #loop(node: NodeOf<'For' | 'AsyncEach' | 'AsyncAll'>, scope: Scope): void {
    const items = this.#expressions.value(node.arr, scope)
    const names = loopNamesOf(node)
    const variables = new Variables(scope.variables, true)
    variables.own.set('loop', LOOP)
    names.forEach((name, at) =>
      variables.own.set(name, names.length > 1 ? apply('Entry', items, at) : apply('Item', items)),
    )
    this.#statement(node.body, { ...scope, variables, isConditional: true })
    this.#statement(node.else_, { ...scope, isConditional: true })
  }

  #assign(name: string, value: Value, { template, variables, data, isConditional }: Scope): void {
    if (template.assignments.get(name) !== 1) return variables.set(name, OPEN)
    if (!isConditional) return variables.set(name, value)
    variables.set(name, union(value, variables.get(name) ?? apply('Member', data, name)))
  }

  #load(node: NodeOf<'Include' | 'Import' | 'FromImport'>, scope: Scope): (ParsedTemplate | undefined)[] {
    this.#expressions.value(node.template, scope, node.typename === 'Include' && Boolean(node.ignoreMissing))
    return this.options.templates.named(scope.rendering.views, node.template, scope.template)
  }

  /** The macros and variables that an import gives. */
  #import(node: NodeOf<'Import' | 'FromImport'>, scope: Scope): Value {
    const exportsOf = (template: ParsedTemplate | undefined): Value => {
      if (!template || template.all('Extends').length > 0) return OPEN
      const variables = new Variables(node.withContext ? scope.variables : undefined)
      const data = node.withContext ? scope.data : NO_DATA
      this.#root({ ...scope, template, chain: [template], data, variables, isConditional: false })
      const inMacros = new Set(template.all('Macro').flatMap(({ body }) => descendantsOf(body)))
      const declared = [
        ...template.all('Macro').map(({ name }) => name),
        ...template.all('Set').flatMap((set) => (inMacros.has(set) ? [] : set.targets)),
      ]
      const names = declared.map(nameOf).filter((name) => !name.startsWith('_'))
      return [
        {
          kind: 'fields',
          role: 'import',
          fields: new Map(names.map((name) => [name, variables.own.get(name) ?? OPEN])),
        },
      ]
    }
    return union(...this.#load(node, scope).map(exportsOf))
  }

  #callMacro({ node, scope: outer }: Macro, args: Value[], keywords: Value): void {
    this.#called.add(node)
    if (!this.options.isOwn(outer.template.file)) return
    const scope = { ...outer, variables: new Variables(outer.variables), isConditional: false }
    const named = keywords.find((part) => part.kind === 'fields')?.fields
    this.#enter(node.body, scope, () => {
      parametersOf(node).forEach(({ name, fallback }, index) => {
        scope.variables.set(name, args[index] ?? named?.get(name) ?? this.#expressions.value(fallback, scope, true))
      })
      this.#statement(node.body, scope)
    })
  }

  #inline(node: NodeOf<'Caller' | 'Capture'>, scope: Scope): void {
    if (node.typename === 'Capture') return this.#statement(node.body, scope)
    const variables = new Variables(scope.variables)
    for (const { name } of parametersOf(node)) variables.set(name, OPEN)
    // The body of a `call` also sees the variables of a macro that is in the same file.
    const hasOptionalNames = scope.hasOptionalNames || scope.template.all('Macro').length > 0
    this.#statement(node.body, { ...scope, variables, hasOptionalNames })
  }
}
