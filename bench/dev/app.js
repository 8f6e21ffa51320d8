// The app that every framework gets: resources of five routes each, which all import one shared module.
// Each answer holds the version of its own file and of that module, so a stale answer is told from a fresh one.

export const ACTIONS = [
  { name: 'index', method: 'GET', path: '', takesId: false, version: 0 },
  { name: 'recent', method: 'GET', path: '/recent', takesId: false, version: 0 },
  { name: 'show', method: 'GET', path: '/show', takesId: true, version: 0 },
  { name: 'history', method: 'GET', path: '/history', takesId: true, version: 0 },
  { name: 'archive', method: 'POST', path: '/archive', takesId: true, version: 0 },
]

/** The action that is timed. It has no parameter, since Next takes far longer over its first answer to one that has. */
export const WATCHED_ACTION = ACTIONS.find(({ name }) => name === 'recent')

export const controllersOf = (routes) =>
  Array.from({ length: Math.ceil(routes / ACTIONS.length) }, (_, index) => ({
    resource: `item${index}`,
    actions: structuredClone(ACTIONS),
  }))

export const watchedOf = (controllers) => controllers[Math.floor(controllers.length / 2)]

/** An action's path below its resource, as most routers write it. */
export const patternOf = (action) => `${action.path}${action.takesId ? '/:id' : ''}`

export const capitalise = (word) => word[0].toUpperCase() + word.slice(1)

export const sharedSource = (version) => `export const sharedVersion: number = ${version}\n`

/** The source of an action's answer, given the framework's expression for the id. */
export function answerSource(resource, action, idExpression) {
  const id = action.takesId ? idExpression : 'null'
  return `{ route: '${resource}.${action.name}', id: ${id}, version: ${action.version}, sharedVersion }`
}

export function probeOf(resource, action, sharedVersion = 0) {
  const id = action.takesId ? 7 : null
  const isPost = action.method === 'POST'
  return {
    method: action.method,
    path: `/${resource}${action.path}${action.takesId ? `/${id}` : ''}`,
    ...(isPost && { headers: { 'content-type': 'application/json' }, body: '{}' }),
    expected: { json: { route: `${resource}.${action.name}`, id, version: action.version, sharedVersion } },
  }
}

/**
 * All the files of the app. A framework gives:
 * - `baseFiles()`, if it needs an entry point or settings
 * - `controllerFiles({ resource, actions })`: one file, or, where a file is a route, one for each action
 * - `routeFiles(controllers)`, if it lists its routes by hand
 * - `sharedPath`, and `launch(port)` for `startServer`
 * One that serves no routes gives a `probe` of its own instead.
 */
export function appFiles(framework, controllers) {
  return Object.assign(
    framework.sharedPath ? { [framework.sharedPath]: sharedSource(0) } : {},
    framework.baseFiles?.(),
    framework.routeFiles?.(controllers),
    ...controllers.map((controller) => framework.controllerFiles?.(controller)),
  )
}
