import { isBuiltin } from 'node:module'
import path from 'node:path'
import type * as Oxc from 'oxc-resolver'
import { isFile, realPath } from './paths.js'
import { once, requirePackage } from './require.js'

export const TYPESCRIPT_FILE = /\.([cm]?ts|tsx)$/

/** Finds a file in a package as a bundler does, which also takes a folder, a missing extension and TypeScript. */
export class PackageResolver {
  readonly #resolver = once(() => {
    const { ResolverFactory } = requirePackage<typeof Oxc>('oxc-resolver')
    return new ResolverFactory({
      nodePath: false,
      conditionNames: ['node', 'import'],
      // JavaScript first, since that is what Node loads of a package that has both.
      extensions: ['.js', '.mjs', '.cjs', '.json', '.ts', '.mts', '.tsx'],
      extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.mjs': ['.mjs', '.mts'], '.cjs': ['.cjs', '.cts'] },
    })
  })
  #isUsed = false

  /** The real path of the file that runs. */
  code(specifier: string, importer: string): string | undefined {
    return this.#find(specifier, (resolver) => resolver.sync(path.dirname(importer), specifier))
  }

  /** The real path of the file that `tsc` reads. */
  types(specifier: string, importer: string): string | undefined {
    return this.#find(specifier, (resolver) => resolver.resolveDtsSync(importer, specifier))
  }

  forget(): void {
    if (this.#isUsed) this.#resolver().clearCache()
  }

  #find(specifier: string, resolve: (resolver: Oxc.ResolverFactory) => Oxc.ResolveResult): string | undefined {
    if (isBuiltin(specifier) || packageNameOf(specifier) === 'wayfold') return undefined
    this.#isUsed = true
    const found = resolve(this.#resolver()).path
    return found && realPath(found)
  }
}

export function isInNodeModules(file: string): boolean {
  return file.includes(`${path.sep}node_modules${path.sep}`)
}

/** `@scope/name` of `@scope/name/file`, or `undefined` for what cannot be a package, such as `./a`, `#a` or `@/a`. */
export function packageNameOf(specifier: string): string | undefined {
  return /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0]
}

/** The folder of an installed package, as seen from `folder`. */
export function findPackage(name: string, folder: string): string | undefined {
  const found = path.join(folder, 'node_modules', name)
  if (isFile(path.join(found, 'package.json'))) return found
  return path.dirname(folder) === folder ? undefined : findPackage(name, path.dirname(folder))
}
