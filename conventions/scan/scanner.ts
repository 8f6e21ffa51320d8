import { SOURCE_FILE } from '../../support/paths.js'
import { getOrMake } from '../../support/values.js'
import { problem, readOrReport, type Problem } from '../problems.js'
import type { FollowedImport, ScanCache } from './cache.js'
import { readClass, type ClassKind, type ClassShape } from './classes/classes.js'
import { findNeedyConstructor, type NeedyConstructor } from './classes/constructors.js'
import { indexModule, type Module } from './modules/declarations.js'
import { Files } from './files.js'
import { findInstanceMiddleware } from './classes/instance-middleware.js'
import { Lookup } from './modules/lookup.js'
import { parseSource, withoutComments } from './parse.js'
import { referencesInCode, referencesInTemplate, type Reference } from './references.js'
import { Resolutions } from './modules/resolutions.js'

type ScanKind = ClassKind | 'code' | 'template'

/** All that the route table needs from one file, as plain data. */
export interface Scan {
  kind: ScanKind
  /** Missing when the file is broken, or holds no class. */
  shape?: ClassShape
  /** Of that class, or in other code of the default export. */
  needyConstructor?: NeedyConstructor
  references: Reference[]
  problems: Problem[]
}

/** Reads files into scans, and keeps each until the file, or one that it took a type from, changes. */
export class Scanner {
  readonly files = new Files()
  /** What the imports of types resolved to. */
  readonly resolutions = new Resolutions('types')
  /** Set while `dev` launches. */
  cache: ScanCache<Scan> | undefined
  readonly #scans = new Map<string, Scan>()
  readonly #importedModules = new Map<string, Module>()
  readonly #dependents = new Map<string, Set<string>>()
  /** The imports that the latest scan followed, each once. Nothing if one of them failed to open, which may not happen again. */
  #followed: Map<string, FollowedImport> | undefined

  scan(file: string, kind: ScanKind): Scan {
    const known = this.#scans.get(file)
    if (known && (known.kind === kind || kind === 'code')) return known
    const scan = this.#readThroughCache(file, kind)
    this.#scans.set(file, scan)
    return scan
  }

  /** Whether the file was scanned, or a scan took a type from it. */
  uses(file: string): boolean {
    return this.#scans.has(file) || this.#dependents.has(file)
  }

  isClassFile(file: string): boolean {
    return this.#scans.get(file)?.kind === 'Controller'
  }

  /** Rescans a changed file and its dependents. Returns whether the route table could now differ. */
  rescan(changed: string): boolean {
    let differs = false
    for (const file of this.#outdate(changed)) {
      const before = this.#scans.get(file)
      if (!before) continue
      const after = this.#read(file, before.kind)
      if (before.problems.length === 0 && fingerprint(before) === fingerprint(after)) copyLines(after, before)
      else {
        this.#scans.set(file, after)
        differs = true
      }
    }
    return differs
  }

  forget(removed: string): void {
    for (const file of this.#outdate(removed)) this.#scans.delete(file)
  }

  /** Clears a file's cached data, and returns the files whose scans depend on it. */
  #outdate(file: string): Set<string> {
    this.#importedModules.delete(file)
    this.resolutions.forget(file)
    return new Set([file, ...(this.#dependents.get(file) ?? [])])
  }

  #readThroughCache(file: string, kind: ScanKind): Scan {
    // A template is not parsed, so it is scanned sooner than it is looked up.
    const cache = kind === 'template' ? undefined : this.cache
    const cached = cache?.get(file, kind, (specifier, importer) => this.#follow(specifier, importer, file))
    if (cached) return cached
    const scan = this.#read(file, kind)
    if (scan.problems.length === 0 && this.#followed) cache?.add(file, kind, scan, [...this.#followed.values()])
    return scan
  }

  #read(file: string, kind: ScanKind): Scan {
    this.#followed = new Map()
    const scan: Scan = { kind, references: [], problems: [] }
    try {
      readOrReport(scan.problems, () => this.#fill(scan, file))
    } catch (error) {
      const { syscall, code, path = file } = error as NodeJS.ErrnoException
      if (!syscall) throw error
      const message = `This file cannot be read (${code}).`
      scan.problems.push(problem('load-failed', { file: path }, message, 'Check that this user may read it.'))
    }
    return scan
  }

  #fill(scan: Scan, file: string): void {
    const text = this.files.text(file)
    if (scan.kind === 'template') scan.references = referencesInTemplate(text)
    else if (scan.kind !== 'code') this.#readClass(scan, indexModule(parseSource(file, text)), scan.kind)
    else if (/view|\b(constructor|extends)\b/.test(text)) this.#readCode(scan, indexModule(parseSource(file, text)))
  }

  #readCode(scan: Scan, module: Module): void {
    scan.references = referencesInCode(withoutComments(module))
    if (!module.exports.has('default')) return
    scan.needyConstructor = readOrReport([], () => findNeedyConstructor(this.#lookupFor(module), module, 'default'))
  }

  #lookupFor({ file }: Module): Lookup {
    return new Lookup((specifier, importer) => this.#open(specifier, importer, file))
  }

  #readClass(scan: Scan, module: Module, kind: ClassKind): void {
    const lookup = this.#lookupFor(module)
    const shape = readClass(lookup, module, kind)
    scan.references = referencesInCode(withoutComments(module))
    if ('code' in shape) scan.problems.push(shape)
    else {
      if (kind === 'Controller') scan.problems.push(...findInstanceMiddleware(lookup, module, shape.exportName))
      scan.shape = shape
      scan.needyConstructor = findNeedyConstructor(lookup, module, shape.exportName)
    }
  }

  #open(specifier: string, importer: Module, dependent: string): Module | undefined {
    const file = this.#follow(specifier, importer.file, dependent)
    this.#followed?.set(`${importer.file}\0${specifier}`, [specifier, importer.file, file])
    if (!file) return undefined
    try {
      return getOrMake(this.#importedModules, file, () => indexModule(parseSource(file, this.files.text(file))))
    } catch (error) {
      this.#followed = undefined
      throw error
    }
  }

  /** The source file that an import leads to. The scan of `dependent` is outdated when that changes. */
  #follow(specifier: string, importer: string, dependent: string): string | undefined {
    const file = this.resolutions.resolve(specifier, importer)
    if (!file || !SOURCE_FILE.test(file)) return undefined
    getOrMake(this.#dependents, file, () => new Set()).add(dependent)
    return file
  }
}

function fingerprint(scan: Scan): string {
  return JSON.stringify(scan, (key, value: unknown) => (key === 'line' && typeof value === 'number' ? 0 : value))
}

/** The table still refers to the older scan, so its line numbers must be updated. */
function copyLines(from: Scan, to: Scan): void {
  to.references = from.references
  to.needyConstructor = from.needyConstructor
  to.shape?.methods.forEach((method, index) => Object.assign(method, from.shape?.methods[index]))
}
