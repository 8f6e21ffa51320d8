// Runs the app's CommonJS files. Node refuses a .js one under "type": "module", and would not say which requires which.
import Module, { createRequire } from 'node:module'
import path from 'node:path'
import { isDependency, isPathImport } from '../../../support/imports.js'
import { TYPESCRIPT_FILE } from '../../../support/packages.js'
import { readText } from '../../../support/text.js'
import { runCommonJs } from '../../internals.js'
import { transform, withInlineMap } from './compile/transform.js'
import { parseJson } from './compile/wrappers.js'
import { moduleLoader } from './loader.js'
import { requireEsm } from './require-esm.js'
import { isLoadable } from './resolvers.js'
import { hasModuleSyntax } from './syntax.js'

const { cache } = createRequire(import.meta.url)
/** The files that are running now. In a cycle, their exports are handed out unfinished. */
const running = new Set<string>()

/** Returns the file's `module.exports`. */
export function requireFile(file: string, parent?: Module): unknown {
  const cached = cache[file]
  if (cached?.loaded || running.has(file)) return cached?.exports
  const text = readText(file)
  const nodeRequire = createRequire(file)
  moduleLoader().noteLoaded(file, text)
  if (file.endsWith('.mjs') || (file.endsWith('.js') && hasModuleSyntax(file, text))) return requireEsm(file, text)

  const module = new Module(file, parent)
  module.filename = file
  module.paths = nodeRequire.resolve.paths('any-package')!
  module.require = ((specifier: string) => {
    const own = ownFile(specifier, file, nodeRequire)
    if (!own) return requireOutside(specifier, file, nodeRequire)
    moduleLoader().noteImport(file, own)
    return requireFile(own, module)
  }) as Module['require']
  cache[file] = module
  running.add(file)
  try {
    if (file.endsWith('.json')) module.exports = parseJson(file, text)
    else if (/\.c?js$/.test(file)) runCommonJs(module, text)
    else runCommonJs(module, withInlineMap(transform(file, text, moduleLoader().resolvers, 'cjs')))
    module.loaded = true
    return module.exports
  } finally {
    running.delete(file)
    if (!module.loaded) delete cache[file]
  }
}

/** The app's file behind a `require()`: the one that Node finds, or else one that an `import` would. */
function ownFile(specifier: string, importer: string, nodeRequire: NodeJS.Require): string | undefined {
  let file: string | undefined
  try {
    file = nodeRequire.resolve(specifier)
    const isOwn = (isPathImport(specifier) || specifier.startsWith('#')) && path.isAbsolute(file)
    if (!TYPESCRIPT_FILE.test(file) && (!isOwn || isDependency(file, importer))) return undefined
  } catch {
    file = moduleLoader().resolvers.app.resolve(specifier, importer)
  }
  return file && isLoadable(file) ? file : undefined
}

function requireOutside(specifier: string, importer: string, nodeRequire: NodeJS.Require): unknown {
  try {
    nodeRequire.resolve(specifier)
  } catch (error) {
    moduleLoader().noteMissing(importer, specifier)
    throw Object.assign(error as Error, { specifier, importer })
  }
  return nodeRequire(specifier)
}
