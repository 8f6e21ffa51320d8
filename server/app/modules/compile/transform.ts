import { pathToFileURL } from 'node:url'
import type * as Esbuild from 'esbuild'
import type * as Oxc from 'oxc-transform'
import { parseSource } from '../../../../conventions/scan/parse.js'
import { TYPESCRIPT_FILE } from '../../../../support/packages.js'
import { requirePackage } from '../../../../support/require.js'
import { lineAt, SourceError } from '../../../../support/text.js'
import type { Resolvers } from '../resolvers.js'
import { walk } from '../syntax.js'
import { insertAll, type Insertion } from './insertions.js'
import type * as Metadata from './metadata.js'
import { compileOptionsOf, type CompileOptions } from './options.js'

export interface Compiled {
  code: string
  /** A source map, as JSON. */
  map: string
  options: CompileOptions
  /** The other files whose types shaped the code, with their text. */
  typeFiles: Map<string, string>
}

type Output = Pick<Compiled, 'code' | 'map'>

const TARGET = `node${process.versions.node}`

/** It brings the type reader with it, and few apps need it. The build puts it beside this file. */
const loadMetadata = (): typeof Metadata => requirePackage('./metadata.cjs')

/**
 * Turns the app's TypeScript or JavaScript into what this Node runs. oxc does most files, since it is the quickest to
 * load. esbuild, which tsx is built on, does those that oxc gets wrong or would need a run-time package for.
 */
export function transform(file: string, text: string, resolvers: Resolvers, format: 'esm' | 'cjs' = 'esm'): Compiled {
  const options = compileOptionsOf(file, resolvers.app)
  const typeFiles = new Map<string, string>()
  const current = /\bassert\s*\{/.test(text) ? replaceAssertions(file, text) : text
  const source = options.verbatimModuleSyntax ? keepImports(file, current, resolvers) : current
  const quick = format === 'esm' && !options.jsx ? withOxc(file, source, options) : undefined
  if (quick) return { ...quick, options, typeFiles }
  const annotated = options.emitDecoratorMetadata
    ? loadMetadata().addMetadata(file, source, { options, resolvers, typeFiles })
    : source
  const isAffected = !options.useDefineForClassFields && !options.experimentalDecorators && text.includes('@')
  return {
    ...withEsbuild(file, isAffected ? declareEmptyFields(file, annotated) : annotated, options, format),
    options,
    typeFiles,
  }
}

/** With the source map inside, from where Node takes it for stack traces. */
export function withInlineMap({ code, map }: Output): string {
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}`
}

function withOxc(file: string, text: string, { useDefineForClassFields }: CompileOptions): Output | undefined {
  const { code, map, errors, helpersUsed } = requirePackage<typeof Oxc>('oxc-transform').transformSync(file, text, {
    sourceType: 'module',
    target: TARGET,
    sourcemap: true,
    decorator: { legacy: true },
    ...(!useDefineForClassFields && {
      assumptions: { setPublicClassFields: true },
      typescript: { removeClassFieldsWithoutInitializer: true },
    }),
  })
  const error = errors.find(({ severity }) => severity === 'Error')
  if (error) throw new SourceError(error.message, file, lineAt(text, error.labels[0]?.start ?? 0), 'syntax-error')
  // oxc warns where its output is wrong. It does not for the blocks of one namespace, which cannot see one another.
  const hasNamespace = /\b(namespace|module)\s/.test(text) && /^\s*\(function\(_/m.test(code)
  // Decorators and `using` need helpers.
  if (errors.length > 0 || hasNamespace || Object.keys(helpersUsed).length > 0) return undefined
  const sources = [pathToFileURL(file).href]
  return { code, map: JSON.stringify({ version: 3, sources, names: map?.names, mappings: map?.mappings }) }
}

function withEsbuild(file: string, text: string, options: CompileOptions, format: 'esm' | 'cjs'): Output {
  const { experimentalDecorators, useDefineForClassFields, jsx } = options
  try {
    const { code, map } = requirePackage<typeof Esbuild>('#esbuild').transformSync(text, {
      loader: `${TYPESCRIPT_FILE.test(file) ? 'ts' : 'js'}${jsx ? 'x' : ''}`,
      format,
      platform: 'node',
      target: TARGET,
      // ORMs and containers go by a class's name, and esbuild renames a class that refers to itself.
      keepNames: true,
      sourcefile: pathToFileURL(file).href,
      sourcemap: true,
      sourcesContent: false,
      tsconfigRaw: { compilerOptions: { experimentalDecorators, useDefineForClassFields, ...jsx } },
    })
    return { code, map }
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? []
    throw first ? new SourceError(first.text, file, first.location?.line, 'syntax-error') : error
  }
}

/**
 * Under `verbatimModuleSyntax`, an import runs its module even if none of its names is used. The compilers' own option
 * would also keep the name of an interface, and fail on it, so each import gets a bare twin instead.
 */
function keepImports(file: string, text: string, resolvers: Resolvers): string {
  const insertions = parseSource(file, text).program.body.flatMap((node): Insertion[] => {
    const isImport = node.type === 'ImportDeclaration' && node.importKind !== 'type'
    const isReexport = node.type === 'ExportNamedDeclaration' && node.exportKind !== 'type'
    const specifier = (isImport || isReexport) && node.source?.value
    if (!specifier || !resolvers.canLoad(specifier, file)) return []
    return [[node.end, `;import ${JSON.stringify(specifier)};`]]
  })
  return insertAll(text, insertions)
}

/** In a class with standard decorators, esbuild assigns a field that has no value, and does so before `super()`. */
function declareEmptyFields(file: string, text: string): string {
  const insertions: Insertion[] = []
  walk(parseSource(file, text).program, (node) => {
    if (node.type !== 'PropertyDefinition' || node.key.type === 'PrivateIdentifier') return
    if (!node.value && !node.declare && node.decorators.length === 0) insertions.push([node.start, 'declare '])
  })
  return insertAll(text, insertions)
}

/** Node 22 dropped `assert { type: 'json' }` for `with`, and neither compiler rewrites it. */
function replaceAssertions(file: string, text: string): string {
  return parseSource(file, text).program.body.reduce((result, node) => {
    const end = 'source' in node ? node.source?.end : undefined
    return end ? result.slice(0, end) + result.slice(end).replace(/^( *)assert(?=\s*\{)/, '$1with  ') : result
  }, text)
}
