import { benchFolder, installed, json } from '../../support/files.js'
import { installedVersion } from '../../support/install.js'
import { answerSource } from '../app.js'

const CONFIG = {
  // Turbopack resolves nothing above its root, and the packages are in bench/.
  turbopack: { root: benchFolder },
  // Neither has to do with serving: they write notes for coding tools at launch.
  agentRules: false,
  experimental: { agentUpgrade: false },
}

function routeFile(resource, action) {
  const parameters = action.takesId ? 'request: Request, { params }: { params: Promise<{ id: string }> }' : ''
  return [
    `app/${resource}${action.path}${action.takesId ? '/[id]' : ''}/route.ts`,
    `import { sharedVersion } from '@/lib/shared'

export async function ${action.method}(${parameters}) {
  return Response.json(${answerSource(resource, action, 'Number((await params).id)')})
}
`,
  ]
}

export default {
  name: 'next',
  title: `Next ${installedVersion('next')}`,
  sharedPath: 'lib/shared.ts',

  baseFiles: () => ({
    'next.config.js': `export default ${json(CONFIG)}`,
    // Complete, since Next would otherwise spend part of each launch filling it in.
    'tsconfig.json': json({
      compilerOptions: {
        target: 'es2022',
        lib: ['dom', 'esnext'],
        module: 'esnext',
        moduleResolution: 'bundler',
        jsx: 'react-jsx',
        strict: true,
        allowJs: true,
        noEmit: true,
        incremental: true,
        skipLibCheck: true,
        esModuleInterop: true,
        isolatedModules: true,
        resolveJsonModule: true,
        plugins: [{ name: 'next' }],
        paths: { '@/*': ['./*'] },
      },
      include: ['next-env.d.ts', '**/*.ts', '.next/types/**/*.ts', '.next/dev/types/**/*.ts'],
      exclude: ['node_modules'],
    }),
  }),

  launch: (port) => ({
    args: [installed('next/dist/bin/next'), 'dev', '--port', String(port), '--hostname', '127.0.0.1'],
    env: { NEXT_TELEMETRY_DISABLED: '1' },
  }),

  controllerFiles: ({ resource, actions }) => Object.fromEntries(actions.map((action) => routeFile(resource, action))),
}
