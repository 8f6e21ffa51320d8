import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const SECRET = 'a test secret that is longer than 32 characters'
const ORIGIN = 'https://partner.example'
const PLUGINS = ['cors', 'helmet', 'rate-limit', 'cookie', 'session', 'formbody', 'multipart', 'static']

const config = ({ awaited, attached, prefix }) => {
  const register = awaited ? 'await app.register' : 'app.register'
  return configWith(
    `{
      ${awaited ? 'async' : ''} setup(app) {
        ${register}(cors, { origin: '${ORIGIN}', methods: ['GET', 'PUT'] })
        ${register}(helmet)
        ${register}(ratelimit, { max: (request, key) => (key === 'eager' ? 2 : 1000), keyGenerator: (request) => request.headers['x-client'] ?? '' })
        ${register}(cookie, { secret: '${SECRET}' })
        ${register}(session, { secret: '${SECRET}', cookie: { secure: false }, store: slowStore })
        ${register}(formbody, { parser: (text) => ({ ...Object.fromEntries(new URLSearchParams(text)), parser: 'own' }) })
        ${register}(multipart, { attachFieldsToBody: ${attached} })
        ${register}(files, { root: path.resolve('assets'), prefix: ${JSON.stringify(prefix)} })
        app.get('/native', async () => 'native')
      },
    }`,
    `${PLUGINS.map((name) => `import ${name.replace('-', '').replace('static', 'files')} from '@fastify/${name}'`).join('; ')}
    import path from 'node:path'
    const sessions = new Map()
    const slowStore = {
      set: (id, value, done) => setTimeout(() => done(void sessions.set(id, value)), 5),
      get: (id, done) => setImmediate(done, null, sessions.get(id)),
      destroy: (id, done) => done(),
    }`,
  )
}

const files = {
  'assets/app.css': 'body {}',
  'public/robots.txt': 'robots',
  'views/index.njk': 'Home',
  'views/errors/error.njk': 'Sorry: {{ statusCode }}',
  'controllers/UploadController.ts': classWith(`
    postTyped(body: { note: string; paper: File }) { return body.paper.text().then((text) => [body.note, text]) }
    async postStream(ctx) { const part = await ctx.request.file(); return [part.filename, String(await part.toBuffer())] }
    async postAttached(ctx) { const { note, paper } = ctx.request.body; return [note.value, String(await paper.toBuffer())] }`),
  'routes.ts': routesWith(
    `{
      middleware: [{ before: (ctx) => ctx.header('x-middleware', 'ran') }],
      routes: {
        '/items/:id': { use: { GET: (ctx) => ctx.params, PUT: (ctx) => ctx.body } },
        '/visits': (ctx) => (ctx.request.session.visits = (ctx.request.session.visits ?? 0) + 1),
        '/sign': { status: 204, cookies: { who: { value: 'Ada', signed: true } } },
        '/unsign': (ctx) => ctx.request.unsignCookie(ctx.cookies.who).value,
        '/send-file': (ctx) => ctx.reply.sendFile('app.css'),
        '/own-file': (ctx) => ctx.file('assets', 'app.css'),
        '/guarded/before': { use: enter, middleware: [{ before(ctx) { refuse(ctx) } }] },
        '/guarded/async': { use: enter, middleware: [{ async before(ctx) { await null; refuse(ctx) } }] },
        '/guarded/returned': { use: enter, middleware: [{ before: async (ctx) => refuse(ctx) }] },
        '/guarded/around': { use: enter, middleware: [async (ctx, next) => { refuse(ctx); await next() }] },
        '/guarded/redirect': { use: enter, middleware: [{ before(ctx) { ctx.reply.redirect('/') } }] },
        '/entered': () => entered,
      },
    }`,
    `let entered = 0; const enter = () => ++entered; const refuse = (ctx) => ctx.reply.code(401).send('Who are you?')`,
  ),
}

const UPLOAD = {
  headers: { 'content-type': 'multipart/form-data; boundary=b' },
  body: [
    '--b\r\nContent-Disposition: form-data; name="note"\r\n\r\nhello',
    '--b\r\nContent-Disposition: form-data; name="paper"; filename="a.txt"\r\n\r\nbytes',
    '--b--\r\n',
  ].join('\r\n'),
}
const cookiesOf = ({ headers }) => ({ cookie: headers['set-cookie'].map((one) => one.split(';')[0]).join('; ') })

for (const variant of [
  { mode: 'start', awaited: true, attached: false, prefix: '/assets/' },
  { mode: 'start', awaited: false, attached: true },
  { mode: 'dev', awaited: true, attached: true },
  { mode: 'dev', awaited: false, attached: false, prefix: '/assets/' },
]) {
  t.test(`Fastify plugins through setup: ${JSON.stringify(variant)}`, async (t) => {
    const server = await new TestApp(t, { ...files, 'wayfold.config.ts': config(variant) }).serve(variant.mode)
    const brief = async (line, options) => (await server.send(line, options)).brief

    await t.test('cors answers a preflight, and the request after it passes', async (t) => {
      const headers = { origin: ORIGIN, 'sec-fetch-site': 'cross-site' }
      const allowed = { 'access-control-allow-origin': ORIGIN }
      const preflight = await server.send('OPTIONS /items/1', {
        headers: { ...headers, 'access-control-request-method': 'PUT' },
      })
      hasFields(t, preflight, { status: 204, headers: { ...allowed, 'access-control-allow-methods': 'GET, PUT' } })
      hasFields(t, await server.send('PUT /items/1', { headers, json: [1] }), { brief: '200 [1]', headers: allowed })
      hasFields(t, await server.send('/none', { headers }), { status: 404, headers: allowed })
    })

    await t.test("helmet's headers are on pages, files and misses", async (t) => {
      for (const url of ['/', '/robots.txt', '/none'])
        t.equal((await server.send(url)).headers['x-frame-options'], 'SAMEORIGIN', url)
    })

    await t.test('rate-limit counts each request once, and refuses', async (t) => {
      const headers = { 'x-client': 'eager', ...HTML }
      t.match(await brief('/items/1', { headers }), /^200/)
      t.match(await brief('/items/2', { headers }), /^200/)
      const refused = await server.send('/items/3', { headers })
      hasFields(t, refused, { status: 429, headers: { 'retry-after': /\d/ } })
      // At its default prefix, @fastify/static holds the route, and so Fastify's error handler answers.
      if (variant.prefix) t.equal(refused.text, 'Sorry: 429', "with the app's error page")
    })

    await t.test('cookie signs, and session remembers', async (t) => {
      t.equal(await brief('/unsign', { headers: cookiesOf(await server.send('/sign')) }), '200 Ada')
      t.equal(await brief('/visits', { headers: cookiesOf(await server.send('/visits')) }), '200 2')
    })

    await t.test("a guard that sends the reply stops the request while the session's onSend runs", async (t) => {
      for (const kind of ['before', 'async', 'returned', 'around'])
        t.equal(await brief(`/guarded/${kind}`), '401 Who are you?', kind)
      t.equal(await brief('/guarded/redirect'), '302')
      t.equal(await brief('/entered'), '200 0')
    })

    await t.test('formbody and multipart parse in their own way', async (t) => {
      t.strictSame((await server.send('PUT /items/1', { form: 'a=1' })).json, { a: '1', parser: 'own' })
      t.equal(await brief('POST /upload/typed', UPLOAD), '200 ["hello","bytes"]')
      if (variant.attached) t.equal(await brief('POST /upload/attached', UPLOAD), '200 ["hello","bytes"]')
      else t.equal(await brief('POST /upload/stream', UPLOAD), '200 ["a.txt","bytes"]')
    })

    await t.test('static serves its folder beside the routes and public/', async (t) => {
      for (const url of [`${variant.prefix ?? '/'}app.css`, '/send-file', '/own-file'])
        t.equal(await brief(url), '200 body {}', url)
      t.equal(await brief('/'), '200 Home')
      t.equal(await brief('/robots.txt'), '200 robots')
      t.equal(await brief('HEAD /items/1'), '200')
      t.equal(await brief('/items/a%2Fb'), '200 {"id":"a/b"}')
      t.equal(await brief('/items/a%5C..%5Cb'), '200 {"id":"a\\\\..\\\\b"}')
      hasFields(t, await server.send('/items/1/'), { status: 308, headers: { location: '/items/1' } })
    })

    await t.test("a route of Fastify's runs no wayfold middleware", async (t) => {
      const { text, headers } = await server.send('/native')
      t.strictSame([text, headers['x-middleware']], ['native', undefined])
      t.equal((await server.send('/')).headers['x-middleware'], 'ran')
    })

    t.notMatch(server.output, /already sent|ERR_|"level":50/, 'nothing went wrong unseen')
  })
}
