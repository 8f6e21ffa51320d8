import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { answers, TAG, tagged } from './helpers.js'

const app = new TestApp(t, {
  '.env': 'APP_URL=https://shop.example.com.au:8443',
  'middleware/tag.ts': TAG,
  'public/logo.txt': 'logo',
  'controllers/ops/JobsController.ts': classWith(`index() { return 'jobs' }`),
  'routes.ts': routesWith(`{ routes: {
    '/': () => 'main',
    '/only-main': () => 'main',
    '/up': { use: () => 'up', subdomain: '*' },
    '/feed': { use: () => 'feed', subdomain: 'RSS.eu' },
  }, blocks: [
    { subdomain: ':shop', middleware: ['tag:{shop}'], routes: {
      '/': (ctx) => 'shop ' + ctx.params.shop,
      '/gold': { use: () => 'gold', constraints: { shop: 'ann' } },
      '/silver': { use: () => 'silver', constraints: { shop: 'ann|bob' } },
    } },
    { subdomain: ':lang', constraints: { lang: 'fr|it' }, routes: { '/': (ctx) => 'lang ' + ctx.params.lang } },
    { subdomain: /cdn\\d/, routes: { '/': () => 'cdn' } },
    { subdomain: 'cdn0', routes: { '/': () => 'origin', '/up': () => 'own up' } },
    { subdomain: 'staff', prefix: '/ops', middleware: ['tag:ops'] },
  ] }`),
})
const server = await app.serve('start')
const on = (label) => ({ host: `${label}.shop.example.com.au` })

async function homes(t, table) {
  for (const [host, text] of Object.entries(table)) t.equal((await server.send('/', { host })).text, text, host)
}

t.test('a literal is tried first, then a RegExp, then a parameter', (t) =>
  homes(t, {
    'cdn0.localhost': 'origin',
    'cdn1.localhost': 'cdn',
    'cdn12.localhost': 'shop cdn12',
    'fr.localhost': 'lang fr',
    'ann.localhost': 'shop ann',
  }),
)

t.test('every spelling of a host name leads to the same routes', (t) =>
  homes(t, { 'ANN.Shop.Example.com.AU.:99': 'shop ann', 'CDN1.localhost.': 'cdn' }),
)

t.test('a parameter is one label, and never www', (t) =>
  homes(t, { 'www.shop.example.com.au': 'main', 'a.b.shop.example.com.au': 'main', '.localhost': 'main' }),
)

t.test('the base is the host of APP_URL, never a guess', (t) =>
  homes(t, {
    'shop.example.com.au': 'main',
    'ann.example.com.au': 'main',
    'ann.com.au': 'main',
    'ann.other.test': 'main',
    'annshop.example.com.au': 'main',
    'ann.shop.example.com.au.other.test': 'main',
    'ann.notlocalhost': 'main',
    '10.0.0.1': 'main',
  }),
)

t.test('a subdomain has its own routes, those of "*" and public/, and no others', async (t) => {
  await answers(t, server, { '/up': '200 up', '/logo.txt': '200 logo', '/only-main': 404, '/feed': 404 }, on('ann'))
  await answers(t, server, { '/up': '200 own up' }, on('cdn0'))
  await answers(t, server, { '/feed': '200 feed', '/': 404 }, on('rss.eu'))
  await answers(t, server, { '/up': '200 up', '/feed': 404, '/gold': 404 })
})

t.test('a route that constrains the subdomain of its block narrows itself alone', async (t) => {
  await answers(t, server, { '/': 200, '/gold': 200, '/silver': 200 }, on('ann'))
  await answers(t, server, { '/': 200, '/gold': 404, '/silver': 200 }, on('bob'))
  await answers(t, server, { '/': 200, '/gold': 404, '/silver': 404, '/up': 200 }, on('cy'))
})

t.test('routes that a block takes in move to its host', async (t) => {
  await answers(t, server, { '/ops/jobs': '200 jobs' }, on('staff'))
  await answers(t, server, { '/ops/jobs': 404 })
})

t.test('a miss runs the block of its host', async (t) => {
  await tagged(t, server, { '/nowhere': 'bob', '/ops/nowhere': 'bob' }, on('bob'))
  await tagged(t, server, { '/nowhere': '', '/ops/nowhere': 'ops' }, on('staff'))
  await tagged(t, server, { '/ops/nowhere': '' })
})

t.test('a forwarded host counts only with trustProxy', async (t) => {
  const headers = { 'x-forwarded-host': 'ann.localhost', forwarded: 'host=ann.localhost', 'x-host': 'ann.localhost' }
  await answers(t, server, { '/': '200 main' }, { headers })
  app.write({ 'wayfold.config.ts': configWith('{ trustProxy: true }') })
  await answers(t, await app.serve('start'), { '/': '200 shop ann' }, { headers })
})

await t.test("an action that a block takes in receives the block's label", async (t) => {
  const server = await new TestApp(t, {
    'controllers/desk/HomeController.ts': classWith('index(firm: string) { return [firm] }'),
    'controllers/desk/FilesController.ts': classWith('open(id: number, firm: string) { return [firm, id] }'),
    'controllers/NotesController.ts': classWith('read(firm: string) { return [firm] }'),
    'controllers/FirmsController.ts': classWith('show(firm: string) { return [firm] }'),
    'routes.ts': routesWith(`{
      routes: { '/desk/notes/*': 'NotesController@{method}' },
      blocks: [{ prefix: '/desk', subdomain: ':firm' }],
    }`),
  }).serve('start')
  const onHost = { '/desk': ['oak'], '/desk/files/open/3': ['oak', 3], '/desk/notes/read': ['oak'] }
  await answers(t, server, onHost, { headers: { host: 'oak.localhost' } })
  await answers(t, server, { '/firms/show/elm': ['elm'], '/desk': 404 })
})
