import { addRoute, createRouter, findRoute } from 'rou3'
import { compileRouter } from 'rou3/compiler'

function fill(routes) {
  const router = createRouter()
  for (const route of routes) addRoute(router, route.verb, route.pattern, route)
  return router
}

const read = (found) => found && { route: found.data, params: found.params }

export default {
  rou3(routes) {
    const router = fill(routes)
    return { find: (verb, path) => findRoute(router, verb, path), read }
  },
  'rou3, compiled': (routes) => ({ find: compileRouter(fill(routes)), read }),
}
