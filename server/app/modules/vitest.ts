import { fileURLToPath } from 'node:url'
import { isPathImport } from '../../../support/imports.js'
import { isInNodeModules } from '../../../support/packages.js'
import { isFile } from '../../../support/paths.js'
import { transform } from './compile/transform.js'
import { Resolvers } from './resolvers.js'

/** As much of Vite's `Plugin` as is used here, so that wayfold does not depend on Vite. */
export interface VitestPlugin {
  name: string
  enforce: 'pre'
  config(): object
  resolveId(specifier: string, importer: string | undefined): string | undefined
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
  const setupFile = fileURLToPath(new URL('./vitest-setup.js', import.meta.url))
  const isOwn = (id: string | undefined): id is string => id !== undefined && !isInNodeModules(id) && isFile(id)
  return {
    name: 'wayfold',
    enforce: 'pre',
    // Vitest must compile the setup file, or its import() would be Node's own.
    config: () => ({ test: { setupFiles: [setupFile], server: { deps: { inline: [/\bvitest-setup\.js$/] } } } }),
    resolveId(specifier, importer) {
      if (!isOwn(importer) || isPathImport(specifier)) return undefined
      // Vite does not read the tsconfig's `paths`. In watch mode, files come and go.
      resolvers.forget()
      return resolvers.app.resolve(specifier, importer)?.replaceAll('\\', '/')
    },
    // Vite would read the tsconfig in its own way. JSX is left to it, and so to the plugins of a front end.
    transform: (text, id) => (/\.m?ts$/.test(id) && isOwn(id) ? transform(id, text, resolvers) : undefined),
  }
}
