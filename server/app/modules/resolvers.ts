import { isBuiltin } from 'node:module'
import { ImportResolver } from '../../../support/imports.js'
import { PackageResolver } from '../../../support/packages.js'
import { SOURCE_FILE } from '../../../support/paths.js'

/** The two ways to find an import's file: among the app's own, and in a package. */
export class Resolvers {
  readonly app = new ImportResolver()
  readonly packages = new PackageResolver()

  find(specifier: string, importer: string): string | undefined {
    return this.app.resolve(specifier, importer) ?? this.packages.code(specifier, importer)
  }

  /** False for what only `tsc` can import: a `.d.ts` file, or a package of types. */
  canLoad(specifier: string, importer: string): boolean {
    if (isBuiltin(specifier) || specifier === 'wayfold') return true
    const file = this.find(specifier, importer)
    return file !== undefined && !/\.d\.[cm]?ts$/.test(file)
  }

  forget(): void {
    this.app.forget()
    this.packages.forget()
  }
}

export function isLoadable(file: string): boolean {
  return SOURCE_FILE.test(file) || file.endsWith('.json')
}
