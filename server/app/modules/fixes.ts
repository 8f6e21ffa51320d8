// Fixes for the errors that come from how a file is compiled or loaded, whether it throws as it loads or later.
import type { Node } from 'oxc-parser'
import { indexModule, type Module } from '../../../conventions/scan/modules/declarations.js'
import { Lookup } from '../../../conventions/scan/modules/lookup.js'
import { parseSource, sourceOf } from '../../../conventions/scan/parse.js'
import { isInNodeModules, TYPESCRIPT_FILE } from '../../../support/packages.js'
import { isFile } from '../../../support/paths.js'
import { lineAt, readText, type SourceError } from '../../../support/text.js'
import { compileOptionsOf } from './compile/options.js'
import { appFrames, type StackFrame } from './errors.js'
import { moduleLoader, testRunnerImport } from './loader.js'
import { hasNode, isCommonJs, isVariable, parses, walk } from './syntax.js'
import { fileOfUrl } from './urls.js'

const COMMONJS_GLOBALS = new Map([
  ['__dirname', 'import.meta.dirname'],
  ['__filename', 'import.meta.filename'],
  ['require', 'import, or createRequire(import.meta.url) from node:module,'],
  ['module', 'export'],
  ['exports', 'export'],
])
const IN_WORKER =
  "For a worker thread in TypeScript, pass execArgv: ['--import', import.meta.resolve('wayfold/register')] to new Worker()."
const IN_PACKAGE =
  'Under Vitest a package cannot import TypeScript by its path. Import the file yourself, and give the package what it exports.'
const OLDER_DECORATORS = 'set "experimentalDecorators" and "emitDecoratorMetadata" to true in tsconfig.json.'

export function fixForError(error: unknown): string | undefined {
  if (isFromNodeAlone(error)) return testRunnerImport() ? `${IN_PACKAGE} ${IN_WORKER}` : IN_WORKER
  const [top] = appFrames(error)
  if (top && error instanceof TypeError && isFromDecorator(error) && hasStandardDecorators(top.file))
    return `If this decorator is of the older kind, as TypeORM's and tsyringe's are, ${OLDER_DECORATORS}`
  return top && fixInSource(error as Error, top)
}

/** For code that is right in another kind of file, or under another `tsconfig`. */
export function fixForSyntax({ file, line }: SourceError): string | undefined {
  if (!TYPESCRIPT_FILE.test(file) || !isFile(file)) return undefined
  const text = readText(file)
  if (!parses(file, text))
    return parses(`${file}.tsx`, text) ? 'JSX needs a .tsx file. Rename this one, or move the JSX to one.' : undefined
  const isOnParameter = (node: Node, parent?: Node): boolean =>
    node.type === 'Decorator' && lineAt(text, node.start) === line && !/Class|Definition|Accessor/.test(parent!.type)
  return hasStandardDecorators(file) && hasNode(file, text, isOnParameter)
    ? `To decorate a parameter, ${OLDER_DECORATORS}`
    : undefined
}

/** Whether Node met the app's TypeScript without the hooks, which would have loaded it or named the importer. */
function isFromNodeAlone(error: unknown): boolean {
  const { code = '', url, importer } = Object(error) as { code?: string; url?: string; importer?: string }
  if (importer) return false
  if (['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX'].includes(code)) return true
  // Node 24 removes types by itself, but does not take './a' or './a.js' for './a.ts'.
  const missing = code === 'ERR_MODULE_NOT_FOUND' && typeof url === 'string' && fileOfUrl(url)
  if (!missing || isInNodeModules(missing)) return false
  return TYPESCRIPT_FILE.test(moduleLoader().resolvers.app.resolve(missing, missing) ?? '')
}

/** esbuild calls every standard decorator through this helper. */
function isFromDecorator({ stack = '' }: Error): boolean {
  return /^\s+at __decorateElement /m.test(stack)
}

function hasStandardDecorators(file: string): boolean {
  return !compileOptionsOf(file, moduleLoader().resolvers.app).experimentalDecorators
}

/** The causes that an error's class and line show, where it has no code. */
function fixInSource({ name }: Error, { file, line }: StackFrame): string | undefined {
  const module = name === 'ReferenceError' || name === 'SyntaxError' ? readModule(file) : undefined
  if (!module) return undefined
  if (name === 'SyntaxError') return fixForImports(module, line)
  return fixForCommonJsGlobals(module, line) ?? fixForJsx(module, line)
}

function fixForJsx({ file, text, imports, declarations }: Module, line: number): string | undefined {
  const { jsx } = compileOptionsOf(file, moduleLoader().resolvers.app)
  const [factory = ''] = (jsx?.jsxFactory ?? 'React').split('.')
  if (jsx?.jsx !== 'react' || imports.has(factory) || declarations.has(factory) || text.includes('@jsx'))
    return undefined
  return hasNode(file, text, ({ type, start }) => type.startsWith('JSX') && lineAt(text, start) === line)
    ? `This JSX calls ${factory}. Import that, or set "jsx": "react-jsx" and "jsxImportSource" in tsconfig.json.`
    : undefined
}

function fixForCommonJsGlobals(module: Module, line: number): string | undefined {
  let used: string | undefined
  walk(module.program, (node, parent) => {
    const word =
      node.type === 'TSExternalModuleReference'
        ? 'require'
        : node.type === 'Identifier' && isVariable(node, parent) && node.name
    const isGlobal = word && COMMONJS_GLOBALS.has(word) && !module.declarations.has(word) && !module.imports.has(word)
    if (isGlobal && lineAt(module.text, node.start) === line) used ??= word
  })
  if (!used || isCommonJs(module.file, module.text)) return undefined
  return `This file is an ES module, which has no "${used}". Use ${COMMONJS_GLOBALS.get(used)} instead.`
}

/** A module fails to link when it imports a name that the other does not export. */
function fixForImports(module: Module, line: number): string | undefined {
  const { resolvers } = moduleLoader()
  const lookup = new Lookup((specifier, importer) => {
    const file = resolvers.app.resolve(specifier, importer.file) ?? resolvers.packages.types(specifier, importer.file)
    return file ? readModule(file) : undefined
  })
  const isType = ({ type }: Node): boolean => type === 'TSInterfaceDeclaration' || type === 'TSTypeAliasDeclaration'
  const reexports = module.program.body.flatMap((one) =>
    one.type === 'ExportNamedDeclaration' && one.exportKind !== 'type'
      ? one.specifiers.filter(({ exportKind }) => exportKind !== 'type')
      : [],
  )
  for (const { exported } of reexports) {
    const name = sourceOf(module, exported)
    const meaning = lookup.exported(module, name)
    if (meaning?.kind === 'declared' && meaning.module !== module && meaning.nodes.every(isType))
      return `${name} is only a type, so pass it on with "export type { ${name} }".`
  }
  const isAtImport = module.program.body.some(
    (one) =>
      'source' in one && one.source && lineAt(module.text, one.start) <= line && line <= lineAt(module.text, one.end),
  )
  return isAtImport
    ? 'Correct the name, or export it there. From a CommonJS module, import the default and take the name from that.'
    : undefined
}

function readModule(file: string): Module | undefined {
  try {
    return indexModule(parseSource(file, readText(file)))
  } catch {
    // The error is then reported without a closer look.
    return undefined
  }
}
