// A new Fastify instance loses what its plugins keep in memory, such as sessions. So when a module that the config
// imports is replaced, the config's source is read to see whether setup() can have used that module.
import type { Node } from 'oxc-parser'
import { readOrReport } from '../../../conventions/problems.js'
import { indexModule, type Module } from '../../../conventions/scan/modules/declarations.js'
import { keyName, parseSource, withoutAssertions } from '../../../conventions/scan/parse.js'
import { hasDisposers } from '../../app/modules/dispose.js'
import { moduleLoader } from '../../app/modules/loader.js'
import { isVariable, stringOf, walk } from '../../app/modules/syntax.js'

/** The settings that each request takes from its snapshot, and that the Fastify instance has no part in. */
export const REQUEST_SETTINGS = [
  'bindings',
  'conditions',
  'matchers',
  'results',
  'create',
  'engines',
  'nunjucks',
  'settings',
] as const

/** What some code refers to: top-level names, and the specifiers of its `import()`s, `undefined` for a computed one. */
interface Uses {
  names: Set<string>
  specifiers: (string | undefined)[]
  hasThis: boolean
}

/** Whether the config uses one of the `replaced` modules outside its `REQUEST_SETTINGS`. In doubt, it does. */
export function isSetupAffected(configFile: string, text: string, replaced: Set<string>): boolean {
  const module = readOrReport([], () => indexModule(parseSource(configFile, text)))
  const object = module && configObject(module, module.declarations.get(localOfDefault(module))?.[0])
  if (!module || object?.type !== 'ObjectExpression' || hasDisposers(configFile)) return true

  const perRequest: Node[] = object.properties.filter(
    (one) => one.type === 'Property' && REQUEST_SETTINGS.some((name) => name === keyName(one)),
  )
  const ofRequests = usesOf(module, perRequest, [])
  const own = [...ofRequests.names].flatMap((name) => module.declarations.get(name) ?? [])
  const ofSetup = usesOf(module, [module.program], [...perRequest, ...own])
  // The config runs again, so a variable that both sides use would become two.
  const destructured = usesOf(module, destructuringPatterns(module), []).names
  const isShared = (name: string): boolean =>
    ofRequests.names.has(name) &&
    (module.declarations.get(name)?.some((node) => !isFunction(node)) ?? destructured.has(name))
  if (ofSetup.hasThis || [...ofSetup.names].some(isShared)) return true

  const { resolvers } = moduleLoader()
  const specifiers = [
    ...ofSetup.specifiers,
    ...[...ofSetup.names].flatMap((name) => module.imports.get(name)?.from ?? []),
  ]
  return specifiers.some((one) => one === undefined || replaced.has(resolvers.find(one, configFile) ?? ''))
}

function localOfDefault({ exports }: Module): string {
  const entry = exports.get('default')
  return entry && 'local' in entry ? entry.local : ''
}

function configObject(module: Module, node: Node | null | undefined): Node | undefined {
  const value = node && withoutAssertions(node)
  if (value?.type === 'VariableDeclarator') return configObject(module, value.init)
  if (value?.type !== 'CallExpression') return value ?? undefined
  const callee = value.callee.type === 'Identifier' ? module.imports.get(value.callee.name) : undefined
  return callee?.name === 'defineConfig' ? configObject(module, value.arguments[0]) : undefined
}

/** The top-level `const { a } = ...`, whose names are not among a module's `declarations`. */
function destructuringPatterns({ program }: Module): Node[] {
  return program.body
    .map((node) => (node.type === 'ExportNamedDeclaration' ? node.declaration : node))
    .flatMap((node) => (node?.type === 'VariableDeclaration' ? node.declarations.map(({ id }) => id) : []))
    .filter(({ type }) => type !== 'Identifier')
}

/** A function holds no state of its own. The variables that it uses are judged by themselves. */
function isFunction(node: Node): boolean {
  return (
    node.type === 'FunctionDeclaration' ||
    (node.type === 'VariableDeclarator' && node.init?.type === 'ArrowFunctionExpression')
  )
}

/** Follows the top-level declarations that the code names. Only a named one of `skipped` is entered. */
function usesOf(module: Module, roots: Node[], skipped: Node[]): Uses {
  const uses: Uses = { names: new Set(), specifiers: [], hasThis: false }
  const pending = [...roots]
  for (const root of pending) {
    walk(root, (node, parent) => {
      if ((node !== root && skipped.includes(node)) || isOnlyType(node)) return false
      if (node.type === 'ImportDeclaration') {
        if (node.specifiers.length === 0) uses.specifiers.push(node.source.value)
        return false
      }
      if (node.type === 'ImportExpression') uses.specifiers.push(stringOf(node.source))
      if (node.type === 'ThisExpression') uses.hasThis = true
      if (node.type !== 'Identifier' || !isVariable(node, parent) || uses.names.has(node.name)) return true
      uses.names.add(node.name)
      pending.push(...(module.declarations.get(node.name) ?? []))
      return true
    })
  }
  return uses
}

function isOnlyType(node: Node): boolean {
  const types = ['TSTypeAnnotation', 'TSTypeReference', 'TSInterfaceDeclaration', 'TSTypeAliasDeclaration']
  return types.includes(node.type) || ('declare' in node && node.declare === true)
}
