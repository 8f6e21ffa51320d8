import { installed } from '../../support/files.js'
import { installedVersion } from '../../support/install.js'
import { ACTIONS, answerSource } from '../app.js'

const SERVER = `import { fileURLToPath } from 'node:url'
import autoload from '@fastify/autoload'
import Fastify from 'fastify'

const app = Fastify()
app.register(autoload, { dir: fileURLToPath(new URL('routes', import.meta.url)), forceESM: true })
await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) })
`

function routeSource(resource, action, version) {
  const path = `/${resource}${action.path}${action.takesId ? '/:id' : ''}`
  return `  app.${action.method.toLowerCase()}<{ Params: { id: string } }>('${path}', async (request) => {
    return ${answerSource(resource, action, version, 'Number(request.params.id)')}
  })`
}

export default {
  name: 'fastify',
  title: `Fastify ${installedVersion('fastify')}, autoload, tsx watch`,
  sharedPath: 'lib/shared.ts',
  baseFiles: () => ({ 'server.ts': SERVER }),

  launch: (port) => ({
    // tsx watches only what was imported, so without --include it would never see a new file.
    args: [installed('tsx/dist/cli.mjs'), 'watch', '--include', 'routes', 'server.ts'],
    env: { PORT: port },
  }),

  controllerFiles: (resource, version) => ({
    [`routes/${resource}.ts`]: `import type { FastifyInstance } from 'fastify'
import { sharedVersion } from '../lib/shared.js'

export default async function (app: FastifyInstance) {
${ACTIONS.map((action) => routeSource(resource, action, version)).join('\n\n')}
}
`,
  }),
}
