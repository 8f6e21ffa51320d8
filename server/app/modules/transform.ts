import { pathToFileURL } from 'node:url'
import type * as Esbuild from 'esbuild'
import type * as Oxc from 'oxc-transform'
import type { ImportResolver } from '../../../support/imports.js'
import { requirePackage } from '../../../support/require.js'
import { lineAt, SourceError } from '../../../support/text.js'

const TARGET = `node${process.versions.node}`

/** Turns the app's TypeScript or JavaScript into what this Node runs, with a source map for stack traces. */
export function transform(file: string, text: string, resolver: ImportResolver): string {
  const { transformSync } = requirePackage<typeof Oxc>('oxc-transform')
  const result = transformSync(file, text, {
    sourceType: 'module',
    target: TARGET,
    sourcemap: true,
    decorator: { legacy: true },
  })
  const error = result.errors.find(({ severity }) => severity === 'Error')
  if (error) throw new SourceError(error.message, file, lineAt(text, error.labels[0]?.start ?? 0), 'syntax-error')
  // Decorators and `using` need helpers. oxc would import them from a package, and has none for standard decorators.
  if (Object.keys(result.helpersUsed).length > 0) return transformWithHelpers(file, text, resolver)
  const map = {
    version: 3,
    sources: [pathToFileURL(file).href],
    names: result.map?.names,
    mappings: result.map?.mappings,
  }
  return `${result.code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`
}

function transformWithHelpers(file: string, text: string, resolver: ImportResolver): string {
  const { experimentalDecorators, useDefineForClassFields } = resolver.compilerOptions(file) ?? {}
  try {
    return requirePackage<typeof Esbuild>('esbuild').transformSync(text, {
      loader: file.endsWith('ts') ? 'ts' : 'js',
      format: 'esm',
      target: TARGET,
      sourcefile: pathToFileURL(file).href,
      sourcemap: 'inline',
      sourcesContent: false,
      tsconfigRaw: { compilerOptions: { experimentalDecorators, useDefineForClassFields } },
    }).code
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? []
    throw first ? new SourceError(first.text, file, first.location?.line, 'syntax-error') : error
  }
}
