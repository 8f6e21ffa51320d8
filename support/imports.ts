import { isBuiltin } from 'node:module'
import path from 'node:path'
import type * as Oxc from 'oxc-resolver'
import { realPath } from './paths.js'
import { requirePackage } from './require.js'
import { SourceError } from './text.js'
import { aliasTargets, findTsconfig, readTsconfig, type Tsconfig } from './tsconfig.js'
import { getOrMake } from './values.js'

const UNREADABLE_PACKAGE = /^JSONError .*[\\/]package\.json"/

/** Finds the app's own file behind an import: relative, a `tsconfig` path or a package import. Packages are Node's job. */
export class ImportResolver {
  #plain?: Oxc.ResolverFactory
  #aliased?: Oxc.ResolverFactory
  readonly #tsconfigs = new Map<string, Tsconfig | SourceError | null>()

  constructor(private readonly extraExtensions: string[] = []) {}

  /** `before` is the answer while a `package.json` on the way cannot be read, as in the middle of its save. */
  resolve(specifier: string, importer: string, before?: string): string | undefined {
    if (isBuiltin(specifier) || specifier === 'wayfold') return undefined
    // A relative import does not depend on the tsconfig, so that a mistake there cannot break it.
    const found = isPathImport(specifier)
      ? this.#resolvePlain(specifier, importer)
      : this.#resolveAliased(specifier, importer)
    if (found.error && UNREADABLE_PACKAGE.test(found.error)) return before
    if (!found.path || isDependency(found.path, importer)) return undefined
    // On a disk that ignores letter case, two spellings of one file must be one module.
    return process.platform === 'linux' ? found.path : realPath(found.path)
  }

  /** What the `tsconfig.json` that covers `file` says. */
  compilerOptions(file: string): Oxc.TsconfigCompilerOptions | undefined {
    const nearest = this.#tsconfig(file)
    if (!nearest) return undefined
    // This is asked for every file, and the nearest tsconfig is already at hand.
    const isEnough = !(nearest instanceof SourceError) && (nearest.isUtf16 || !nearest.hasReferences)
    if (isEnough) return { ...nearest.options, paths: nearest.paths }
    try {
      return (this.#aliased ??= this.#create('auto')).findTsconfigSync(file)?.tsconfig.compilerOptions
    } catch {
      // An app with a broken tsconfig still runs, with the warning `unreadable-tsconfig`.
      return undefined
    }
  }

  /** Why the `tsconfig.json` that covers `file` cannot be read, if it cannot. */
  tsconfigError(file: string): SourceError | undefined {
    const tsconfig = this.#tsconfig(file)
    return tsconfig instanceof SourceError ? tsconfig : undefined
  }

  forget(): void {
    this.#tsconfigs.clear()
    this.#plain?.clearCache()
    this.#aliased?.clearCache()
  }

  #resolvePlain(specifier: string, importer: string): Oxc.ResolveResult {
    return (this.#plain ??= this.#create()).sync(path.dirname(importer), specifier)
  }

  #resolveAliased(specifier: string, importer: string): Oxc.ResolveResult {
    const utf16 = this.#utf16Tsconfig(importer)
    if (!utf16) return (this.#aliased ??= this.#create('auto')).resolveFileSync(importer, specifier)
    const results = [...aliasTargets(utf16, specifier), specifier].map((one) => this.#resolvePlain(one, importer))
    return results.find((result) => result.path) ?? {}
  }

  #utf16Tsconfig(file: string): Tsconfig | undefined {
    const tsconfig = this.#tsconfig(file)
    return tsconfig && !(tsconfig instanceof SourceError) && tsconfig.isUtf16 ? tsconfig : undefined
  }

  #tsconfig(file: string): Tsconfig | SourceError | null {
    return getOrMake(this.#tsconfigs, path.dirname(file), () => {
      const found = findTsconfig(path.dirname(file))
      return found ? readTsconfig(found) : null
    })
  }

  #create(tsconfig?: 'auto'): Oxc.ResolverFactory {
    const { ResolverFactory } = requirePackage<typeof Oxc>('oxc-resolver')
    return new ResolverFactory({
      tsconfig,
      modules: [],
      nodePath: false,
      conditionNames: ['node', 'import'],
      extensions: ['.ts', '.mts', '.tsx', '.js', '.mjs', '.jsx', '.json', ...this.extraExtensions],
      extensionAlias: {
        '.js': ['.ts', '.tsx', '.js', '.jsx', ...this.extraExtensions],
        '.jsx': ['.tsx', '.jsx'],
        '.mjs': ['.mts', '.mjs'],
        '.cjs': ['.cts', '.cjs'],
      },
    })
  }
}

export function isPathImport(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier) || path.isAbsolute(specifier)
}

/** An app can itself be installed in a `node_modules`, so only one that the importer is not in counts. */
export function isDependency(file: string, importer: string): boolean {
  const at = file.lastIndexOf(`${path.sep}node_modules${path.sep}`)
  return at !== -1 && !importer.startsWith(file.slice(0, at + '/node_modules/'.length))
}
