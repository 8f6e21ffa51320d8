import { getOrMake } from '../../../support/values.js'
import { fileOfUrl, versionOfUrl } from './urls.js'

type Disposer = () => unknown

const disposers = new Map<string, Disposer[]>()
const currentVersions = new Map<string, number>()

function callSites(): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  try {
    Error.stackTraceLimit = Infinity
    Error.prepareStackTrace = (_error, sites) => sites
    return new Error().stack as unknown as NodeJS.CallSite[]
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit })
  }
}

/**
 * Runs `dispose` when the module that is loading gets replaced in `dev`, and when the server stops. Use it to close
 * what the module opened: a timer, a connection, a listener.
 *
 * @example
 * const timer = setInterval(refreshRates, 60_000)
 * onDispose(() => clearInterval(timer))
 */
export function onDispose(dispose: () => unknown): void {
  if (typeof dispose !== 'function') throw new TypeError('onDispose needs a function.')
  // The caller may be a helper in another file. The loading module is the outermost one before Node's own loader.
  const names = callSites().map((site) => site.getFileName() ?? '')
  const loader = names.findIndex((name) => name.startsWith('node:internal/modules/'))
  const url = names.slice(0, loader === -1 ? undefined : loader).findLast((name) => name.startsWith('file:'))
  const file = fileOfUrl(url) ?? ''
  // A save can replace a module while it is still loading, and nothing would dispose of it later.
  if (url && versionOfUrl(url) < (currentVersions.get(file) ?? 0)) setImmediate(dispose)
  else getOrMake(disposers, file, () => []).push(dispose)
}

export function setCurrentVersion(file: string, version: number): void {
  currentVersions.set(file, version)
}

export function hasDisposers(file: string): boolean {
  return disposers.has(file)
}

/** Disposes of these modules, or of all, the last loaded first. One failure does not stop the others. */
export async function disposeModules(files: Set<string> | undefined, onError: (error: unknown) => void): Promise<void> {
  for (const [file, own] of [...disposers].reverse()) {
    if (files && !files.has(file)) continue
    disposers.delete(file)
    for (const dispose of own.reverse()) await Promise.resolve().then(dispose).catch(onError)
  }
}
