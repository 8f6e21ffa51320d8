import { RegExpRouter } from 'hono/router/reg-exp-router'
import { TrieRouter } from 'hono/router/trie-router'

const countParameters = ({ pattern }) => pattern.split(':').length - 1

const adapt = (Router) => (routes) => {
  const router = new Router()
  // In Hono the first route added wins, so the more literal ones go first.
  for (const route of routes.toSorted((a, b) => countParameters(a) - countParameters(b))) {
    router.add(route.verb, route.pattern, route)
  }
  // The RegExp router is built, or refuses the table, on its first match.
  router.match('GET', '/')
  return { find: (verb, path) => router.match(verb, path), read }
}

// With a list of captures, each parameter is an index into it.
function read([[first], captures]) {
  if (!first) return undefined
  const [route, params] = first
  const values = Object.entries(params).map(([name, value]) => [name, captures ? captures[value] : value])
  return { route, params: Object.fromEntries(values) }
}

// Its other two routers try each route in turn, and are meant for a quick start or a small bundle.
export default { 'Hono RegExpRouter': adapt(RegExpRouter), 'Hono TrieRouter': adapt(TrieRouter) }
