import { wayfoldServer } from '../../support/wayfold.js'
import { ACTIONS, answerSource, capitalise } from '../app.js'

function methodSource(resource, action, version) {
  const name = action.method === 'GET' ? action.name : action.method.toLowerCase() + capitalise(action.name)
  return `  ${name}(${action.takesId ? 'id: number' : ''}) {
    return ${answerSource(resource, action, version, 'id')}
  }`
}

export default {
  name: 'wayfold',
  title: 'wayfold',
  sharedPath: 'lib/shared.ts',
  launch: (port, options) => wayfoldServer('dev', port, options),

  controllerFiles: (resource, version) => ({
    [`controllers/${capitalise(resource)}Controller.ts`]: `import { sharedVersion } from '../lib/shared.js'

export default class ${capitalise(resource)}Controller {
${ACTIONS.map((action) => methodSource(resource, action, version)).join('\n\n')}
}
`,
  }),
}
