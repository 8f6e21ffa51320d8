// The app that every framework gets: resources of five routes each, which all import one shared module.
// Each answer holds the version of its own file and of that module, so a stale answer is told from a fresh one.

export const ACTIONS = [
  { name: 'index', method: 'GET', path: '', takesId: false },
  { name: 'recent', method: 'GET', path: '/recent', takesId: false },
  { name: 'show', method: 'GET', path: '/show', takesId: true },
  { name: 'history', method: 'GET', path: '/history', takesId: true },
  { name: 'archive', method: 'POST', path: '/archive', takesId: true },
]

/** The action that is timed. It has no parameter, since Next takes far longer over its first answer to one that has. */
export const WATCHED_ACTION = ACTIONS.find(({ name }) => name === 'recent')

export const resourceNames = (routes) =>
  Array.from({ length: Math.ceil(routes / ACTIONS.length) }, (_, index) => `item${index}`)

export const capitalise = (word) => word[0].toUpperCase() + word.slice(1)

export const sharedSource = (version) => `export const sharedVersion: number = ${version}\n`

/** The source of an action's answer, given the framework's expression for the id. */
export function answerSource(resource, action, version, idExpression) {
  const id = action.takesId ? idExpression : 'null'
  return `{ route: '${resource}.${action.name}', id: ${id}, version: ${version}, sharedVersion }`
}

export function probeOf(resource, action = WATCHED_ACTION, { version = 0, sharedVersion = 0 } = {}) {
  const id = action.takesId ? 7 : null
  const isPost = action.method === 'POST'
  return {
    method: action.method,
    path: `/${resource}${action.path}${action.takesId ? `/${id}` : ''}`,
    ...(isPost && { headers: { 'content-type': 'application/json' }, body: '{}' }),
    expected: { json: { route: `${resource}.${action.name}`, id, version, sharedVersion } },
  }
}

/**
 * All the files of the app. A framework gives:
 * - `baseFiles()`, if it needs an entry point or settings
 * - `controllerFiles(resource, version, actions)`: one file, or, where a file is a route, one for each action given
 * - `routeFiles(resources)`, if it lists its routes by hand
 * - `sharedPath`, and `launch(port, options)` for `startServer`
 */
export function appFiles(framework, resources) {
  return Object.assign(
    { [framework.sharedPath]: sharedSource(0) },
    framework.baseFiles?.(),
    framework.routeFiles?.(resources),
    ...resources.map((resource) => framework.controllerFiles(resource, 0, ACTIONS)),
  )
}
