import { installedVersion } from '../../support/install.js'
import { answerSource, capitalise, patternOf } from '../app.js'
import { baseFiles } from './adonis-base.js'

const methodSource = (resource, action) => `  ${action.name}({ params }: HttpContext) {
    return ${answerSource(resource, action, 'Number(params.id)')}
  }`

function routeSource(resource, action) {
  const path = `/${resource}${patternOf(action)}`
  return `router.${action.method.toLowerCase()}('${path}', [controllers.${capitalise(resource)}, '${action.name}'])`
}

export default {
  name: 'adonis',
  title: `AdonisJS ${installedVersion('@adonisjs/core')} \`--hmr\``,
  sharedPath: 'app/services/shared.ts',
  baseFiles,

  launch: (port) => ({
    args: ['ace.js', 'serve', '--hmr'],
    env: { NODE_ENV: 'development', HOST: '127.0.0.1', PORT: port },
  }),

  routeFiles: (controllers) => ({
    'start/routes.ts': `import router from '@adonisjs/core/services/router'
import { controllers } from '#generated/controllers'

${controllers.flatMap(({ resource, actions }) => actions.map((action) => routeSource(resource, action))).join('\n')}
`,
  }),

  controllerFiles: ({ resource, actions }) => ({
    [`app/controllers/${resource}_controller.ts`]: `import type { HttpContext } from '@adonisjs/core/http'
import { sharedVersion } from '#services/shared'

export default class ${capitalise(resource)}Controller {
${actions.map((action) => methodSource(resource, action)).join('\n\n')}
}
`,
  }),
}
