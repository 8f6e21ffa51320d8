import createRouter from 'find-my-way'

export default {
  'find-my-way'(routes) {
    const router = createRouter()
    for (const route of routes) router.on(route.verb, route.pattern, () => {}, route)
    return {
      find: (verb, path) => router.find(verb, path),
      read: (found) => found && { route: found.store, params: found.params },
    }
  },
}
