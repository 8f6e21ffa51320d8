import path from 'node:path'
import { isFatal, readOrReport } from '../../../conventions/problems.js'
import type { Scanner } from '../../../conventions/scan/scanner.js'
import { findSource, isFile, SOURCE_FILE } from '../../../support/paths.js'
import { parseEnvText } from '../../app/config/env-file.js'
import { moduleLoader } from '../../app/modules/loader.js'
import type { AppSnapshot } from '../../app/snapshot.js'
import type { Changes } from '../watch/changes.js'
import { readersOf } from '../watch/included.js'
import { unlisted } from '../watch/listings.js'
import { envFileOf, PACKAGE_FILE } from '../watch/used-files.js'
import type { ModuleTracker } from './module-tracker.js'
import { isSetupAffected } from './setup-imports.js'

/** What a set of changes has made out of date. */
export interface Outdated {
  /** The files that the app uses and that were edited, added or removed. */
  files: Set<string>
  /** The modules that must be imported again. */
  modules: Set<string>
  table: boolean
  settings: boolean
  /** The Fastify instance, so that `setup()` must run again. */
  server: boolean
}

const USE_OF_ENV = /\benv\b(?:\??\.(\w+)|\[['"](\w+)['"]\])?/g

/** Updates the scanner and the loader. The route table is outdated only if a change can affect it. */
export function invalidate(
  snapshot: AppSnapshot,
  changes: Changes,
  included: string[],
  modules: ModuleTracker,
): Outdated {
  const { scanner } = snapshot.project
  const { texts } = scanner.files
  const envFile = envFileOf(snapshot)
  const envBefore = texts.get(envFile)
  const isReshaped = changes.reshaped.length > 0

  const entries = changedEntries(snapshot)
  const files = new Set([...changes.edited.keys(), ...changes.removed, ...relisted(scanner, changes), ...included])
  for (const file of Object.values(entries).flat()) files.add(file)
  const scansDiffer = updateScanner(scanner, changes)

  const stale = [...files, ...(isReshaped ? withChangedImports(changes, modules) : [])]
  stale.push(...readersOf(included, snapshot))
  // A tsconfig can extend a JSON file of any name.
  if (changes.reshaped.some((file) => file.endsWith('.json'))) stale.push(...modules.withChangedOptions())
  if (files.has(envFile)) {
    const envNow = isFile(envFile) ? readOrReport([], () => scanner.files.text(envFile)) : ''
    stale.push(...readersOfEnv(texts, envBefore, envNow))
  }
  // Any save is a reason to try again what failed, since the cause may lie outside the files.
  const retries = files.size > 0 || changes.reshaped.some((file) => PACKAGE_FILE.test(file))
  const replaced = modules.replace(retries ? [...stale, ...modules.failed()] : stale)

  const isChanged = (file: string | undefined): boolean => file !== undefined && (files.has(file) || replaced.has(file))
  const settings =
    [envFile, snapshot.settings.file, ...entries.config].some(isChanged) ||
    (retries && snapshot.settings.problems.some(isFatal))
  const config = snapshot.settings.file
  const server =
    settings &&
    (!config ||
      [envFile, config, ...entries.config].some((file) => stale.includes(file)) ||
      isSetupAffected(config, texts.get(config) ?? '', replaced))
  const table =
    settings ||
    scansDiffer ||
    [...snapshot.table.routesFiles, ...entries.routes].some(isChanged) ||
    // An edit can move a problem's line, and a new file or folder can fix it.
    snapshot.table.problems.some((problem) => files.has(problem.file) || (isReshaped && isFatal(problem)))
  return { files, modules: replaced, table, settings, server }
}

/** The config, routes and .env files that were added, or replaced by one with another extension. */
function changedEntries(snapshot: AppSnapshot): Record<'config' | 'routes' | 'env', string[]> {
  const { project, settings, table } = snapshot
  const config = findSource(path.join(project.root, 'wayfold.config'))
  const routes = table.blocks.flatMap(({ dir }) => (dir && findSource(path.join(dir, 'routes'))) || [])
  const envFile = envFileOf(snapshot)
  const isEnvKnown = project.scanner.files.texts.has(envFile) || settings.problems.some(({ file }) => file === envFile)
  return {
    config: config === settings.file ? [] : [config ?? settings.file!],
    routes: [...without(routes, table.routesFiles), ...without(table.routesFiles, routes)],
    env: !isEnvKnown && isFile(envFile) ? [envFile] : [],
  }
}

/** The scanned files that were added or removed, and the symlinks whose target changed. */
function relisted(scanner: Scanner, { listings }: Changes): string[] {
  const added = [...listings].flatMap(([folder, listing]) => {
    const before = new Map(scanner.files.list(folder).files.map(({ file, real }) => [file, real]))
    return listing.files.filter(({ file, real }) => before.get(file) !== real).map(({ file }) => file)
  })
  return [...added, ...unlisted(scanner.files.listings, listings)]
}

/** Returns whether the route table could now differ. */
export function updateScanner(scanner: Scanner, { edited, removed, reshaped, listings }: Changes): boolean {
  for (const [folder, listing] of listings) scanner.files.listings.set(folder, listing)
  for (const [file, text] of edited) {
    if (text === undefined) scanner.files.texts.delete(file)
    else scanner.files.texts.set(file, text)
  }
  const redirected = reshaped.length > 0 ? scanner.resolutions.redirected() : []
  for (const file of removed) {
    scanner.files.texts.delete(file)
    scanner.forget(file)
  }
  const differing = [...edited.keys(), ...redirected].filter((file) => scanner.rescan(file))
  return listings.size + removed.length + differing.length > 0
}

/** The loaded modules with an import that may now resolve to another file, or to a newly installed package. */
function withChangedImports({ reshaped }: Changes, modules: ModuleTracker): string[] {
  moduleLoader().clearResolverCache()
  const packagesChanged = reshaped.some((file) => PACKAGE_FILE.test(file))
  return [...modules.resolutions.redirected(), ...(packagesChanged ? modules.withMissingImports() : [])]
}

/** The modules that could have read a changed variable while they loaded. */
function readersOfEnv(texts: Map<string, string>, before = '', after = ''): string[] {
  const old = parseEnvText(before)
  const now = parseEnvText(after)
  const changed = Object.keys({ ...old, ...now }).filter((name) => old[name] !== now[name])
  if (changed.length === 0) return []
  const mayBeChanged = ([, dotted, quoted]: RegExpMatchArray): boolean => {
    const name = dotted ?? quoted
    return name === undefined || changed.includes(name)
  }
  return sourcesWhere(texts, (text) => /\bprocess\b/.test(text) && [...text.matchAll(USE_OF_ENV)].some(mayBeChanged))
}

function sourcesWhere(texts: Map<string, string>, matches: (text: string) => boolean): string[] {
  return [...texts].filter(([file, text]) => SOURCE_FILE.test(file) && matches(text)).map(([file]) => file)
}

function without(files: string[], others: string[]): string[] {
  return files.filter((file) => !others.includes(file))
}
