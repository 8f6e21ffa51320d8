import { installed } from '../../support/files.js'
import { installedVersion } from '../../support/install.js'
import { LISTENING } from '../../support/server.js'
import { fastifyServer } from '../../throughput/fastify-server.js'
import { answerSource, patternOf } from '../app.js'

const FASTIFY = `Fastify ${installedVersion('fastify')}`

function routeSource(resource, action) {
  const path = `/${resource}${patternOf(action)}`
  return `  app.${action.method.toLowerCase()}<{ Params: { id: string } }>('${path}', async (request) => {
    return ${answerSource(resource, action, 'Number(request.params.id)')}
  })`
}

const plugins = {
  sharedPath: 'lib/shared.ts',
  controllerFiles: ({ resource, actions }) => ({
    [`routes/${resource}.ts`]: `import type { FastifyInstance } from 'fastify'
import { sharedVersion } from '../lib/shared.ts'

export default async function (app: FastifyInstance) {
${actions.map((action) => routeSource(resource, action)).join('\n\n')}
}
`,
  }),
}

/** The baseline of a launch: plain JavaScript, with no routes, no watcher and no cache. */
export const emptyFastify = {
  name: 'empty',
  title: `empty ${FASTIFY}`,
  probe: LISTENING,
  baseFiles: () => ({ 'server.js': fastifyServer('') }),
  launch: (port) => ({ args: ['server.js'], env: { PORT: port } }),
}

export const fastifyWithNodeWatch = {
  ...plugins,
  name: 'fastify',
  title: 'Fastify, `node --watch`',

  // Node strips the types itself. Its compile cache keeps that work, and V8's, for each restart.
  launch: (port) => ({ args: ['--watch', 'server.ts'], env: { PORT: port, NODE_COMPILE_CACHE: '.compile-cache' } }),

  // Listed by hand, since Node watches only what was imported.
  routeFiles: (controllers) => ({
    'server.ts': fastifyServer(
      controllers.map(({ resource }) => `app.register(${resource})`).join('\n'),
      controllers.map(({ resource }) => `import ${resource} from './routes/${resource}.ts'\n`).join(''),
    ),
  }),
}

export const fastifyWithTsx = {
  ...plugins,
  name: 'fastify-tsx',
  title: 'Fastify, autoload, `tsx watch`',

  baseFiles: () => ({
    'server.ts': fastifyServer(
      "app.register(autoload, { dir: fileURLToPath(new URL('routes', import.meta.url)), forceESM: true })",
      "import { fileURLToPath } from 'node:url'\nimport autoload from '@fastify/autoload'\n",
    ),
  }),

  launch: (port) => ({
    // tsx watches only what was imported, so without --include it would never see a new file.
    args: [installed('tsx/dist/cli.mjs'), 'watch', '--include', 'routes', 'server.ts'],
    env: { PORT: port },
  }),
}
