// Works out what a route responds with: from its response schema, else its written return type, else the compiler.
import type { Node } from 'oxc-parser'
import type { Module } from '../../../conventions/scan/modules/declarations.js'
import { returnsOf, writtenReturnType, type OtherResponse, type Returned } from '../../../conventions/scan/returns.js'
import { isCallable, RouteCodeFinder, type RouteCode } from '../../../conventions/scan/route-code.js'
import { findSchemaValue, type SchemaValue } from '../../../conventions/scan/schema-values.js'
import { readSchema } from '../../../conventions/scan/signatures.js'
import { TypeReader } from '../../../conventions/schema/from-typescript/reader.js'
import { branchesOf, unionOf, type Schema } from '../../../conventions/schema/schema.js'
import { actionOf, streamOf, type Route } from '../../../conventions/table/route.js'
import { relativeName } from '../../../support/paths.js'
import { isPlainObject } from '../../../support/values.js'
import { kindOf } from '../../../views/kinds.js'
import type { StandardSchema } from '../../api/schema.js'
import { responseSchemaOf, validateNothing } from '../../response/response-schema.js'
import { importSchemaValue } from '../link/inferred-schemas.js'
import { collectProblems } from '../project.js'
import type { AppSnapshot } from '../snapshot.js'
import { Components } from './components.js'
import { describeStandardSchema } from './standard-schemas.js'

/** What a route responds with when it succeeds. */
export interface Outcome {
  /** Missing if it never responds with JSON. */
  json?: Schema
  mayBeEmpty?: boolean
  others?: OtherResponse[]
  /** Says why the JSON is not described, and the fix. */
  whyUnknown?: string
}

/** A route's code, with what it returns where that can be seen. */
export interface Source extends RouteCode {
  returns: Returned[]
}

/** Stands for a `z.infer` in a written type, until its schema has been imported. */
const INFERRED = 'x-inferred'

export class Outcomes {
  readonly #finder: RouteCodeFinder

  constructor(
    private readonly snapshot: AppSnapshot,
    private readonly components: Components,
  ) {
    this.#finder = new RouteCodeFinder(snapshot.project.scanner.files)
  }

  sourceOf(route: Route): Source | undefined {
    const action = actionOf(route)
    const { file, keys = [] } = route.location
    if (!action && route.target.kind !== 'function') return undefined
    const code = action
      ? this.#finder.action(action.controller.file, action.method.name)
      : this.#finder.function(file, keys, route.verb)
    if (!code || !isCallable(code.node)) return code && { ...code, returns: [] }
    const [first] = code.node.params
    const contextName = action
      ? action.inputs.find(({ kind }) => kind === 'context')?.parameter.name
      : first?.type === 'Identifier' && first.name
    const returns = returnsOf(code.module, code.node, contextName || 'ctx')
    // Beside `ctx.json()`, the other values of an action with a template are that template's data.
    const isPage = route.template !== undefined && callsJson(returns)
    return { ...code, returns: returns.map((one) => (isPage && one.kind === 'value' ? { kind: 'view' } : one)) }
  }

  /**
   * Gives `undefined` for a route that does not belong in the document, and an outcome with `needsCompiler` for one
   * whose return type is not written out in the app's own files.
   */
  async of(route: Route, source: Source | undefined): Promise<(Outcome & { needsCompiler?: true }) | undefined> {
    const stream = streamOf(route)
    if (stream === 'events' || stream === 'websocket') return {}
    const action = actionOf(route)
    const schema = action && responseSchemaOf(route, await this.snapshot.linker.controller(action.controller))
    if (schema) return this.#ofSchema(schema)

    if (route.template && !(source && (await this.#bypassesTemplate(source)))) {
      if (kindOf(route.template.name).name !== 'json') return stream && { others: ['view'] }
      return { json: {}, whyUnknown: `Its JSON comes from a template. Describe it with schemas.response.` }
    }
    if (!action && route.target.kind !== 'function') return undefined
    if (!source) {
      const whyUnknown = 'Its function is not written out in the routes file. Describe it in meta.openapi.responses.'
      return { json: {}, whyUnknown }
    }
    const visible = ofVisibleReturns(source.returns)
    const outcome = visible ?? (await this.#ofWrittenType(source, this.components))
    const isOnlyOther = outcome?.others?.length && (visible || (!outcome.json && !outcome.mayBeEmpty))
    if (action && !stream && isOnlyOther) return undefined
    return outcome && !outcome.whyUnknown ? outcome : { json: {}, ...outcome, needsCompiler: true }
  }

  /** Whether only the compiler can tell if an action with a template returns a list. */
  async mayReturnList(route: Route, source: Source): Promise<boolean> {
    const isOpen = (one: Returned): boolean => one.kind === 'value' && one.node.type !== 'ObjectExpression'
    if (!route.template || !source.returns.some(isOpen)) return false
    const written = await this.#ofWrittenType(source, new Components())
    return !written || written.whyUnknown !== undefined || listsOf(written) !== undefined
  }

  /** With a template, an action still responds with JSON if it says so, or returns a list: data must be an object. */
  async #bypassesTemplate(source: Source): Promise<boolean> {
    // A page's types must not end up in the document's components.
    const components = new Components()
    const json = (await this.#ofWrittenType(source, components))?.json
    return callsJson(source.returns) || (json !== undefined && components.resolve(json).type === 'array')
  }

  async #ofSchema(schema: StandardSchema): Promise<Outcome> {
    const described = describeStandardSchema(schema, 'output')
    // JSON Schema cannot say that a schema allows `undefined`, so the schema is tried. Its own code may throw for that.
    const empty = await (async () => validateNothing(schema))().catch(() => undefined)
    const mayBeEmpty = empty !== undefined && !empty.issues && (empty.value ?? undefined) === undefined
    if (typeof described === 'string') return { json: {}, mayBeEmpty, whyUnknown: `Its schemas.response ${described}` }
    return { json: described, mayBeEmpty }
  }

  async #ofWrittenType({ module, node }: Source, components: Components): Promise<Outcome | undefined> {
    const type = isCallable(node) ? writtenReturnType(module, node) : undefined
    if (!type) return undefined
    if (type.type === 'TSVoidKeyword' || type.type === 'TSUndefinedKeyword') return { mayBeEmpty: true }
    const { lookup } = this.#finder
    const values: SchemaValue[] = []
    const readInferred = (from: Module, inner: Node): Schema | undefined => {
      const value = findSchemaValue(lookup, from, inner)
      const mark = value && { 'x-type': INFERRED, [INFERRED]: values.push(value) - 1, 'x-optional': value.optional }
      return mark as Schema | undefined
    }
    const { schema, unreadable } = readSchema(() => new TypeReader(lookup, readInferred).type(module, type))
    if (!schema) return { json: {}, whyUnknown: `Its return type cannot be read: ${unreadable}.` }

    const described: Schema[] = []
    for (const value of values) {
      const one = await this.#describeValue(value)
      if (typeof one === 'string')
        return { json: {}, whyUnknown: `Its return type comes from ${value.text}, which ${one}` }
      described.push(one)
    }
    const published = described.map((one) => components.publish(one, 'output'))
    return ofReturnedSchema(withInferred(schema, published) as Schema)
  }

  async #describeValue(value: SchemaValue): Promise<Schema | string> {
    const { project } = this.snapshot
    const schema = await collectProblems([], () => importSchemaValue(project, value))
    if (typeof schema === 'object' || typeof schema === 'function') return describeStandardSchema(schema, 'output')
    const file = relativeName(project.root, value.file)
    if (schema === 'not-exported') return `is not exported. Export it from ${file}.`
    return `cannot be imported from ${file} as a Standard Schema.`
  }
}

/** Of what an action with a template returns, the lists are JSON, and objects and nothing render the template. */
export function listsOf({ json, mayBeEmpty, others = [] }: Outcome): Outcome | undefined {
  const branches = json ? branchesOf(json) : []
  const lists = branches.filter(({ type }) => type === 'array')
  if (lists.length === 0) return undefined
  const rendersToo = mayBeEmpty || lists.length < branches.length
  return { json: { ...unionOf(lists), $defs: json!.$defs }, others: rendersToo ? [...others, 'view'] : others }
}

function callsJson(returns: Returned[]): boolean {
  return returns.some(({ kind }) => kind === 'json')
}

/** Where no `return` has a value that could be JSON. */
function ofVisibleReturns(returns: Returned[]): Outcome | undefined {
  const others = returns.flatMap(({ kind }) => (kind === 'json' || kind === 'value' || kind === 'nothing' ? [] : kind))
  if (others.length === 0 || returns.some((returned) => 'node' in returned)) return undefined
  return { others, mayBeEmpty: others.length < returns.length }
}

function withInferred(node: unknown, published: Schema[]): unknown {
  if (Array.isArray(node)) return node.map((item) => withInferred(item, published))
  if (!isPlainObject(node)) return node
  const { [INFERRED]: index, ...own } = node
  if (typeof index === 'number') return { ...published[index], ...own, 'x-type': undefined }
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, withInferred(value, published)]))
}

/** A returned string is sent as text, and `null` as no content. A date is a string only once it is JSON. */
function ofReturnedSchema(schema: Schema): Outcome {
  const branches = branchesOf(schema).flatMap(branchesOf)
  const isText = (branch: Schema): boolean => branch.type === 'string' && !branch['x-type']
  const json = branches.filter((branch) => branch.type !== 'null' && !isText(branch))
  const [only] = json
  return {
    json: only && { ...(json.length === 1 ? only : unionOf(json)), $defs: schema.$defs },
    mayBeEmpty: schema['x-optional'] || branches.some(({ type }) => type === 'null'),
    others: branches.some(isText) ? ['text'] : [],
  }
}
