import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { isFile } from './paths.js'
import { lineAt, readText, SourceError } from './text.js'
import { isPlainObject, messageOf, toList, type Dictionary } from './values.js'

// oxc-resolver reads a tsconfig itself, but passes over one in UTF-16 and does not report a broken one.

/** The options that affect loading, after `extends`. */
export interface Tsconfig {
  /** This file or one that it extends is in UTF-16. */
  isUtf16: boolean
  baseUrl?: string
  paths?: Dictionary<string[]>
  /** The folder of the file that sets `paths`. */
  pathsFolder?: string
  /** It passes some of its files on to other tsconfigs. */
  hasReferences: boolean
  /** The other `compilerOptions`. */
  options: Dictionary
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`
const COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, 'g')
const TRAILING_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[}\]])`, 'g')

/** The nearest tsconfig.json in `folder` or above it. */
export function findTsconfig(folder: string): string | undefined {
  const file = path.join(folder, 'tsconfig.json')
  if (isFile(file)) return file
  return path.dirname(folder) === folder ? undefined : findTsconfig(path.dirname(folder))
}

/** Returns an error that names the broken file, which may be one that `file` extends. */
export function readTsconfig(file: string): Tsconfig | SourceError {
  try {
    return readChain([file])
  } catch (error) {
    if (!(error instanceof SourceError)) throw error
    const message = `${path.basename(error.file)} cannot be read, so its "paths" do not apply. ${error.message}`
    return new SourceError(message, error.file, error.line, error.code)
  }
}

/** The paths that an import may stand for, in the order in which TypeScript tries them. */
export function aliasTargets({ paths = {}, baseUrl, pathsFolder }: Tsconfig, specifier: string): string[] {
  const matches = Object.entries(paths).flatMap(([pattern, targets]) => {
    const [start = '', end] = pattern.split('*')
    if (end === undefined) return pattern === specifier ? [{ rank: specifier.length + 1, targets }] : []
    if (!specifier.startsWith(start) || !specifier.slice(start.length).endsWith(end)) return []
    const middle = specifier.slice(start.length, specifier.length - end.length)
    return [{ rank: start.length, targets: targets.map((target) => target.replace('*', () => middle)) }]
  })
  const [best] = matches.sort((a, b) => b.rank - a.rank)
  const targets = best?.targets.map((target) => path.resolve(baseUrl ?? pathsFolder!, target)) ?? []
  return baseUrl ? [...targets, path.resolve(baseUrl, specifier)] : targets
}

/** Reads the last file of `chain`. Each is extended by the one before it. */
function readChain(chain: string[]): Tsconfig {
  const file = chain.at(-1)!
  const folder = path.dirname(file)
  const { json, isUtf16 } = readJson(file)
  const bases = toList(json.extends).map((name) => readChain([...chain, findBase(String(name), chain)]))
  const { baseUrl, paths, ...others } = isPlainObject(json.compilerOptions) ? json.compilerOptions : ({} as Dictionary)
  const expand = (target: string): string => target.replace('${configDir}', () => path.dirname(chain[0]!))

  const config: Tsconfig = Object.assign({}, ...bases, { isUtf16: isUtf16 || bases.some((base) => base.isUtf16) })
  if (typeof baseUrl === 'string') config.baseUrl = path.resolve(folder, expand(baseUrl))
  config.hasReferences = json.references !== undefined
  config.options = Object.assign({}, ...bases.map(({ options }) => options), others)
  if (paths === undefined || paths === null) return config
  if (!isPathMap(paths)) throw invalid(file, 'Each value in "paths" must be a list of strings.')
  config.paths = Object.fromEntries(Object.entries(paths).map(([pattern, targets]) => [pattern, targets.map(expand)]))
  config.pathsFolder = folder
  return config
}

function isPathMap(value: unknown): value is Dictionary<string[]> {
  const isList = (list: unknown): boolean => Array.isArray(list) && list.every((item) => typeof item === 'string')
  return isPlainObject(value) && Object.values(value).every(isList)
}

function readJson(file: string): { json: Dictionary; isUtf16: boolean } {
  // Spaces keep every position as it was, for the line of an error.
  const blank = (match: string, string?: string): string => string ?? match.replace(/[^\n]/g, ' ')
  let text = ''
  try {
    text = readText(file).replace(COMMENT, blank).replace(TRAILING_COMMA, blank)
    const json: unknown = JSON.parse(text.trim() === '' ? '{}' : text)
    if (!isPlainObject(json)) throw invalid(file, 'It must hold an object.')
    return { json, isUtf16: (readFileSync(file)[0] ?? 0) >= 0xfe }
  } catch (error) {
    if (error instanceof SourceError) throw error
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0)
    throw invalid(file, messageOf(error), lineAt(text, position))
  }
}

function findBase(name: string, chain: string[]): string {
  const file = chain.at(-1)!
  const { resolve } = createRequire(file)
  for (const candidate of [name, `${name}.json`, `${name}/tsconfig.json`]) {
    let base: string
    try {
      base = resolve(candidate)
    } catch {
      continue
    }
    if (chain.includes(base)) throw invalid(file, `It extends "${name}", which leads back to it.`)
    if (base.endsWith('.json')) return base
  }
  throw invalid(file, `It extends "${name}", which is not found.`)
}

function invalid(file: string, message: string, line = 1): SourceError {
  return new SourceError(message, file, line, 'syntax-error')
}
