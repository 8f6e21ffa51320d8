// A `require()` of one of the app's ES modules. Node keeps such a module under its plain URL for good.
import Module, { createRequire } from 'node:module'
import path from 'node:path'
import { readOrReport } from '../../../conventions/problems.js'
import { readText } from '../../../support/text.js'
import type { Dictionary } from '../../../support/values.js'
import { runEsModule } from '../../internals.js'
import { moduleLoader } from './loader.js'
import { isLoadable } from './resolvers.js'
import { findImports, isCommonJs } from './syntax.js'

let facades = 0

/** Returns what `require()` gives for the file's current version. */
export function requireEsm(file: string, text: string): unknown {
  const loader = moduleLoader()
  const files = new Set([file])
  noteImports(file, text, files)
  const replaced = [...files].filter((one) => loader.isReplaced(one))
  if (replaced.length === 0) return createRequire(file)(file)

  const outOfReach = loader.hasSyncHooks ? undefined : replaced.findLast((one) => one !== file)
  if (outOfReach) {
    const message = `${path.basename(outOfReach)} has changed, but Node before 22.15 cannot reload what a require()d ES module imports.`
    throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_RELOAD' })
  }
  const from = `from ${JSON.stringify(loader.currentUrl(file))}`
  const { all } = requireFacade(file, `export * as all ${from}`)
  const names = 'default' in (all as object) ? 'default' : ''
  const module = new Module(file)
  module.exports = requireFacade(file, `export * ${from}; export { ${names} } ${from}`)
  module.loaded = true
  createRequire(file).cache[file] = module
  return module.exports
}

/** Node may load these without the hooks, which would leave them unwatched. */
function noteImports(importer: string, text: string, seen: Set<string>): void {
  const loader = moduleLoader()
  for (const specifier of findImports(importer, text).static) {
    const file = loader.resolvers.app.resolve(specifier, importer)
    if (!file || !isLoadable(file)) continue
    loader.noteImport(importer, file)
    if (seen.has(file)) continue
    seen.add(file)
    const imported = readOrReport([], () => readText(file))
    if (imported === undefined) continue
    loader.noteLoaded(file, imported)
    if (!file.endsWith('.json') && !isCommonJs(file, imported)) noteImports(file, imported, seen)
  }
}

/** Unlike `require()`, a module's import can name a URL with a version. */
function requireFacade(file: string, code: string): Dictionary {
  const module = new Module(`${file}.${++facades}`)
  module.filename = module.id
  runEsModule(module, code)
  return module.exports as Dictionary
}
