import path from 'node:path'
import { readOrReport } from '../../conventions/problems.js'
import { parseSource } from '../../conventions/source/parse.js'
import { findSource, isFile } from '../../support/paths.js'
import { parseEnvText } from '../config/env-file.js'
import { moduleLoader } from '../modules/loader.js'
import type { Site } from '../site.js'
import type { Changes } from './changes.js'

/** What a set of changes has made out of date. */
export interface Outdated {
  /** The changed files that the app uses. */
  files: string[]
  modules: Set<string>
  table: boolean
  settings: boolean
  /** A module has a syntax error, which may only mean that its save is not over. */
  unparsable: boolean
}

const SOURCE = /\.m?[jt]s$/

/** The loaded modules that could have read a changed variable while they loaded. */
function readersOfEnv(texts: Map<string, string>, before = '', after = ''): string[] {
  const [old, now] = [parseEnvText(before), parseEnvText(after)]
  const changed = Object.keys({ ...old, ...now }).filter((name) => old[name] !== now[name])
  const reads = (text: string): boolean =>
    /\bprocess\b/.test(text) &&
    [...text.matchAll(/\benv\b(?:\??\.(\w+))?/g)].some(([, name]) => name === undefined || changed.includes(name))
  return changed.length === 0
    ? []
    : [...texts].flatMap(([file, text]) => (SOURCE.test(file) && reads(text) ? [file] : []))
}

function parses(file: string, text: string | undefined): boolean {
  try {
    return !SOURCE.test(file) || parseSource(file, text ?? '') !== undefined
  } catch {
    return false
  }
}

/** Brings the scanner and the loader up to date. An edit that leaves a file's routes as they are costs only that file. */
export function invalidate(
  { project, settings, table }: Site,
  { edited, removed, unknown, listings }: Changes,
): Outdated {
  const { scanner, root } = project
  const { texts } = scanner.files
  const loader = moduleLoader()
  const envFile = path.join(root, '.env')
  const envBefore = texts.get(envFile)
  const files = [...edited.keys(), ...removed]
  const stale = [...files, ...unknown]
  let rebuilds = listings.size > 0 || removed.length > 0

  for (const [file, text] of edited) {
    if (text === undefined) texts.delete(file)
    else texts.set(file, text)
  }
  for (const file of removed) {
    texts.delete(file)
    scanner.forget(file)
  }
  for (const [folder, listing] of listings) {
    const before = scanner.files.list(folder).paths
    files.push(...listing.files.filter(({ file }) => !before.has(file)).map(({ file }) => file))
    scanner.files.listings.set(folder, listing)
  }
  if (unknown.length + removed.length > 0) {
    loader.takeReports()
    loader.forgetImports()
    stale.push(...loader.withMissingImports)
    rebuilds = scanner.forgetImports() || rebuilds
  }
  for (const file of edited.keys()) rebuilds = scanner.rescan(file) || rebuilds
  for (const file of unknown) {
    if (isFile(file)) rebuilds = scanner.rescan(file) || rebuilds
    else scanner.forget(file)
  }

  const envIsNew = unknown.length > 0 && envBefore === undefined && isFile(envFile)
  const envChanged = envIsNew || files.includes(envFile)
  if (envChanged)
    stale.push(
      ...readersOfEnv(texts, envBefore, isFile(envFile) ? readOrReport([], () => scanner.files.text(envFile)) : ''),
    )
  // How imports resolve and how decorators compile is written in these.
  if (unknown.some((file) => path.basename(file) === 'tsconfig.json'))
    stale.push(...[...texts].flatMap(([file, text]) => (/^\s*@\w/m.test(text) ? [file] : [])))
  const modules = loader.replace(stale, texts)

  const configFile = unknown.length + removed.length > 0 ? findSource(path.join(root, 'wayfold.config')) : settings.file
  const newRoutesFile =
    unknown.length > 0 &&
    table.blocks
      .map(({ dir }) => dir && findSource(path.join(dir, 'routes')))
      .find((file) => file && !table.routesFiles.includes(file))
  const settingsChanged =
    envChanged ||
    configFile !== settings.file ||
    (configFile !== undefined && (modules.has(configFile) || stale.includes(configFile)))
  const appeared = [envIsNew && envFile, configFile !== settings.file && configFile, newRoutesFile].filter(
    (file) => typeof file === 'string',
  )
  return {
    files: [...new Set([...files, ...appeared])],
    modules,
    settings: settingsChanged,
    table:
      rebuilds ||
      settingsChanged ||
      Boolean(newRoutesFile) ||
      table.routesFiles.some((file) => modules.has(file) || stale.includes(file)),
    unparsable: [...edited].some(([file, text]) => !scanner.isClassFile(file) && !parses(file, text)),
  }
}
