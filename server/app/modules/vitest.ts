import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { isPathImport } from '../../../support/imports.js'
import { isInNodeModules } from '../../../support/packages.js'
import { isFile } from '../../../support/paths.js'
import { readText } from '../../../support/text.js'
import { transform } from './compile/transform.js'
import { COMMONJS_RUNTIME, commonJsModule } from './compile/wrappers.js'
import { Resolvers } from './resolvers.js'
import { isCommonJs } from './syntax.js'

/** The id of the ES module that stands in for a CommonJS file. It is not the file's own, which coverage reports on. */
const STAND_IN = /^\0wayfold:(.+)\.mjs$/

/** As much of Vite's `Plugin` as is used here, so that wayfold does not depend on Vite. */
export interface VitestPlugin {
  name: string
  enforce: 'pre'
  config(): object
  resolveId(specifier: string, importer: string | undefined): string | undefined
  load(id: string): string | undefined
  transform(text: string, id: string): { code: string; map: string } | undefined
}

/**
 * Makes `createApp` load the app through Vitest, so that tests share its modules, can mock them and get their coverage.
 *
 * @example
 * // vitest.config.ts
 * export default defineConfig({ plugins: [wayfold()] })
 */
export default function wayfold(): VitestPlugin {
  const resolvers = new Resolvers()
  const inDist = (name: string): string => fileURLToPath(new URL(name, import.meta.url)).replaceAll('\\', '/')
  const setupFile = inDist('vitest-setup.js')
  const isOwn = (id: string | undefined): id is string => id !== undefined && !isInNodeModules(id) && isFile(id)
  return {
    name: 'wayfold',
    enforce: 'pre',
    // Vitest must compile the setup file, or its import() would be Node's own.
    config: () => ({ test: { setupFiles: [setupFile], server: { deps: { inline: [/\bvitest-setup\.js$/] } } } }),
    resolveId(specifier, importer) {
      if (specifier === COMMONJS_RUNTIME) return inDist('commonjs.js')
      if (STAND_IN.test(specifier)) return specifier
      if (!isOwn(importer) && importer !== setupFile) return undefined
      // In watch mode, files come and go.
      resolvers.forget()
      const file = resolvers.app.resolve(specifier, importer)?.replaceAll('\\', '/')
      if (file && /\.(c[jt]s|js)$/.test(file) && isCommonJs(file, readText(file))) return `\0wayfold:${file}.mjs`
      // Vite does not read the tsconfig's `paths`.
      return isPathImport(specifier) ? undefined : file
    },
    // Vitest would leave a require() to Node, which cannot load all that wayfold does, and would make a second copy.
    load(id) {
      const file = STAND_IN.exec(id)?.[1]
      return file && commonJsModule(path.normalize(file), readText(file), resolvers)
    },
    // Vite would read the tsconfig in its own way. JSX is left to it, and so to the plugins of a front end.
    transform(text, id) {
      if (!/\.m?ts$/.test(id) || !isOwn(id)) return undefined
      const { code, map } = transform(id, text, resolvers)
      // Vite takes a source for a path, where Node takes it for a URL.
      return { code, map: JSON.stringify({ ...JSON.parse(map), sources: [id], sourcesContent: [text] }) }
    },
  }
}
