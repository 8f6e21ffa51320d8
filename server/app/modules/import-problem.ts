// Says why a module did not load, and how to fix that.
import path from 'node:path'
import { problem, sourceProblem, type Problem } from '../../../conventions/problems.js'
import { isPathImport } from '../../../support/imports.js'
import { findPackage, isInNodeModules, packageNameOf } from '../../../support/packages.js'
import { isFile, realPath, relativeName } from '../../../support/paths.js'
import { lineAt, readText, SourceError } from '../../../support/text.js'
import { messageOf } from '../../../support/values.js'
import { appFrames, type StackFrame } from './errors.js'
import { fixForError, fixForSyntax } from './fixes.js'
import { moduleLoader } from './loader.js'

/** An error from the hooks' thread arrives as a copy, without its class. */
interface LoadError extends NodeJS.ErrnoException {
  specifier?: string
  importer?: string
}

type Explanation = [message: string, fix: string]

const NOT_FOUND = ['ERR_MODULE_NOT_FOUND', 'MODULE_NOT_FOUND', 'ERR_UNSUPPORTED_DIR_IMPORT']
const PACKAGE_NEEDS = 'A package that this module imports needs another that is missing. Install the one named above.'
const FIXES_BY_CODE = new Map([
  ['ERR_MODULE_NOT_FOUND', PACKAGE_NEEDS],
  ['MODULE_NOT_FOUND', PACKAGE_NEEDS],
  ['ERR_REQUIRE_ESM', 'That file is an ES module. Load it with import.'],
  ['ERR_REQUIRE_ASYNC_MODULE', 'That module has a top-level await. Load it with import.'],
  ['ERR_REQUIRE_RELOAD', 'Restart wayfold dev, or load that module with import.'],
  ['ERR_DLOPEN_FAILED', 'A native addon was built for another Node or system. Run "npm rebuild".'],
  ['ERR_WORKER_PATH', "Name the worker's file with new URL('./worker.ts', import.meta.url)."],
])
const RAN_BEFORE =
  'A save made this module run a second time. If it registers or opens what can exist only once, such as a model, undo that in onDispose(), and restart wayfold dev once.'

export function importProblem(file: string, thrown: unknown): Problem {
  const error = Object(thrown) as LoadError
  if (error.name === SourceError.name) {
    const found = sourceProblem(thrown as SourceError)
    const fix = found.code === 'syntax-error' && fixForSyntax(thrown as SourceError)
    return fix ? { ...found, fix } : found
  }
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
      'Correct the path, build the package, or point its "exports" at its TypeScript source.',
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
  const known = fixForError(error) ?? FIXES_BY_CODE.get(error.code ?? '')
  if (known) return known
  const loader = moduleLoader()
  loader.flushMessages()
  // The outermost frame is that of the module which was running.
  const running = frames.at(-1)?.file ?? file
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
