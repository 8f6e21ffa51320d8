// Node's module hooks for the app's own files. On Node 20 they run in a thread of their own, and where Node has
// `registerHooks` they run in the main one. They talk to the loader through a port either way.
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { isMainThread, receiveMessageOnPort, type MessagePort } from 'node:worker_threads'
import { andThen, attempt, type Awaitable } from '../../../support/awaitable.js'
import { isPathImport } from '../../../support/imports.js'
import { TYPESCRIPT_FILE } from '../../../support/packages.js'
import { requirePackage } from '../../../support/require.js'
import { readText, SourceError } from '../../../support/text.js'
import type { CompileOptions } from './compile/options.js'
import { transform, withInlineMap } from './compile/transform.js'
import { COMMONJS_RUNTIME, commonJsModule, jsonModule, jsonNamesModule, needsJsonNames } from './compile/wrappers.js'
import { isLoadable, Resolvers } from './resolvers.js'
import { isCommonJs } from './syntax.js'
import { fileOfUrl, moduleUrl, versionOfUrl } from './urls.js'

/** From the loader to the hooks. */
export type LoaderMessage =
  /** From now on this file is imported at this version, with this text if there is one. */
  | { kind: 'version'; file: string; version: number; text?: string; isImporting: boolean }
  | { kind: 'clear-resolver-cache' }
  | { kind: 'watch' }

/** From the hooks to the loader. */
export type HookMessage =
  | { kind: 'import'; importer: string; file: string; version: number }
  /** Any import of one of the app's ES modules, before it is resolved. */
  | { kind: 'specifier'; importer: string; specifier: string }
  | { kind: 'missing'; importer: string; specifier: string }
  /** The file exists, but could not be read. */
  | { kind: 'unreadable'; file: string }
  /** With `reportsImports`, each of its imports will come as a `specifier`. */
  | { kind: 'text'; file: string; version: number; text: string; reportsImports?: boolean }
  | { kind: 'compiled'; file: string; options: CompileOptions }

interface HookContext {
  parentURL?: string
  conditions?: Iterable<string>
}
interface Resolved {
  url: string
  format?: string | null
  importAttributes?: object
  shortCircuit?: boolean
}
type Next<T> = (specifier: string, context?: HookContext) => Awaitable<T>

const EMPTY_READ_TRIES = 5
const EMPTY_READ_PAUSE_MS = 5
/** The query of the module that exports the keys of a large JSON file. */
const JSON_NAMES = 'json-names'
const NOT_FOUND = ['ERR_MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT', 'ERR_PACKAGE_IMPORT_NOT_DEFINED']
/** The files in `dist/` that these lead to. The app gets this copy of wayfold, even from outside its folder. */
const OWN_FILES = new Map([
  ['wayfold', 'index.js'],
  ['wayfold/register', 'register.js'],
  [COMMONJS_RUNTIME, 'commonjs.js'],
])
const resolvers = new Resolvers()
/** Each of the app's files, with its current version. */
const versions = new Map<string, number>()
const pinnedTexts = new Map<string, string>()
/** The pinned URLs whose import has begun. Their texts stay however many saves come, since the disk may hold half of one. */
const importing = new Set<string>()
/** Who imported each file that is neither code nor JSON. Node's error for one does not say. */
const otherImports = new Map<string, { specifier: string; importer: string }>()
let port: MessagePort
let isWatching = false

export function initialize(data: { port: MessagePort }): void {
  port = data.port
  port.unref()
  // In their own thread, the hooks can load the compiler while the main thread goes on starting.
  if (!isMainThread) setImmediate(() => requirePackage('oxc-transform'))
}

function send(message: HookMessage): void {
  port.postMessage(message)
}

function readMessages(): void {
  for (let received = receiveMessageOnPort(port); received; received = receiveMessageOnPort(port)) {
    const message = received.message as LoaderMessage
    if (message.kind === 'clear-resolver-cache') resolvers.forget()
    else if (message.kind === 'watch') isWatching = true
    else {
      versions.set(message.file, message.version)
      const url = moduleUrl(message.file, message.version)
      if (message.text !== undefined) pinnedTexts.set(url, message.text)
      if (message.isImporting) importing.add(url)
      const previous = moduleUrl(message.file, message.version - 1)
      if (!importing.has(previous)) pinnedTexts.delete(previous)
    }
  }
}

export function resolve(specifier: string, context: HookContext, next: Next<Resolved>): Awaitable<Resolved> {
  readMessages()
  if (isRequire(context)) return next(specifier, context)
  const importer = fileOfUrl(context.parentURL)
  if (!importer || !versions.has(importer)) return resolveForOthers(specifier, importer, context, next)
  const ownFile = OWN_FILES.get(specifier)
  if (ownFile) return { url: new URL(ownFile, import.meta.url).href, shortCircuit: true }

  if (isWatching) send({ kind: 'specifier', importer, specifier })
  const [name, query] = splitQuery(specifier)
  const imported = (file: string): Resolved =>
    appModule(file, importer, needsJsonNames(file, specifier, importer) ? JSON_NAMES : query)
  const file = resolvers.app.resolve(name, importer)
  if (file && isLoadable(file)) return imported(file)
  const resolving = file ? next(pathToFileURL(file).href, context) : resolvePackage(specifier, importer, context, next)
  return andThen(resolving, (found) => {
    const inPackage = fileOfUrl(found.url) ?? ''
    if (inPackage && !isLoadable(inPackage)) otherImports.set(found.url, { specifier, importer })
    // Node cannot load a package's TypeScript, nor its JSON without an attribute.
    return TYPESCRIPT_FILE.test(inPackage) || inPackage.endsWith('.json') ? imported(inPackage) : found
  })
}

/** A package, a built-in module, or a file that is missing. What Node finds comes first. */
function resolvePackage(
  specifier: string,
  importer: string,
  context: HookContext,
  next: Next<Resolved>,
): Awaitable<Resolved> {
  const fromWorkingFolder = { ...context, parentURL: pathToFileURL(path.join(process.cwd(), '_')).href }
  return attempt(
    () => next(specifier, context),
    (error) => {
      if (isPathImport(specifier)) throwMissing(specifier, importer, error)
      const file = resolvers.packages.code(specifier, importer)
      if (file) return next(pathToFileURL(file).href, context)
      // A symlinked file can be outside the app's folder, where the app's packages do not resolve.
      return attempt(
        () => next(specifier, fromWorkingFolder),
        () => throwMissing(specifier, importer, error),
      )
    },
  )
}

/** An import by the loader, a package, a test or a worker's entry. It changes only where Node alone would fail. */
function resolveForOthers(
  specifier: string,
  importer: string | undefined,
  context: HookContext,
  next: Next<Resolved>,
): Awaitable<Resolved> {
  const [name, query] = splitQuery(specifier)
  if (versions.has(name)) return query ? resolved(specifier) : appModule(name)
  // TypeScript that is not ours has a loader already, such as tsx.
  if (importer && TYPESCRIPT_FILE.test(importer)) return next(specifier, context)
  const found = attempt(
    () => next(specifier, context),
    (error) => {
      const isNotFound = NOT_FOUND.includes((error as NodeJS.ErrnoException).code ?? '')
      const file = isNotFound && resolvers.find(name, importer ?? path.join(process.cwd(), '_'))
      if (!file) throw error
      return next(pathToFileURL(file).href, context)
    },
  )
  return andThen(found, (result) => {
    const file = fileOfUrl(result.url) ?? ''
    const hasLoader = result.format === 'module' || result.format === 'commonjs'
    return TYPESCRIPT_FILE.test(file) && (!hasLoader || versions.has(file)) ? appModule(file, undefined, query) : result
  })
}

/** A specifier's path or name, and what follows its `?`. */
function splitQuery(specifier: string): [name: string, query: string] {
  const at = specifier.indexOf('?')
  return [
    fileOfUrl(specifier) ?? (at === -1 ? specifier : specifier.slice(0, at)),
    at === -1 ? '' : specifier.slice(at + 1),
  ]
}

function isRequire({ conditions = [] }: HookContext): boolean {
  return [...conditions].includes('require')
}

/** Makes the file one of the app's, and resolves to its current version. */
function appModule(file: string, importer?: string, query = ''): Resolved {
  const version = versions.get(file) ?? 0
  versions.set(file, version)
  if (importer) send({ kind: 'import', importer, file, version })
  const url = moduleUrl(file, version)
  if (pinnedTexts.has(url)) importing.add(url)
  return resolved(query ? `${url}${version === 0 ? '?' : '&'}${query}` : url)
}

/** Every one of the app's files reaches Node as an ES module, so an import's attributes do not apply. */
function resolved(url: string): Resolved {
  return { url, format: 'module', importAttributes: {}, shortCircuit: true }
}

function throwMissing(specifier: string, importer: string, error: unknown): never {
  send({ kind: 'missing', importer, specifier })
  // The import may be an alias from a tsconfig that cannot be read.
  const cause = isPathImport(specifier) ? undefined : resolvers.app.tsconfigError(importer)
  if (!cause) throw Object.assign(error as Error, { specifier, importer })
  const message = `The import of '${specifier}' finds nothing. ${cause.message}`
  throw new SourceError(message, cause.file, cause.line, cause.code)
}

export function load(url: string, context: HookContext, next: Next<object>): Awaitable<object> {
  const asker = otherImports.get(url)
  if (asker)
    return attempt(
      () => next(url, context),
      (error) => {
        throw Object.assign(error as Error, asker)
      },
    )
  const file = fileOfUrl(url)
  if (!file || !versions.has(file) || isRequire(context)) return next(url, context)
  const text = pinnedTexts.get(url) ?? readSettled(file)
  pinnedTexts.delete(url)
  importing.delete(url)
  const isModule = !file.endsWith('.json') && !isCommonJs(file, text)
  if (isWatching) send({ kind: 'text', file, version: versionOfUrl(url), text, reportsImports: isModule })
  return { format: 'module', source: isModule ? compile(file, text) : wrap(url, file, text), shortCircuit: true }
}

function wrap(url: string, file: string, text: string): string {
  if (!file.endsWith('.json')) return commonJsModule(file, text, resolvers)
  return (url.endsWith(JSON_NAMES) ? jsonNamesModule : jsonModule)(file, text)
}

function compile(file: string, text: string): string {
  const compiled = transform(file, text, resolvers)
  if (isWatching) {
    send({ kind: 'compiled', file, options: compiled.options })
    // The module is outdated when one of these changes, as if it imported them.
    for (const [typeFile, typeText] of compiled.typeFiles) {
      const version = versions.get(typeFile) ?? 0
      send({ kind: 'import', importer: file, file: typeFile, version })
      send({ kind: 'text', file: typeFile, version, text: typeText })
    }
  }
  return withInlineMap(compiled)
}

/** An empty read may have caught a save between its truncation and its write. */
function readSettled(file: string): string {
  try {
    let text = readText(file)
    for (let tries = 0; text === '' && isWatching && tries < EMPTY_READ_TRIES; tries++) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EMPTY_READ_PAUSE_MS)
      text = readText(file)
    }
    return text
  } catch (error) {
    send({ kind: 'unreadable', file })
    throw error
  }
}
