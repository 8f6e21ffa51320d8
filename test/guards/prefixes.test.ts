import t from 'tap'
import { answers, ECHO, findings, findsJust, LOCK, MEMBER, TAG, tagged } from '../blocks/helpers.js'
import { inBothModes, TestApp } from '../support/app.js'

const SHARED = { 'middleware/lock.ts': LOCK, 'middleware/tag.ts': TAG }

inBothModes(
  t,
  'a literal prefix covers its URLs, whichever route answers',
  {
    ...SHARED,
    'views/files/private/index.njk': 'list',
    'views/files/private/login.njk': 'login',
    'controllers/FilesController.ts': `export default class {
      static middleware = ['tag:class']
      get(...path: string[]) { return path.join('/') }
    }`,
    'routes.ts': `export default {
      middleware: ['tag:global'],
      routes: { '/go/*path': (ctx) => ctx.forward('files.get', { path: ctx.params.path }) },
      blocks: [
        { prefix: '/files/private', name: 'vault', without: ['tag:global'], middleware: [{ use: 'lock', except: ['vault.login'] }, 'tag:block'] },
        { prefix: '/admin', subdomain: 'ops', middleware: ['lock'], routes: { '/': () => 'ops' } },
        { prefix: '/:section', middleware: ['tag:sibling'], routes: { '/:a/edit': { method: 'PUT', use: () => 'edited' } } },
      ],
    }`,
  },
  async (t, server) => {
    await answers(t, server, {
      'GET /files/open/a': '200 open/a',
      'GET /files/privateer': '200 privateer',
      'GET /files/private/a': 423,
      'HEAD /files/private/a': 423,
      'GET /files/private%2Fa': 423,
      'GET /files/x%2F..%2Fprivate/a': 423,
      'PUT /files/private/edit': 423,
      'PUT /admin/x/edit': '200 edited',
      'GET /go/open': '200 open',
      'GET /go/private/a': 423,
      'GET /files/private/': 423,
      'GET /files/private/a/': 423,
      'GET /files/private/login/': 308,
      'GET /files/open/': 308,
    })
    await answers(t, server, { 'GET /files/private/a': '200 private/a', 'GET /files/private/': 308 }, MEMBER)
    await tagged(
      t,
      server,
      { 'GET /files/private/a': 'global block class', 'PUT /files/private/edit': 'global block sibling' },
      MEMBER,
    )
  },
)

t.test('a prefix with parameters guards what is spelt under it', async (t) => {
  const app = new TestApp(t, {
    ...SHARED,
    'middleware/org.ts': "export default { before(ctx) { ctx.header('x-org', ctx.params.org) } }",
    'views/[team]/settings/billing.njk': 'billing',
    'views/[org]/settings/moved.njk': 'moved',
    'views/[team]/about.njk': 'about',
    'routes.ts': `export default {
      routes: {
        '/:id/settings/echo': ${ECHO},
        '/:id/settings/logo': { use: () => 'logo', without: ['lock'] },
        '/moved/:org': '[org]/settings/moved',
        '/shops[/:shop]': () => 'shops',
        '/videos': () => 'videos',
        '/v:n/users': () => 'users',
      },
      blocks: [
        { prefix: '/:org/settings', name: 'org', middleware: ['lock', 'tag:{org}', 'org'] },
        { prefix: '/shops/:id', middleware: ['lock'] },
        { prefix: '/v:version', middleware: ['lock'] },
      ],
    }`,
  })
  const server = await app.serve('start', { args: ['--strict'] })
  await answers(t, server, {
    'GET /acme/about': '200 about',
    'GET /acme/settings/billing': 423,
    'GET /acme/settings/billing/': 423,
    'GET /acme/settings/logo': '200 logo',
    'GET /moved/acme': 423,
    'GET /shops': '200 shops',
    'GET /shops/1': 423,
    'GET /videos': '200 videos',
    'GET /v2/users': 423,
  })
  const { json, headers } = await server.send('GET /acme/settings/echo', MEMBER)
  t.strictSame([json, headers['x-tags'], headers['x-org']], [{ id: 'acme' }, 'acme', 'acme'])

  const listed = JSON.parse((await app.run(['routes', '--json'])).out)
  const at = (path) => listed.find((route) => route.path === path)
  t.strictSame(at('/:team/settings/billing').middleware, ['lock', 'tag:{org}', 'org'])
  t.equal(at('/:team/settings/billing').name, 'team.settings.billing')
  t.strictSame(at('/shops[/:shop]').middleware, ['lock (under /shops/:id)'])
})

t.test('what such a prefix cannot guard gets a warning', async (t) => {
  const files = {
    ...SHARED,
    'controllers/PlansController.ts': 'export default class { edit(id: string) {} postEdit(id: string) {} }',
    'routes.ts': `export default {
      routes: { '/:team/settings/:org': () => 1, '/:id/settings/plan': 'PlansController@edit' },
      blocks: [
        { prefix: '/:org/settings', middleware: ['lock'] },
        { prefix: '/:user', routes: { '/settings/keys': () => 1, '/settings/safe': { use: () => 1, middleware: ['lock'] } } },
      ],
    }`,
  }
  findsJust(t, await findings(t, files, 0), [
    ['unguarded-route', /GET \/:user\/settings\/keys/],
    ['unguarded-route', /postEdit stays open/],
    ['guard-parameter', /ctx\.params\.org/],
  ])
})

t.test('an automatic name in except frees no write on another path', async (t) => {
  const files = {
    ...SHARED,
    'routes.ts': `export default {
      middleware: [{ use: 'lock', except: ['products', 'hooks', 'api.*', 'about'] }],
      routes: {
        '/products': { use: { GET: () => 'list', POST: () => 'added' } },
        '/products/:id': { use: { GET: () => 'one', DELETE: () => 'deleted' } },
        '/hooks/:id': { method: 'POST', use: () => 'hook' },
        '/api/keys': () => 'keys',
        '/api/keys/:id': { method: 'DELETE', use: () => 'gone' },
        '/about': 'about',
        '/info': 'about',
      },
    }`,
    'views/about.njk': 'about',
  }
  await answers(t, await new TestApp(t, files).serve('start'), {
    'GET /products': 200,
    'POST /products': 200,
    'GET /products/1': 200,
    'DELETE /products/1': 423,
    'POST /hooks/1': 200,
    'DELETE /api/keys/1': 200,
    'GET /info': 200,
  })
  findsJust(t, await findings(t, files, 0), [
    ['broad-except', /also POST \/products,/],
    ['broad-except', /also GET \/products\/:id,/],
  ])
})

t.test('such a write does not stop the app by lacking a parameter of the guard', async (t) => {
  const routes = `export default {
    middleware: [{ use: 'tag:{org}', except: ['products'] }],
    routes: { '/products': () => 1, '/products/:id': { method: 'DELETE', use: () => 2 } },
  }`
  findsJust(t, await findings(t, { ...SHARED, 'routes.ts': routes }, 0), [['guard-parameter', /no parameter "org"/]])
})

t.test('a global guard that read ctx.route.meta runs again after a forward', async (t) => {
  const app = new TestApp(t, {
    'routes.ts': `import { HttpError } from 'wayfold'
    const meta = { role: 'admin' }
    export default {
      middleware: [
        { before(ctx) { ctx.state.runs = [...(ctx.state.runs ?? []), ctx.route.name] } },
        { before(ctx) { if (ctx.route.meta.role && !ctx.request.headers['x-key']) throw new HttpError(423) } },
        { before(ctx) { if (ctx.query.closed && !ctx.route.meta.open) return ctx.forward('closed') } },
      ],
      routes: {
        '/secret': { use: (ctx) => ctx.state.runs, meta },
        '/closed': { use: () => 'closed', meta: { title: 'Closed' } },
        '/rule': { forward: 'secret' },
        '/code': { use: (ctx) => ctx.forward('secret'), middleware: [{ use: { before() {} }, when: { query: { x: true } } }] },
      },
    }`,
  })
  const server = await app.serve('start')
  await answers(t, server, { 'GET /rule': 423, 'GET /code': 423, 'GET /code?closed=1': '200 closed' })
  await answers(t, server, { 'GET /rule': ['rule'], 'GET /code': ['code'] }, MEMBER)
})
