// Node's module hooks for the app's own files. On Node 20 they run in a thread of their own, and where Node has
// `registerHooks` they run in the main one. They talk to the loader through a port either way.
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { isMainThread, receiveMessageOnPort, type MessagePort } from 'node:worker_threads'
import { attempt, type Awaitable } from '../../../support/awaitable.js'
import { ImportResolver, isPathImport } from '../../../support/imports.js'
import { readText, SourceError } from '../../../support/text.js'
import { transform } from './transform.js'
import { fileOfUrl, moduleUrl, versionOfUrl } from './urls.js'

/** From the loader to the hooks. */
export type LoaderMessage =
  /** From now on this file is imported at this version, with this text if there is one. */
  | { kind: 'version'; file: string; version: number; text?: string }
  | { kind: 'clear-resolver-cache' }
  | { kind: 'watch' }

/** From the hooks to the loader. */
export type HookMessage =
  | { kind: 'import'; importer: string; file: string; version: number }
  | { kind: 'missing'; importer: string; file?: string }
  /** The file exists, but could not be read. */
  | { kind: 'unreadable'; file: string }
  | { kind: 'text'; file: string; version: number; text: string }

interface HookContext {
  parentURL?: string
}
type Next = (specifier: string, context?: HookContext) => Awaitable<object>

const EMPTY_READ_TRIES = 5
const EMPTY_READ_PAUSE_MS = 5
const resolver = new ImportResolver()
/** Each of the app's files, with its current version. */
const versions = new Map<string, number>()
const pinnedTexts = new Map<string, string>()
let port: MessagePort
let packageUrl: string
let isWatching = false

export function initialize(data: { port: MessagePort; packageUrl: string }): void {
  port = data.port
  packageUrl = data.packageUrl
  port.unref()
  // In their own thread, the hooks can load the compiler while the main thread goes on starting.
  if (!isMainThread) setImmediate(() => transform('warm-up.ts', 'export default class {}', resolver))
}

function send(message: HookMessage): void {
  port.postMessage(message)
}

function readMessages(): void {
  for (let received = receiveMessageOnPort(port); received; received = receiveMessageOnPort(port)) {
    const message = received.message as LoaderMessage
    if (message.kind === 'clear-resolver-cache') resolver.forget()
    else if (message.kind === 'watch') isWatching = true
    else {
      versions.set(message.file, message.version)
      if (message.text !== undefined) pinnedTexts.set(moduleUrl(message.file, message.version), message.text)
      // An import of the previous version may still be in flight, but none of an older one.
      if (message.version >= 2) pinnedTexts.delete(moduleUrl(message.file, message.version - 2))
    }
  }
}

export function resolve(specifier: string, context: HookContext, next: Next): Awaitable<object> {
  readMessages()
  const importer = fileOfUrl(context.parentURL)
  const named = fileOfUrl(specifier)
  const fromApp = importer !== undefined && versions.has(importer) && !isRequire(context)
  if (!fromApp)
    return named && versions.has(named) && !isRequire(context) ? resolved(specifier) : next(specifier, context)
  // One copy of the package, even for a symlinked file outside the app's folder.
  if (specifier === 'wayfold') return { url: packageUrl, shortCircuit: true }

  const file = resolver.resolve(named ?? specifier, importer)
  if (!file) return resolveOutside(specifier, importer, context, next)
  if (!/\.(m?[jt]s|json)$/.test(file)) return next(pathToFileURL(file).href, context)
  const version = versions.get(file) ?? 0
  versions.set(file, version)
  send({ kind: 'import', importer, file, version })
  return resolved(moduleUrl(file, version))
}

/** A package, a built-in module, or a file that is missing. */
function resolveOutside(specifier: string, importer: string, context: HookContext, next: Next): Awaitable<object> {
  const fromWorkingFolder = { ...context, parentURL: pathToFileURL(path.join(process.cwd(), '_')).href }
  return attempt(
    () => next(specifier, context),
    (error) => {
      if (isPathImport(specifier)) throwMissing(specifier, importer, error)
      // A symlinked file can be outside the app's folder, where the app's packages do not resolve.
      return attempt(
        () => next(specifier, fromWorkingFolder),
        () => throwMissing(specifier, importer, error),
      )
    },
  )
}

function isRequire(context: HookContext): boolean {
  return [...((context as { conditions?: Iterable<string> }).conditions ?? [])].includes('require')
}

function resolved(url: string): object {
  const isJson = /\.json(\?|$)/.test(url)
  return {
    url,
    format: isJson ? 'json' : 'module',
    importAttributes: isJson ? { type: 'json' } : {},
    shortCircuit: true,
  }
}

function throwMissing(specifier: string, importer: string, error: unknown): never {
  send({
    kind: 'missing',
    importer,
    file: isPathImport(specifier) ? path.resolve(path.dirname(importer), specifier) : undefined,
  })
  // The import may be an alias from a tsconfig that cannot be read.
  const cause = isPathImport(specifier) ? undefined : resolver.tsconfigError(importer)
  if (cause)
    throw new SourceError(
      `The import of '${specifier}' finds nothing. ${cause.message}`,
      cause.file,
      cause.line,
      cause.code,
    )
  throw Object.assign(error as Error, { specifier, importer })
}

export function load(url: string, context: HookContext, next: Next): Awaitable<object> {
  const file = fileOfUrl(url)
  if (!file || !versions.has(file) || isRequire(context)) return next(url, context)
  const text = pinnedTexts.get(url) ?? readSettled(file)
  pinnedTexts.delete(url)
  if (isWatching) send({ kind: 'text', file, version: versionOfUrl(url), text })
  if (file.endsWith('.json')) return { format: 'json', source: validateJson(file, text), shortCircuit: true }
  if (isCommonJs(file, text)) return next(url, { ...context, format: 'commonjs' } as HookContext)
  return { format: 'module', source: transform(file, text, resolver), shortCircuit: true }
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

function validateJson(file: string, text: string): string {
  try {
    JSON.parse(text)
    return text
  } catch (error) {
    const position = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? 0)
    throw new SourceError((error as Error).message, file, text.slice(0, position).split('\n').length, 'syntax-error')
  }
}

/** Generated clients, such as an ORM's, are often CommonJS inside the app's folder. */
function isCommonJs(file: string, text: string): boolean {
  return (
    file.endsWith('.js') &&
    /\bmodule\.exports\b|^exports\./m.test(text) &&
    !/^\s*(import\s*[\w{*'"]|export\s)/m.test(text)
  )
}
