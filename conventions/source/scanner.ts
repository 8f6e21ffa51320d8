import { ImportResolver } from '../../support/imports.js'
import { getOrMake } from '../../support/values.js'
import { readOrReport, type Problem } from '../problems.js'
import { readClass, type ClassKind, type ClassShape } from './classes.js'
import { indexModule, type Module } from './declarations.js'
import { Files } from './files.js'
import { findInstanceMiddleware } from './instance-middleware.js'
import { Lookup } from './lookup.js'
import { parseSource, withoutComments } from './parse.js'
import { referencesInCode, referencesInTemplate, type Reference } from './references.js'

export type ScanKind = ClassKind | 'code' | 'template'

/** All that the route table needs from one file, as plain data. */
export interface Scan {
  kind: ScanKind
  /** Missing when the file is broken, or holds no class. */
  shape?: ClassShape
  references: Reference[]
  problems: Problem[]
}

/** Reads files into scans, and keeps each until the file, or one that it took a type from, changes. */
export class Scanner {
  readonly files = new Files()
  readonly #scans = new Map<string, Scan>()
  readonly #importedModules = new Map<string, Module>()
  readonly #dependents = new Map<string, Set<string>>()
  readonly #withUnresolvedImports = new Set<string>()
  readonly #resolver = new ImportResolver(['.d.ts'])

  /** Return types are read only when asked for, since only OpenAPI uses them. */
  constructor(private readonly withReturns = false) {}

  scan(file: string, kind: ScanKind): Scan {
    const known = this.#scans.get(file)
    if (known && (known.kind === kind || kind === 'code')) return known
    const scan = this.#read(file, kind)
    this.#scans.set(file, scan)
    return scan
  }

  isClassFile(file: string): boolean {
    return ['Controller', 'Command'].includes(this.#scans.get(file)?.kind ?? '')
  }

  /** Files that scans took types from. They may be imported nowhere at run time. */
  typeSources(): Iterable<string> {
    return this.#dependents.keys()
  }

  /** Scans again what a change of text touches. Says whether the route table could now differ. */
  rescan(changed: string): boolean {
    this.#importedModules.delete(changed)
    let differs = false
    for (const file of new Set([changed, ...(this.#dependents.get(changed) ?? [])])) {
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
    this.#importedModules.delete(removed)
    for (const file of [removed, ...(this.#dependents.get(removed) ?? [])]) this.#scans.delete(file)
  }

  /** After files come or go, an import may lead somewhere else. Says whether any scan was waiting for that. */
  forgetImports(): boolean {
    this.#resolver.forget()
    const waiting = this.#withUnresolvedImports.size > 0
    for (const file of this.#withUnresolvedImports) this.#scans.delete(file)
    this.#withUnresolvedImports.clear()
    return waiting
  }

  #read(file: string, kind: ScanKind): Scan {
    const scan: Scan = { kind, references: [], problems: [] }
    readOrReport(scan.problems, () => {
      const text = this.files.text(file)
      if (kind === 'template') scan.references = referencesInTemplate(text)
      else if (kind === 'code')
        scan.references = text.includes('view') ? referencesInCode(withoutComments(parseSource(file, text))) : []
      else this.#readClass(scan, indexModule(parseSource(file, text)), kind)
    })
    return scan
  }

  #readClass(scan: Scan, module: Module, kind: ClassKind): void {
    const lookup = new Lookup((specifier, importer) => this.#open(specifier, importer, module.file))
    const shape = readClass(lookup, module, kind, this.withReturns)
    scan.references = referencesInCode(withoutComments(module))
    if ('code' in shape) scan.problems.push(shape)
    else {
      if (kind === 'Controller') scan.problems.push(...findInstanceMiddleware(lookup, module, shape.exportName))
      scan.shape = shape
    }
  }

  #open(specifier: string, importer: Module, dependent: string): Module | undefined {
    const file = this.#resolver.resolve(specifier, importer.file)
    if (!file && specifier !== 'wayfold') this.#withUnresolvedImports.add(dependent)
    if (!file || !/\.m?[jt]s$/.test(file)) return undefined
    getOrMake(this.#dependents, file, () => new Set()).add(dependent)
    return getOrMake(this.#importedModules, file, () => indexModule(parseSource(file, this.files.text(file))))
  }
}

function fingerprint(scan: Scan): string {
  return JSON.stringify(scan, (key, value: unknown) => (key === 'line' && typeof value === 'number' ? 0 : value))
}

/** The table keeps pointing at the older scan, so that one must show where things are now. */
function copyLines(from: Scan, to: Scan): void {
  to.shape?.methods.forEach((method, index) => Object.assign(method, from.shape?.methods[index]))
}
