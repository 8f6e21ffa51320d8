import { installed, json } from '../../support/files.js'
import { installedVersion } from '../../support/install.js'
import { answerSource } from '../app.js'

function routeFile(resource, action) {
  const name = action.takesId ? '[id]' : 'index'
  return [
    `server/routes/${resource}${action.path}/${name}.${action.method.toLowerCase()}.ts`,
    `import { sharedVersion } from '~/lib/shared'

export default defineEventHandler((event) => {
  return ${answerSource(resource, action, "Number(getRouterParam(event, 'id'))")}
})
`,
  ]
}

export default {
  name: 'nitro',
  title: `Nitro ${installedVersion('nitropack')}`,
  sharedPath: 'server/lib/shared.ts',

  baseFiles: () => ({
    'nitro.config.ts': "export default defineNitroConfig({ srcDir: 'server', compatibilityDate: 'latest' })\n",
    'tsconfig.json': json({ extends: './.nitro/types/tsconfig.json' }),
  }),

  launch: (port) => ({
    args: [installed('nitropack/dist/cli/index.mjs'), 'dev', '--port', String(port), '--host', '127.0.0.1'],
  }),

  controllerFiles: ({ resource, actions }) => Object.fromEntries(actions.map((action) => routeFile(resource, action))),
}
