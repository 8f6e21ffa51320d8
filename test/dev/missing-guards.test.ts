// eslint-disable-next-line no-restricted-syntax -- The pauses are the pace of a slow tool, not a wait for the server.
import { setTimeout as pause } from 'node:timers/promises'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { becomes, saying, underLoad } from './support.js'

const DENY = `import { HttpError } from 'wayfold'\nexport default { before() { throw new HttpError(401) } }`
const FILES = {
  'routes.ts': routesWith(`{ blocks: [{ prefix: '/admin', middleware: ['deny'] }, { prefix: '/shop', dir: 'shop' }] }`),
  'middleware/deny.ts': DENY,
  'views/admin/page.njk': 'secret',
  'shop/routes.ts': routesWith(`{ middleware: ['deny'] }`),
  'shop/views/page.njk': 'secret',
  'controllers/ReportsController.ts': classWith(
    `static middleware = ['deny']\n index() {}\n other(ctx) { return ctx.view('elsewhere') }`,
  ),
  'views/reports/index.njk': 'secret {% include "included.njk" %}',
  'views/reports/page.njk': 'secret',
  'views/elsewhere.njk': 'secret',
  'views/included.njk': 'secret',
  'wayfold.config.ts': configWith(
    `{ setup(app) { app.addHook('onRequest', async ({ url, headers }, reply) => {
      if (closed.includes(url) && headers.token !== process.env.TOKEN) return reply.code(401).send('denied')
    }) } }`,
    `import { closed } from './lib/closed'; import './lib/close'`,
  ),
  'lib/closed.ts': 'export const closed = []',
  'lib/close.ts': `import { closed } from './closed'; closed.push('/hooked')`,
  '.env': 'TOKEN=example',
  'views/hooked.njk': 'secret',
  'controllers/OpenController.ts': saying('open'),
}
const isOpen = (response) => response.startsWith('200')

const CASES = [
  ['routes.ts', '/admin/page'],
  ['middleware/deny.ts', '/admin/page'],
  ['shop/routes.ts', '/shop/page'],
  ['controllers/ReportsController.ts', '/reports'],
  ['controllers/ReportsController.ts', '/reports/page'],
  ['controllers/ReportsController.ts', '/elsewhere'],
  ['views/reports/index.njk', '/included'],
  ['wayfold.config.ts', '/hooked'],
  ['lib/close.ts', '/hooked'],
  ['.env', '/hooked'],
]

t.jobs = 4
for (const [file, url] of CASES) {
  t.test(`${url} stays closed while ${file} is away`, async (t) => {
    const app = new TestApp(t, FILES)
    const server = await app.serve('dev', { env: { LOG_LEVEL: 'warn' } })
    const { status } = await server.send(url)
    t.equal(status, ['/elsewhere', '/included'].includes(url) ? 404 : 401)
    for (const [how, takeAway] of [
      ['removed', () => app.remove(file)],
      ['emptied', () => app.write({ [file]: '' })],
    ]) {
      const responses = await underLoad(server, url, async () => {
        takeAway()
        // How long the file is away, not a wait for the server.
        await pause(1900)
        app.write({ [file]: FILES[file] })
        await server.settles(url, new RegExp(`^${status}`))
      })
      t.strictSame(responses.filter(isOpen), [], how)
    }
  })
}

t.test('folders that are removed and copied back one by one open nothing', async (t) => {
  const app = new TestApp(t, FILES)
  for (const name of ['elsewhere', 'included']) app.remove(`views/${name}.njk`)
  const server = await app.serve('dev', { env: { LOG_LEVEL: 'warn' } })
  const restore = (folder) =>
    app.write(Object.fromEntries(Object.entries(FILES).filter(([name]) => name.startsWith(folder))))
  const responses = await underLoad(server, '/reports/page', async () => {
    for (const folder of ['views/reports', 'controllers']) app.remove(folder)
    await server.settles('/reports/page', /^404/)
    restore('views/reports')
    await pause(800)
    restore('controllers')
    await server.settles('/reports/page', /^401/)
  })
  t.strictSame(responses.filter(isOpen), [])
})

t.test('a slow checkout does not serve a new page before its guard is written', async (t) => {
  const app = new TestApp(t, { ...FILES, '.git/HEAD': '' })
  const server = await app.serve('dev', { env: { LOG_LEVEL: 'warn' } })
  const responses = await underLoad(server, '/staff', async () => {
    app.write({ '.git/index.lock': '', 'controllers/StaffController.ts': saying('secret') })
    await pause(1500)
    app.write({ 'routes.ts': routesWith(`{ middleware: ['deny'] }`) })
    app.remove('.git/index.lock')
    await server.settles('/staff', /^401/)
  })
  t.strictSame(responses.filter(isOpen), [])
})

t.test("a request that is already in Fastify's hooks keeps the guards that it came in with", async (t) => {
  const setup = `setup(app) { app.addHook('onRequest', async () => {
    console.log('in the hook')
    await new Promise((resolve) => setTimeout(resolve, 1000))
  }) }`
  const app = new TestApp(t, { ...FILES, 'wayfold.config.ts': configWith(`{ ${setup} }`) })
  const server = await app.serve('dev')
  await server.send('/open')
  const response = server.send('/admin/page')
  await until(() => server.output.match(/in the hook/g).length === 2)
  app.remove('routes.ts')
  t.equal((await response).status, 401)
})

t.test('a file that stays away counts as deleted, and one that guards nothing is not waited for', async (t) => {
  const app = new TestApp(t, FILES)
  const server = await app.serve('dev')
  app.remove('routes.ts')
  await becomes(t, server, '/admin/page', '200 secret')
  app.remove('controllers/OpenController.ts')
  app.write({ 'views/new.njk': 'new' })
  await becomes(t, server, '/open', /^404/)
  const began = performance.now()
  app.remove('views/new.njk')
  await becomes(t, server, '/new', /^404/)
  t.ok(performance.now() - began < 2500, 'sooner than a guard is given up')
})
