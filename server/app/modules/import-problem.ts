// Says why a module did not load, and how to fix that.
import path from 'node:path'
import type { Node } from 'oxc-parser'
import { problem, sourceProblem, type Problem } from '../../../conventions/problems.js'
import { indexModule, type Module } from '../../../conventions/scan/declarations.js'
import { Lookup } from '../../../conventions/scan/lookup.js'
import { parseSource, sourceOf } from '../../../conventions/scan/parse.js'
import { isPathImport } from '../../../support/imports.js'
import { findPackage, isInNodeModules, packageNameOf } from '../../../support/packages.js'
import { isFile, realPath, relativeName } from '../../../support/paths.js'
import { lineAt, readText, SourceError } from '../../../support/text.js'
import { messageOf } from '../../../support/values.js'
import { appFrames, type StackFrame } from './errors.js'
import { moduleLoader } from './loader.js'
import { isCommonJs, isVariable, walk } from './syntax.js'

/** An error from the hooks' thread arrives as a copy, without its class. */
interface LoadError extends NodeJS.ErrnoException {
  specifier?: string
  importer?: string
}

type Explanation = [message: string, fix: string]

const NOT_FOUND = ['ERR_MODULE_NOT_FOUND', 'MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT']
const COMMONJS_GLOBALS = new Map([
  ['__dirname', 'import.meta.dirname'],
  ['__filename', 'import.meta.filename'],
  ['require', 'import, or createRequire(import.meta.url) from node:module,'],
  ['module', 'export'],
  ['exports', 'export'],
])
const PACKAGE_NEEDS = 'A package that this module imports needs another that is missing. Install the one named above.'
const FIXES_BY_CODE = new Map([
  ['ERR_MODULE_NOT_FOUND', PACKAGE_NEEDS],
  ['MODULE_NOT_FOUND', PACKAGE_NEEDS],
  ['ERR_REQUIRE_ESM', 'That file is an ES module. Load it with import.'],
  ['ERR_REQUIRE_ASYNC_MODULE', 'That module has a top-level await. Load it with import.'],
  ['ERR_DLOPEN_FAILED', 'A native addon was built for another Node or system. Run "npm rebuild".'],
  ['ERR_WORKER_PATH', "Name the worker's file with new URL('./worker.ts', import.meta.url)."],
])
const RAN_BEFORE =
  'A save made this module run a second time. If it registers or opens what can exist only once, such as a model, undo that in onDispose(), and restart wayfold dev once.'

export function importProblem(file: string, thrown: unknown): Problem {
  const error = Object(thrown) as LoadError
  if (error.name === SourceError.name) return sourceProblem(thrown as SourceError)
  const { specifier, importer } = error
  if (specifier && importer) {
    const text = isFile(importer) ? readText(importer) : ''
    const line = lineAt(text, text.search(new RegExp(`['"]${specifier.replace(/\W/g, '\\$&')}['"]`)))
    const [cause, fix] = explainUnresolved(specifier, importer, error)
    return problem('load-failed', { file: importer, line }, `The import of '${specifier}' ${cause}`, fix)
  }
  const frames = appFrames(thrown)
  const message = `Loading this module threw${thrown instanceof Error ? ` ${thrown.name}` : ''}: ${messageOf(thrown)}`
  return problem('load-failed', frames[0] ?? { file }, message, fixForThrown(file, error, frames))
}

function explainUnresolved(specifier: string, importer: string, error: LoadError): Explanation {
  const { resolvers } = moduleLoader()
  const isNotFound = NOT_FOUND.includes(error.code ?? '')
  const name = packageNameOf(specifier)
  const installed = name && findPackage(name, path.dirname(importer))
  if (installed && error.code === 'ERR_PACKAGE_PATH_NOT_EXPORTED')
    return [`is not in the "exports" of the package ${name}.`, 'Import a path that its package.json lists there.']
  if (error.code === 'ERR_UNKNOWN_FILE_EXTENSION')
    return [
      'names a file that is neither code nor JSON.',
      'Read it with readFileSync(), or link it from a page if it is in public/.',
    ]
  if (error.code === 'ERR_PACKAGE_IMPORT_NOT_DEFINED')
    return ['matches nothing in the "imports" of package.json.', 'Add it there, or correct the name.']

  const aliases = Object.keys(resolvers.app.compilerOptions(importer)?.paths ?? {})
  const alias = aliases.find(
    (one) => one !== '*' && (one.includes('*') ? specifier.startsWith(one.split('*')[0]!) : one === specifier),
  )
  if (alias && !installed)
    return [
      `finds nothing through the alias "${alias}".`,
      'Create the file, or correct the path or "paths" in tsconfig.json.',
    ]
  if (!isNotFound) return [`failed: ${messageOf(error)}`, 'Correct the import, or the package.json that it leads to.']

  const hasOnlyTypes = /\.d\.[cm]?ts$/.test(resolvers.packages.types(specifier, importer) ?? '')
  if (hasOnlyTypes && !installed) {
    const fix = name
      ? `Install ${name} itself, or write "import type".`
      : 'Write "import type", or add the code that it declares.'
    return ['finds only type declarations, and no code.', fix]
  }
  if (installed && !isInNodeModules(realPath(installed)))
    return [
      `finds the linked package ${name}, but not that file of it.`,
      'Build the package, or point its "exports" at its TypeScript source.',
    ]
  if (installed && specifier !== name)
    return [`finds the package ${name}, but no such file in it.`, 'Correct the path.']
  if (installed)
    return [
      `finds the package ${name}, but no code in it.`,
      'If it holds only types, write "import type". Otherwise install it again.',
    ]
  if (name) return ['finds nothing.', 'Install the package, or correct the name.']
  if (isPathImport(specifier) || specifier.startsWith('#'))
    return ['finds nothing.', 'Create the file, or correct the path.']
  return ['finds nothing.', 'If it is an alias, add it to "paths" in tsconfig.json.']
}

function fixForThrown(file: string, error: LoadError, frames: StackFrame[]): string {
  const byCode = workerFix(error) ?? FIXES_BY_CODE.get(error.code ?? '')
  if (byCode) return byCode
  const loader = moduleLoader()
  loader.flushMessages()
  const [top] = frames
  // The outermost frame is that of the module which was running.
  const running = frames.at(-1)?.file ?? file
  const inSource = top && fixInSource(error, top)
  if (inSource) return inSource
  const cycle = ['ReferenceError', 'TypeError'].includes(error.name) ? loader.graph.cycleOf(running) : []
  if (cycle.length > 0) {
    const names = cycle
      .slice(0, 5)
      .map((one) => relativeName(path.dirname(running), one))
      .join(', ')
    return `If that name is imported, the cause is an import cycle (${names}). Break the cycle, or always enter it through the same file.`
  }
  if (loader.isReplaced(running) && !['ReferenceError', 'SyntaxError'].includes(error.name))
    return `Correct it. ${RAN_BEFORE}`
  if (error.syscall === 'connect' || error.syscall === 'getaddrinfo')
    return 'Start the service that it connects to, or connect later, as in setup().'
  return 'Correct it. This code runs as soon as the module is imported.'
}

/** The hooks load TypeScript and explain any other extension, so Node throws these only in a thread without them. */
export function workerFix(error: unknown): string | undefined {
  const { code = '' } = Object(error) as LoadError
  return ['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX'].includes(code)
    ? "For a worker thread in TypeScript, pass execArgv: ['--import', import.meta.resolve('wayfold/register')] to new Worker()."
    : undefined
}

/** The causes that an error's class and line show, where it has no code. */
function fixInSource({ name }: LoadError, { file, line }: StackFrame): string | undefined {
  const module = name === 'ReferenceError' || name === 'SyntaxError' ? readModule(file) : undefined
  if (!module) return undefined
  if (name === 'SyntaxError') return fixForImports(module, line)
  let used: string | undefined
  walk(module.program, (node, parent) => {
    const word =
      node.type === 'TSExternalModuleReference'
        ? 'require'
        : node.type === 'Identifier' && isVariable(node, parent) && node.name
    const isGlobal = word && COMMONJS_GLOBALS.has(word) && !module.declarations.has(word) && !module.imports.has(word)
    if (isGlobal && lineAt(module.text, node.start) === line) used ??= word
  })
  if (!used || isCommonJs(file, module.text)) return undefined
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
