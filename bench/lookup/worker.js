// Times one router on one table. Each has a thread of its own, so that V8 optimises its calls for it alone.
//
// An adapter is a file in this folder whose default export is `{ 'router name': build }`:
//   build(routes)     takes `[{ verb, pattern }]` and gives `{ find, read }`; it may be async
//   find(verb, path)  the router's own lookup, and all that is timed
//   read(found)       turns what `find` gave into `{ route, params }`, with the very route object; falsy for a miss

import { isDeepStrictEqual } from 'node:util'
import { parentPort, workerData } from 'node:worker_threads'

const BATCH_SIZE = 4000
const ROUND_MS = 40
const WARM_UP_ROUNDS = 25

const { adapterUrl, name, routes } = workerData
const { default: routers } = await import(adapterUrl)
const { find, read } = await routers[name](routes)

// Every route equally often, scattered by a large prime so that neighbours in the table are not asked in a row.
const requests = Array.from({ length: Math.ceil(BATCH_SIZE / routes.length) * routes.length }, (_, index) =>
  requestFor(routes[(index * 104_729) % routes.length], index),
)

requests.forEach(check)
if (read(find('GET', '/no/such/route/in/any/table/at/all'))) throw new Error('It found a route that does not exist.')
for (let round = 0; round < WARM_UP_ROUNDS; round++) runRound()

parentPort.on('message', () => parentPort.postMessage(runRound()))
parentPort.postMessage('ready')

function requestFor(route, serial) {
  const params = {}
  const path = route.pattern.replace(/:(\w+)/g, (_, key, offset) => (params[key] = String(1000 + serial * 7 + offset)))
  return { route, params, path, verb: route.verb, bytes: Buffer.from(path) }
}

function check({ route, params, path, verb }) {
  const found = read(find(verb, path))
  if (found?.route === route && isDeepStrictEqual({ ...found.params }, params)) return
  throw new Error(`${verb} ${path} should match ${route.pattern}, but gave ${JSON.stringify(found)}.`)
}

/** Gives the nanoseconds a lookup. */
function runRound() {
  let lookups = 0
  let elapsed = 0
  while (elapsed < ROUND_MS) {
    // New strings, as from a socket. On one that it has seen, V8 remembers hashes and splits.
    const paths = requests.map(({ bytes }) => bytes.toString('latin1'))
    const started = performance.now()
    findAll(paths)
    elapsed += performance.now() - started
    lookups += paths.length
  }
  return (elapsed * 1e6) / lookups
}

function findAll(paths) {
  // Stored where the compiler cannot prove it unused, or it could skip building the result.
  for (let index = 0; index < paths.length; index++) workerData.found = find(requests[index].verb, paths[index])
}
