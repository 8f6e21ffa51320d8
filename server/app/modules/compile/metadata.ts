// `emitDecoratorMetadata`. esbuild has none, and oxc's sees one file only: it keeps the import of an interface, and
// takes an imported enum for a class. So the metadata is written into the source, as more decorators.
import type { Class, Decorator, Node, ParamPattern } from 'oxc-parser'
import { indexModule, type Module } from '../../../../conventions/scan/modules/declarations.js'
import { Lookup } from '../../../../conventions/scan/modules/lookup.js'
import { keyName, parseSource, sourceOf } from '../../../../conventions/scan/parse.js'
import { isInNodeModules, TYPESCRIPT_FILE } from '../../../../support/packages.js'
import { readText } from '../../../../support/text.js'
import type { Resolvers } from '../resolvers.js'
import { walk } from '../syntax.js'
import { DesignTypes } from './design-types.js'
import { insertAll, type Insertion } from './insertions.js'
import type { CompileOptions } from './options.js'

interface MetadataContext {
  options: CompileOptions
  resolvers: Resolvers
  /** Receives the app's files that types were read from. */
  typeFiles: Map<string, string>
}

/** A class in an import cycle may not be defined yet, and a global type may have no value at all. */
const HELPERS = `
function __designMetadata(key, value) { return Reflect.metadata?.(key, value) ?? (() => {}) }
function __designClass(read) { try { const value = read(); if (typeof value === 'function') return value } catch {} return Object }
`

/** Many files take their types from the same few, but their trees need not outlive the launch. */
const parsedModules = new Map<string, WeakRef<Module>>()

export function addMetadata(file: string, text: string, context: MetadataContext): string {
  const module = indexModule(parseSource(file, text))
  const insertions: Insertion[] = []
  const lookup = new Lookup((specifier, importer) => openTypes(specifier, importer, context))
  const types = new DesignTypes(lookup, context.options.strictNullChecks, (node) =>
    classExpression(module, node, context.resolvers, insertions),
  )
  walk(module.program, (node) => {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
      insertions.push(...metadataOfClass(module, node, types))
  })
  return insertions.length > 0 ? insertAll(text, insertions) + HELPERS : text
}

function metadataOfClass(module: Module, owner: Class, types: DesignTypes): Insertion[] {
  const members = owner.body.body
  return members.flatMap((member): Insertion[] => {
    if (!('decorators' in member)) return []
    const method = member.type === 'MethodDefinition' ? member : undefined
    const params = method?.value.params.filter((one) => one.type !== 'Identifier' || one.name !== 'this') ?? []
    const isConstructor = method?.kind === 'constructor'
    if (method && !method.value.body) return []
    // Decorators run from the last to the first, and those of parameters first. The metadata must run before them all.
    const last = [...(isConstructor ? owner : member).decorators, ...params.flatMap(decoratorsOf)].at(-1)
    if (!last) return []

    const parameters = [...(owner.typeParameters?.params ?? []), ...(method?.value.typeParameters?.params ?? [])]
    const typeOf = (node: Node | null | undefined): string => types.of({ module, parameters }, node)
    const listOf = (some: ParamPattern[]): string => `[${some.map((one) => typeOf(typeOfParameter(one))).join(', ')}]`
    const entries: Record<string, string> = {}
    if (!method) entries.type = typeOf('typeAnnotation' in member ? member.typeAnnotation : undefined)
    else if (isConstructor) entries.paramtypes = listOf(params)
    else if (method.kind === 'method') {
      const { returnType, async } = method.value
      entries.type = 'Function'
      entries.paramtypes = listOf(params)
      entries.returntype = returnType ? typeOf(returnType) : async ? 'Promise' : 'void 0'
    } else {
      const accessor = (kind: string): typeof method.value | undefined =>
        members.flatMap((one) =>
          one.type === 'MethodDefinition' && one.kind === kind && keyName(one) === keyName(method) ? one.value : [],
        )[0]
      const setterParams = accessor('set')?.params ?? []
      entries.type = typeOf((setterParams[0] && typeOfParameter(setterParams[0])) ?? accessor('get')?.returnType)
      entries.paramtypes = listOf(setterParams)
    }
    const decorators = Object.entries(entries).map(([key, value]) => ` @(__designMetadata("design:${key}", ${value})) `)
    return [[last.end, decorators.join('')]]
  })
}

function decoratorsOf(parameter: ParamPattern): Decorator[] {
  return parameter.decorators ?? []
}

function typeOfParameter(parameter: Node): Node | undefined {
  if (parameter.type === 'TSParameterProperty') return typeOfParameter(parameter.parameter)
  if (parameter.type === 'AssignmentPattern') return typeOfParameter(parameter.left)
  const type = (parameter as { typeAnnotation?: { typeAnnotation: Node } | null }).typeAnnotation?.typeAnnotation
  if (parameter.type !== 'RestElement') return type
  if (type?.type === 'TSArrayType') return type.elementType
  return type?.type === 'TSTypeReference' ? type.typeArguments?.params[0] : undefined
}

/**
 * The code that reads a class by its type's name. An imported one is read from a namespace import of its own, which
 * links even if the name turns out to be only a type.
 */
function classExpression(module: Module, name: Node, resolvers: Resolvers, insertions: Insertion[]): string {
  const [root = '', ...rest] = sourceOf(module, name).replaceAll(' ', '').split('.')
  const statement = module.program.body
    .filter((one) => one.type === 'ImportDeclaration')
    .find(({ specifiers }) => specifiers.some(({ local }) => local.name === root))
  if (!statement) return `__designClass(() => ${[root, ...rest].join('.')})`

  const specifier = statement.specifiers.find(({ local }) => local.name === root)!
  if (statement.importKind === 'type' || ('importKind' in specifier && specifier.importKind === 'type'))
    return 'Function'
  const { from, name: imported } = module.imports.get(root)!
  if (!resolvers.canLoad(from, module.file)) return 'Object'
  const namespace = `__designImport${statement.start}`
  const twin = `;import * as ${namespace} from ${JSON.stringify(from)};`
  if (!insertions.some(([, text]) => text === twin)) insertions.push([statement.end, twin])
  const keys = [...(imported === '*' ? [] : [imported]), ...rest].map((key) => `?.[${JSON.stringify(key)}]`).join('')
  // What a CommonJS module exports may be found only on its default export.
  return `__designClass(() => ${namespace}${keys} ?? ${namespace}.default${keys})`
}

function openTypes(specifier: string, importer: Module, { resolvers, typeFiles }: MetadataContext): Module | undefined {
  const own = resolvers.app.resolve(specifier, importer.file)
  const file = own && TYPESCRIPT_FILE.test(own) ? own : resolvers.packages.types(specifier, importer.file)
  if (!file || !TYPESCRIPT_FILE.test(file)) return undefined
  try {
    const text = typeFiles.get(file) ?? readText(file)
    if (!isInNodeModules(file)) typeFiles.set(file, text)
    const known = parsedModules.get(file)?.deref()
    const module = known?.text === text ? known : indexModule(parseSource(file, text))
    parsedModules.set(file, new WeakRef(module))
    return module
  } catch (error) {
    // The app does not depend on a package's declarations being readable.
    if (isInNodeModules(file)) return undefined
    throw error
  }
}
