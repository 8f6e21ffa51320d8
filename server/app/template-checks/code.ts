import type { CallExpression, Node, Span } from 'oxc-parser'
import { keyName, withoutAssertions } from '../../../conventions/scan/parse.js'
import type { SourceLocation } from '../../../conventions/problems.js'
import { lineAt } from '../../../support/text.js'
import { getOrMake } from '../../../support/values.js'
import { lastName, stringsOf, visitSource } from './syntax.js'

/** A call of `ctx.view()` or `app.render()`. */
export interface ViewCall {
  file: string
  line: number
  method: 'view' | 'render'
  names: string[]
  /** Without this, it may be another object's method of the same name. */
  isCertain: boolean
  /** Where its data is written. */
  data: Span | 'none' | 'unknown'
}

/** The keys that code puts in one of the context's objects. */
export interface AssignedKeys {
  keys: Set<string>
  /** Some code computes a key, or hands the object on. */
  hasMore: boolean
  /** That code does more than merge another object in, so it may also convert the values that are there. */
  mayChange: boolean
}

const WORTH_PARSING = /\b(?:view|render|data|state|params|route|setVariable|asset)\b/
/** The request's names whose members are checked, and which a key of the data would hide. */
const HIDEABLE = ['params', 'route', 'state']
/** A string that may be a template's name, and is not written straight into a call that renders it. */
const LOOSE_NAME = /['"`](?<!\b(?:view|render)\(\s*.)\/?([^\s'"`#]+)(?=['"`#])/g
const FASTIFY_PATH =
  /(?:\.(?:get|post|put|patch|delete|all)(?:<[^()]*>)?\(|\b(?:url|prefix|routePrefix):)\s*['"`](\/[^'"`:*$]*)/g

/** What the app's code does that bears on its templates. It is read from the source, with no compiler. */
export class AppCode {
  readonly calls: ViewCall[] = []
  /** The known starts of the template names that code computes. */
  readonly computedNames: string[] = []
  /** The strings that may reach such a call, as through a helper's parameter or a constant. */
  readonly looseNames = new Set<string>()
  /** Some name has no known start, and is not just passed in by a caller, so it may be spelt nowhere. */
  buildsNames = false
  readonly assigned = { data: noKeys(), state: noKeys(), params: noKeys() }
  /** For each of the request's names, the files that give some object a key of that name. */
  readonly filesWithKey = new Map<string, Set<string>>()
  /** The starts of the paths that seem to be added to Fastify itself. */
  readonly fastifyPaths: string[] = []
  /** The literal names in `ctx.asset()`. */
  readonly assets: { name: string; location: SourceLocation }[] = []
  /** Some code gives an object an `asset` that may be a function, which a template would then call. */
  mayDefineAsset = false

  read(file: string, text: string, isRoutesFile: boolean): void {
    if (!isRoutesFile) for (const [, start] of text.matchAll(FASTIFY_PATH)) this.fastifyPaths.push(start!)
    for (const [, name] of text.matchAll(LOOSE_NAME)) this.looseNames.add(name!)
    if (!WORTH_PARSING.test(text)) return
    const contexts = new Set(['ctx', 'context'])
    const apps = new Set(['app'])
    const parameters = new Set<string>()
    visitSource(file, text, (node, parent) => {
      const type = node.type === 'Identifier' ? typeNameOf(node) : undefined
      if (type === 'Context' || type === 'App') (type === 'App' ? apps : contexts).add(lastName(node)!)
      if (node.type === 'VariableDeclarator' && isCreateApp(node.init)) apps.add(lastName(node.id) ?? 'app')
      if (node.type === 'Identifier' && 'params' in parent && (parent.params as Node[]).includes(node))
        parameters.add(node.name)
      if (node.type === 'CallExpression') this.#readCall(node, file, text, { view: contexts, render: apps }, parameters)
      if (node.type === 'MemberExpression' || node.type === 'Identifier') this.#readUse(node, parent, contexts)
      if (node.type === 'AssignmentExpression') this.#readAssignment(node.left, file, contexts)
      const key = 'key' in node && 'computed' in node && parent.type !== 'ObjectPattern' ? keyName(node) : undefined
      if (key && HIDEABLE.includes(key)) this.#addKey(key, file)
      if (key === 'asset' && 'value' in node) this.mayDefineAsset ||= mayBeFunction(node.value as Node | null)
      if (node.type === 'AssignmentExpression' && lastName(node.left) === 'asset')
        this.mayDefineAsset ||= node.left.type !== 'Identifier' && mayBeFunction(node.right)
      if (node.type === 'CallExpression') this.#readAssetCall(node, file, text, contexts)
    })
  }

  #readAssetCall(
    { callee, arguments: [name] }: CallExpression,
    file: string,
    text: string,
    contexts: Set<string>,
  ): void {
    if (!name || lastName(callee) !== 'asset' || !isOfContext(callee, contexts)) return
    const location = { file, line: lineAt(text, name.start) }
    for (const one of stringsOf(name)) if (one.isWhole) this.assets.push({ name: one.text, location })
  }

  #addKey(key: string, file: string): void {
    getOrMake(this.filesWithKey, key, () => new Set()).add(file)
  }

  #readCall(
    node: CallExpression,
    file: string,
    text: string,
    owners: Record<ViewCall['method'], Set<string>>,
    parameters: Set<string>,
  ): void {
    const callee = withoutAssertions(node.callee)
    const method = lastName(callee)
    const [name, data] = node.arguments
    if (!name) return
    const strings = stringsOf(name)
    // A filter or a custom tag can add to the data of the template that uses it.
    if (method === 'setVariable') for (const one of strings) this.assigned.data.keys.add(one.text)
    if (method !== 'view' && method !== 'render') return
    const isCertain = callee.type === 'MemberExpression' && owners[method].has(lastName(callee.object) ?? '')
    const computed = strings.filter(({ isWhole }) => !isWhole).map((one) => one.text)
    if (isCertain || method === 'view') this.computedNames.push(...computed)
    const isPassedIn = name.type === 'Identifier' && parameters.has(name.name)
    this.buildsNames ||= isCertain && computed.includes('') && !isPassedIn
    this.calls.push({
      file,
      line: lineAt(text, name.start),
      method,
      names: strings.filter(({ isWhole }) => isWhole).map((one) => one.text),
      isCertain,
      data: !data ? 'none' : data.type === 'SpreadElement' ? 'unknown' : { start: data.start, end: data.end },
    })
  }

  /** `ctx.data.a = 1` and `ctx.data.a.b = 1` both count for `a`. So does `data.a = 1`, as `ctx` may be destructured. */
  #readAssignment(target: Node, file: string, contexts: Set<string>): void {
    const written = lastName(target)
    if (target.type === 'MemberExpression' && written && HIDEABLE.includes(written)) this.#addKey(written, file)
    for (
      let node = withoutAssertions(target);
      node.type === 'MemberExpression';
      node = withoutAssertions(node.object)
    ) {
      const assigned = this.#objectOf(node.object)
      const key = lastName(node)
      if (assigned && key !== undefined) assigned.keys.add(key)
      else if (assigned && isOfContext(node.object, contexts)) assigned.hasMore = assigned.mayChange = true
    }
  }

  /** Any use of the whole object but reading from it may add keys. */
  #readUse(node: Node, parent: Node, contexts: Set<string>): void {
    const assigned = this.#objectOf(node)
    if (!assigned || parent.type === 'MemberExpression') return
    const is = (other: Node | undefined): boolean => other !== undefined && withoutAssertions(other) === node
    const isMerged = parent.type === 'CallExpression' && lastName(parent.callee) === 'assign' && is(parent.arguments[0])
    const isReplaced = parent.type === 'AssignmentExpression' && is(parent.left)
    const isOurs = isOfContext(node, contexts)
    if (isMerged || (isReplaced && node.type === 'MemberExpression')) {
      const sources =
        parent.type === 'AssignmentExpression' ? [parent.right] : (parent as CallExpression).arguments.slice(1)
      for (const key of sources.flatMap((source) => keysOf(source, lastName(node)!))) {
        if (key !== undefined) assigned.keys.add(key)
        else assigned.hasMore ||= isOurs || isMerged
      }
      assigned.mayChange ||= isOurs && isReplaced && !keepsOwnKeys(parent.right, lastName(node)!)
    } else if (isOurs && assigned !== this.assigned.params) {
      const isAlias = parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier'
      if (isAlias || parent.type === 'CallExpression') assigned.hasMore = assigned.mayChange = true
    }
  }

  #objectOf(node: Node): AssignedKeys | undefined {
    const name = lastName(node)
    return name === 'data' || name === 'state' || name === 'params' ? this.assigned[name] : undefined
  }
}

function mayBeFunction(written: Node | null): boolean {
  const node = written && withoutAssertions(written)
  if (node?.type === 'CallExpression' && lastName(node.callee) === 'asset') return false
  return node !== null && !['Literal', 'TemplateLiteral', 'ObjectExpression', 'ArrayExpression'].includes(node.type)
}

function noKeys(): AssignedKeys {
  return { keys: new Set(), hasMore: false, mayChange: false }
}

function isOfContext(written: Node, contexts: Set<string>): boolean {
  const node = withoutAssertions(written)
  if (node.type !== 'MemberExpression') return false
  const owner = lastName(node.object) ?? ''
  return contexts.has(owner) || owner === 'c'
}

/** The keys of an object literal, with `undefined` for those that cannot be read. Spreading `self` adds none. */
function keysOf(written: Node, self: string): (string | undefined)[] {
  const node = withoutAssertions(written)
  if (node.type !== 'ObjectExpression') return lastName(node) === self ? [] : [undefined]
  return node.properties.flatMap((one) => (one.type === 'SpreadElement' ? keysOf(one.argument, self) : [keyName(one)]))
}

/** Whether an object literal spreads `self`, as in `ctx.data = { ...ctx.data, ...more }`. */
function keepsOwnKeys(written: Node, self: string): boolean {
  const node = withoutAssertions(written)
  if (node.type !== 'ObjectExpression') return false
  return node.properties.some((one) => one.type === 'SpreadElement' && lastName(one.argument) === self)
}

function typeNameOf(node: Node): string | undefined {
  const type =
    'typeAnnotation' in node && node.typeAnnotation?.type === 'TSTypeAnnotation'
      ? node.typeAnnotation.typeAnnotation
      : undefined
  return type?.type === 'TSTypeReference' ? lastName(type.typeName) : undefined
}

function isCreateApp(node: Node | null): boolean {
  if (node?.type === 'AwaitExpression') return isCreateApp(node.argument)
  return node?.type === 'CallExpression' && lastName(node.callee) === 'createApp'
}
