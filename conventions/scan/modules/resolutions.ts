import { ImportResolver, isPathImport } from '../../../support/imports.js'
import { isInNodeModules, PackageResolver, TYPESCRIPT_FILE } from '../../../support/packages.js'
import { getOrMake } from '../../../support/values.js'

/** Records what each import resolved to. A new or deleted file, a symlink or a `tsconfig` can change that. */
export class Resolutions {
  readonly #resolver: ImportResolver
  readonly #packages = new PackageResolver()
  readonly #byImporter = new Map<string, Map<string, string | undefined>>()

  constructor(private readonly purpose: 'code' | 'types' = 'code') {
    this.#resolver = new ImportResolver(purpose === 'types' ? ['.d.ts'] : [])
  }

  resolve(specifier: string, importer: string): string | undefined {
    const file = this.#find(specifier, importer)
    this.remember(specifier, importer, file)
    return file
  }

  remember(specifier: string, importer: string, file: string | undefined): void {
    getOrMake(this.#byImporter, importer, () => new Map()).set(specifier, file)
  }

  forget(importer: string): void {
    this.#byImporter.delete(importer)
  }

  /** Resolves everything again, and returns the files with an import whose result has changed. */
  redirected(): string[] {
    this.#resolver.forget()
    this.#packages.forget()
    const importers: string[] = []
    for (const [importer, imports] of this.#byImporter) {
      const differs = [...imports].some(([specifier, file]) => this.#find(specifier, importer, file) !== file)
      if (differs) importers.push(importer)
    }
    return importers
  }

  /** The TypeScript of a linked package, as in a workspace, is the app's own source. */
  #find(specifier: string, importer: string, before?: string): string | undefined {
    const own = this.#resolver.resolve(specifier, importer, before)
    if (own || isPathImport(specifier)) return own
    const isLinked = (file: string | undefined): file is string =>
      file !== undefined && TYPESCRIPT_FILE.test(file) && !isInNodeModules(file)
    const code = this.#packages.code(specifier, importer)
    if (isLinked(code)) return code
    const types = this.purpose === 'types' ? this.#packages.types(specifier, importer) : undefined
    return isLinked(types) ? types : undefined
  }
}
