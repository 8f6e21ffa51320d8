import fs from 'node:fs'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'

const app = new TestApp(t, {
  'controllers/sea_birds_controller.mjs': classWith('index() {}'),
  'views/Puffins.html': 'Mine',
  'routes.ts': routesWith(`{ blocks: [{ prefix: '/hide', subdomain: 'watch' }] }`),
})

const MADE = [
  [
    'controller',
    'hide/LogBookController',
    'controllers/hide/LogBookController.ts',
    'It answers GET /hide/log-book on the subdomain watch',
  ],
  ['controller', 'home', 'controllers/HomeController.ts', 'It answers GET /'],
  ['page', '/nests/[kind]', 'views/nests/[kind].njk', 'It answers GET /nests/:kind'],
  ['page', 'counts.json', 'views/counts.json.njk', 'It answers GET /counts.json'],
  ['page', 'layouts/wide', 'views/layouts/wide.njk', 'It is under layouts/, so it has no URL.'],
  ['middleware', 'hide/quiet', 'middleware/hide/quiet.ts', "Use it as middleware: ['hide/quiet']"],
  ['command', 'birds:ring-all', 'commands/birds/RingAllCommand.ts', 'Run it with: wayfold run birds:ring-all'],
]

for (const [kind, name, file, next] of MADE) {
  t.test(`make ${kind} ${name} writes ${file}`, async (t) => {
    hasFields(t, await app.run(['make', kind, name]), { code: 0, out: `Created ${file}\n${next}\n` })
  })
}

t.test('what it wrote works', async (t) => {
  const server = await app.serve('start')
  t.strictSame((await server.send('/hide/log-book', { host: 'watch.localhost' })).json, { title: 'Log book' })
  t.strictSame((await server.send('/counts.json')).json, { title: 'Counts' })
  t.equal((await server.send('/nests/tern')).status, 200)
  t.equal((await app.run(['run', 'birds:ring-all', 'tern'])).out, 'Hello, tern\n')
})

const REFUSED = [
  ['controller', 'SeaBirds', /sea_birds_controller\.mjs exists already/],
  ['page', 'puffins', /Puffins\.html exists already/],
  ['page', '../outside', /cannot name a page/],
  ['page', 'eggs.test', /would never read views\/eggs\.test\.njk/],
  ['controller', 'base', /Choose another name/],
]

for (const [kind, name, wanted] of REFUSED) {
  t.test(`make ${kind} ${name} is refused`, async (t) => {
    const list = () => ['views', 'controllers', '.'].map((folder) => fs.readdirSync(app.path(folder)))
    const before = list()
    hasFields(t, await app.run(['make', kind, name]), { code: 1, err: wanted })
    t.strictSame(list(), before)
  })
}
