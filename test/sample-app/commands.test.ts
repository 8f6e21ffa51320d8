import t from 'tap'
import { contains, hasFields } from '../support/assert.js'
import { copyOfSampleApp, NO_SECRETS } from './copy.js'

const app = copyOfSampleApp(t)
const run = (...args) => app.run(args, { env: NO_SECRETS })

t.test('`start` refuses to run without its secrets', async (t) => {
  const { code, output } = await run('start', '--port', '0', '--host', '127.0.0.1')
  t.equal(code, 1)
  contains(t, output, 'Set SESSION_SECRET and ADMIN_PASSWORD')
})

t.test('`check`, `routes` and `openapi` need no secrets', async (t) => {
  hasFields(t, await run('check', '--strict'), { code: 0, out: /^\d+ routes, 1 command: 0 problems, 0 warnings/ })
  t.match((await run('routes')).out, /\/admin\/recipes .* auth$/m)
  t.ok(JSON.parse((await run('openapi')).out).paths['/shopping-list'].post)
})

t.test('it passes the type checker, with the route names that `check` wrote', async (t) => {
  hasFields(t, await app.typeCheck(), { code: 0, output: '' })
})

t.test('its command prints a shopping list', async (t) => {
  const { out } = await run('run', 'shopping-list', 'pancakes,apple-crumble', '--serves', '12')
  t.match(out, /^\[ \] 900 g flour\n\[ \] 1500 ml milk\n/)
  hasFields(t, await run('run', 'shopping-list', 'gruel'), { code: 1, err: /no recipe "gruel".*pancakes/ })
})
