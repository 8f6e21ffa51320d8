import t from 'tap'
import { createApp } from '../../dist/index.js'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { send } from '../support/client.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

async function open(t, files) {
  const app = await createApp({ root: new TestApp(t, files).root })
  t.teardown(() => app.close())
  return app
}

t.test("it loads TypeScript beside the test runner's own module hooks", async (t) => {
  const app = await open(t, {
    'lib/colors.ts': 'export enum Color { Red = "red" }',
    'controllers/ColorsController.ts': classWith(
      `show(color: Color) { return { color, isRed: color === Color.Red } }
       refuse() { throw new HttpError(403, 'No') }`,
      `import { HttpError } from 'wayfold'; import { Color } from '../lib/colors'`,
    ),
  })
  t.strictSame((await app.inject(app.url('colors.show', { color: 'red' }))).json(), { color: 'red', isRed: true })
  hasFields(t, (await app.inject('/colors/refuse')).json(), { statusCode: 403, message: 'No' })
})

t.test('the instance takes more routes, and listens', async (t) => {
  const app = await open(t, { 'views/about.njk': 'About' })
  app.get('/extra', async () => 'extra')
  await app.listen({ port: 0, host: '127.0.0.1' })
  const { port } = app.server.address()
  t.equal((await send(port, '/about')).brief, '200 About')
  t.equal((await send(port, '/extra')).brief, '200 extra')
  t.equal(app.url('about', {}, { absolute: true }), `http://localhost:${port}/about`)
})

t.test('two apps in one process share nothing', async (t) => {
  const filesOf = (name) => ({
    '.env': `APP_URL=https://${name}.example`,
    'wayfold.config.ts': configWith(`{ nunjucks(env) { env.addGlobal('${name}', '${name}') } }`),
    'lib/count.ts': 'export const count = { value: 0 }',
    'controllers/HomeController.ts': classWith(
      'index() { return { count: ++count.value } }',
      `import { count } from '../lib/count.js'`,
    ),
    'views/home/index.njk': `{{ one }}{{ two }} {{ count }} {{ url('home.index', {}, { absolute: true }) }}`,
  })
  const [one, two] = await Promise.all([open(t, filesOf('one')), open(t, filesOf('two'))])
  t.equal((await one.inject('/')).body, 'one 1 https://one.example/')
  await one.close()
  t.equal((await two.inject('/')).body, 'two 1 https://two.example/')
})

t.test('it rejects with every problem of the app', async (t) => {
  const routes = routesWith(`{ routes: { '/a': 'NoController@index', '/b': 'none.njk' } }`)
  await t.rejects(open(t, { 'routes.ts': routes }), /unknown-controller[^]*unknown-template/)
})

t.test('it rejects with the line at which setup threw', async (t) => {
  const config = configWith(`{ setup() {\n throw new Error('no database') } }`)
  await t.rejects(open(t, { 'wayfold.config.ts': config }), /wayfold.config.ts:3 +load-failed[^]*no database/)
})

t.test('an error whose message looks like a stack frame is still reported', async (t) => {
  const config = configWith(String.raw`{ setup() { throw new SyntaxError('odd\nfile://host/a%2Fb.ts:1') } }`)
  await t.rejects(open(t, { 'wayfold.config.ts': config }), /wayfold.config.ts:2 +load-failed[^]*odd/)
})

t.test('it rejects for a folder that is not there', async (t) => {
  await t.rejects(createApp({ root: new TestApp(t).path('none') }), /There is no folder .*none/)
})

t.test('forwarded headers count only with trustProxy', async (t) => {
  const files = {
    '.env': 'APP_URL=https://site.example',
    'routes.ts': routesWith(`{ routes: {
      '/': { method: ['GET', 'POST'], use: (ctx) => { ctx.cookie('a', '1'); return 'main' } },
    }, blocks: [{ subdomain: ':shop', routes: { '/': (ctx) => ctx.params.shop + ' ' + ctx.request.ip } }] }`),
  }
  const trusting = await open(t, { ...files, 'wayfold.config.ts': configWith(`{ trustProxy: '127.0.0.1' }`) })
  const plain = await open(t, files)
  const https = { 'x-forwarded-proto': 'https' }
  const headers = { ...https, 'x-forwarded-host': 'acme.site.example', 'x-forwarded-for': '192.0.2.7' }

  t.equal((await trusting.inject({ url: '/', headers })).body, 'acme 192.0.2.7')
  t.equal((await trusting.inject({ url: '/', headers, remoteAddress: '192.0.2.9' })).body, 'main')
  t.equal((await plain.inject({ url: '/', headers })).body, 'main')
  t.match((await trusting.inject({ url: '/', headers: https })).headers['set-cookie'], /Secure/)
  const downgraded = { ...https, host: 'site.example', origin: 'http://site.example' }
  t.equal((await trusting.inject({ method: 'POST', url: '/', headers: downgraded })).statusCode, 403)
})

t.test("static files and a not-found handler from setup leave the app's routes in reach", async (t) => {
  const app = await open(t, {
    'wayfold.config.ts': configWith(
      `{ setup(app) {
        app.register(files, { root: fileURLToPath(new URL('assets', import.meta.url)) })
        app.setNotFoundHandler((request, reply) => reply.code(404).send('own 404'))
        app.get('/gone', (request, reply) => reply.callNotFound())
      } }`,
      `import files from '@fastify/static'; import { fileURLToPath } from 'node:url'`,
    ),
    'assets/logo.txt': 'logo',
    'public/site.css': 'a {}',
    'controllers/HomeController.ts': classWith(
      `async index(word = 'home') { await new Promise(setImmediate); return word }`,
    ),
  })
  const bodies = {
    '/logo.txt': 'logo',
    '/site.css': 'a {}',
    '/': 'home',
    '/home/index/a%5Cb': 'a\\b',
    '/gone': 'own 404',
  }
  for (const [url, body] of Object.entries(bodies)) t.equal((await app.inject(url)).body, body)
  hasFields(t, (await app.inject('/nowhere')).json(), { statusCode: 404 })
})
