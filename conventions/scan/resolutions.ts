import { ImportResolver } from '../../support/imports.js'
import { getOrMake } from '../../support/values.js'

/** Records what each import resolved to. A new or deleted file, a symlink or a `tsconfig` can change that. */
export class Resolutions {
  readonly #resolver: ImportResolver
  readonly #byImporter = new Map<string, Map<string, string | undefined>>()

  constructor(extraExtensions?: string[]) {
    this.#resolver = new ImportResolver(extraExtensions)
  }

  resolve(specifier: string, importer: string): string | undefined {
    const file = this.#resolver.resolve(specifier, importer)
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
    const importers: string[] = []
    for (const [importer, imports] of this.#byImporter) {
      const differs = [...imports].some(([specifier, file]) => this.#resolver.resolve(specifier, importer) !== file)
      if (differs) importers.push(importer)
    }
    return importers
  }
}
