// One Hono app, with a sub-app for each resource, under two dev servers.
import { installed } from '../../support/files.js'
import { installedVersion } from '../../support/install.js'
import { answerSource, patternOf } from '../app.js'

const HONO = `Hono ${installedVersion('hono')}`

// The preset for apps that start often. The default one builds a large regular expression after every reload.
const IMPORT_HONO = "import { Hono } from 'hono/quick'"

function routeSource(resource, action) {
  const answer = answerSource(resource, action, "Number(c.req.param('id'))")
  return `app.${action.method.toLowerCase()}('${patternOf(action) || '/'}', (c) => c.json(${answer}))`
}

const honoApp = (defaultExport) => ({
  sharedPath: 'src/lib/shared.ts',

  routeFiles: (controllers) => ({
    'src/index.ts': `${IMPORT_HONO}
${controllers.map(({ resource }) => `import ${resource} from './routes/${resource}.ts'`).join('\n')}

const app = new Hono()
${controllers.map(({ resource }) => `app.route('/${resource}', ${resource})`).join('\n')}

export default ${defaultExport}
`,
  }),

  controllerFiles: ({ resource, actions }) => ({
    [`src/routes/${resource}.ts`]: `${IMPORT_HONO}
import { sharedVersion } from '../lib/shared.ts'

const app = new Hono()
${actions.map((action) => routeSource(resource, action)).join('\n')}

export default app
`,
  }),
})

export const vite = {
  ...honoApp('app'),
  name: 'vite',
  title: `Vite ${installedVersion('vite')}, ${HONO}`,

  baseFiles: () => ({
    'vite.config.js': `import devServer from '@hono/vite-dev-server'

export default { plugins: [devServer({ entry: 'src/index.ts' })] }
`,
  }),

  launch: (port) => ({
    // The native loader saves bundling the config.
    args: [installed('vite/bin/vite.js'), '--configLoader', 'native', '--host', '127.0.0.1', '--port', String(port)],
  }),
}

export const bun = {
  ...honoApp("{ hostname: '127.0.0.1', port: Number(process.env.PORT), fetch: app.fetch }"),
  name: 'bun',
  title: `Bun ${installedVersion('bun')} \`--hot\`, ${HONO}`,

  launch: (port) => ({
    // The package gives the program this name on every system.
    program: installed('bun/bin/bun.exe'),
    args: ['run', '--hot', '--no-install', 'src/index.ts'],
    env: { PORT: port },
  }),
}
