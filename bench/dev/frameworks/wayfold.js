import { wayfoldContenders, wayfoldServer } from '../../support/wayfold.js'
import { answerSource, capitalise } from '../app.js'

function methodSource(resource, action) {
  const name = action.method === 'GET' ? action.name : action.method.toLowerCase() + capitalise(action.name)
  return `  ${name}(${action.takesId ? 'id: number' : ''}) {
    return ${answerSource(resource, action, 'id')}
  }`
}

const controllerFiles = ({ resource, actions }) => ({
  [`controllers/${capitalise(resource)}Controller.ts`]: `import { sharedVersion } from '../lib/shared.js'

export default class ${capitalise(resource)}Controller {
${actions.map((action) => methodSource(resource, action)).join('\n\n')}
}
`,
})

/** One for each Node and checkout that the options name. */
export const wayfoldFrameworks = (options) =>
  wayfoldContenders(options)
    .flatMap((ours) => (ours.other ? [ours, ours.other] : [ours]))
    .map((contender) => ({
      ...contender,
      sharedPath: 'lib/shared.ts',
      controllerFiles,
      launch: (port) => wayfoldServer('dev', port, options, contender),
    }))
