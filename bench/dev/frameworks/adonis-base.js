import { json } from '../../support/files.js'

const entryPoint = (start) => `import 'reflect-metadata'
import { Ignitor } from '@adonisjs/core'

const root = new URL('../', import.meta.url)
const importer = (path: string) => import(path.startsWith('.') ? new URL(path, root).href : path)

await new Ignitor(root, { importer }).tap((app) => app.listen('SIGTERM', () => app.terminate())).${start}
`

/** The least that an AdonisJS app needs: no database, session, or middleware to slow it down. */
export const baseFiles = () => ({
  'package.json': json({
    private: true,
    type: 'module',
    imports: {
      '#controllers/*': './app/controllers/*.js',
      '#services/*': './app/services/*.js',
      '#generated/*': './.adonisjs/server/*.js',
      '#start/*': './start/*.js',
    },
    hotHook: { boundaries: ['./app/controllers/**/*.ts'] },
  }),
  'tsconfig.json': json({
    compilerOptions: {
      target: 'esnext',
      module: 'nodenext',
      rootDir: './',
      outDir: './build',
      rewriteRelativeImportExtensions: true,
    },
  }),
  'ace.js': "import '@poppinss/ts-exec'\n\nawait import('./bin/console.js')\n",
  'bin/console.ts': entryPoint('ace().handle(process.argv.slice(2))'),
  'bin/server.ts': entryPoint('httpServer().start()'),

  'adonisrc.ts': `import { indexEntities } from '@adonisjs/core'
import { defineConfig } from '@adonisjs/core/app'

export default defineConfig({
  commands: [() => import('@adonisjs/core/commands')],
  providers: [() => import('@adonisjs/core/providers/app_provider')],
  preloads: [() => import('#start/routes')],
  hooks: { init: [indexEntities()] },
})
`,

  'config/app.ts': `import { defineConfig } from '@adonisjs/core/http'

export const http = defineConfig({})
`,

  'config/encryption.ts': `import { randomUUID } from 'node:crypto'
import { defineConfig, drivers } from '@adonisjs/core/encryption'

export default defineConfig({ default: 'app', list: { app: drivers.aes256gcm({ id: 'app', keys: [randomUUID()] }) } })
`,

  'config/logger.ts': `import { defineConfig } from '@adonisjs/core/logger'

export default defineConfig({ default: 'app', loggers: { app: { enabled: true, level: 'info' } } })
`,
})
