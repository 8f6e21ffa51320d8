import { installedVersion } from '../../support/install.js'
import { ACTIONS, answerSource, capitalise } from '../app.js'
import { baseFiles } from './adonis-base.js'

const methodSource = (resource, action, version) => `  ${action.name}({ params }: HttpContext) {
    return ${answerSource(resource, action, version, 'Number(params.id)')}
  }`

function routeSource(resource, action) {
  const path = `/${resource}${action.path}${action.takesId ? '/:id' : ''}`
  return `router.${action.method.toLowerCase()}('${path}', [controllers.${capitalise(resource)}, '${action.name}'])`
}

export default {
  name: 'adonis',
  title: `AdonisJS ${installedVersion('@adonisjs/core')}, hot reload`,
  sharedPath: 'app/services/shared.ts',
  baseFiles,

  launch: (port) => ({
    args: ['ace.js', 'serve', '--hmr'],
    env: { NODE_ENV: 'development', HOST: '127.0.0.1', PORT: port },
  }),

  routeFiles: (resources) => ({
    'start/routes.ts': `import router from '@adonisjs/core/services/router'
import { controllers } from '#generated/controllers'

${resources.flatMap((resource) => ACTIONS.map((action) => routeSource(resource, action))).join('\n')}
`,
  }),

  controllerFiles: (resource, version) => ({
    [`app/controllers/${resource}_controller.ts`]: `import type { HttpContext } from '@adonisjs/core/http'
import { sharedVersion } from '#services/shared'

export default class ${capitalise(resource)}Controller {
${ACTIONS.map((action) => methodSource(resource, action, version)).join('\n\n')}
}
`,
  }),
}
