import { Writable } from 'node:stream'
import cors from '@fastify/cors'
import fastifyStatic from '@fastify/static'
import fastify from 'fastify'
import t from 'tap'
import wayfold from '../../dist/index.js'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const blog = new TestApp(t, {
  'controllers/HomeController.ts': classWith(`index() { return 'blog home' }`),
  'controllers/PostsController.ts': classWith(`
    show(id: number, ctx) { return { url: ctx.url('posts.show', { id }), user: ctx.request.user } }
    link(ctx) { return ctx.url('posts.show', { id: 1 }, { absolute: true }) }
    post(ctx) { return { body: ctx.body } }
    note(ctx) { ctx.log.info('noted') }
    crash() { throw new Error('secret') }
  `),
  'routes.ts': routesWith(`{
    middleware: [{ after: (ctx) => ctx.header('x-user', String(ctx.request.user)) }],
    routes: { '/old/:id': { redirect: '/posts/show/:id' } },
  }`),
  'wayfold.config.ts': configWith(`{ setup(app) { app.get('/own', async () => app.url('posts.show', { id: 2 })) } }`),
  'views/errors/error.njk': 'Blog: {{ statusCode }}',
  'public/site.css': 'a {}',
  'assets/logo.txt': 'logo',
})
const shop = new TestApp(t, { 'controllers/HomeController.ts': classWith(`index() { return 'shop home' }`) })

/** A server with routes, hooks, parsers and handlers of its own. */
function hostServer(t, options) {
  const host = fastify(options)
  t.teardown(() => host.close())
  host.decorateRequest('user', '')
  host.addHook('preHandler', async (request) => {
    if (request.query.deny) throw Object.assign(new Error('Log in'), { statusCode: 401 })
    request.user = 'ada'
  })
  host.addHook('onSend', async (request) => {
    if (request.query.break) throw new Error('secret')
  })
  host.addContentTypeParser('application/json', { parseAs: 'string' }, async (_, text) => ({ own: JSON.parse(text) }))
  host.addContentTypeParser('*', async () => 'catch-all')
  host.setErrorHandler((error, _, reply) => reply.code(500).send(`host error: ${error.message}`))
  host.setNotFoundHandler((_, reply) => reply.code(404).send('host 404'))
  host.get('/health', async () => 'well')
  host.post('/form', async (request) => request.body)
  host.get('/crash', () => Promise.reject(new Error('own')))
  return host
}

async function brief(host, url, options) {
  const { statusCode, body } = await host.inject({ url, ...options })
  return `${statusCode} ${body}`
}
const post = (type, payload) => ({ method: 'POST', payload, headers: { ...HTML, 'content-type': type } })
const FORM = post('application/x-www-form-urlencoded', 'a=1')

t.test('under a prefix', async (t) => {
  const host = hostServer(t).register(wayfold, { root: blog.root, prefix: '/blog' })
  host.register(wayfold, { root: shop.root, prefix: '/shop/' })
  host.register(async (api) => api.register(wayfold, { root: blog.root, prefix: '/v1' }), { prefix: '/api' })

  t.test('routes, files and URLs lie under it', async (t) => {
    t.equal(await brief(host, '/blog'), '200 blog home')
    t.equal(await brief(host, '/blog/site.css'), '200 a {}')
    t.equal(await brief(host, '/blog/own'), '200 /blog/posts/show/2')
    t.strictSame((await host.inject('/blog/posts/show/7')).json(), { url: '/blog/posts/show/7', user: 'ada' })
    t.equal((await host.inject('/blog/old/7')).headers.location, '/blog/posts/show/7')
    t.equal((await host.inject('/blog/?a=1')).headers.location, '/blog?a=1')
  })

  t.test('a prefix may end in a slash, or be nested in another', async (t) => {
    t.equal(await brief(host, '/shop'), '200 shop home')
    t.equal((await host.inject('/shop/')).headers.location, '/shop')
    t.equal((await host.inject('/api/v1/posts/show/7')).json().url, '/api/v1/posts/show/7')
  })

  t.test('the server keeps its own routes, parsers and handlers', async (t) => {
    t.equal(await brief(host, '/health'), '200 well')
    t.equal(await brief(host, '/form', FORM), '200 catch-all')
    t.equal(await brief(host, '/crash'), '500 host error: own')
    for (const url of ['/posts/show/7', '/blogs', '/site.css']) t.equal(await brief(host, url), '404 host 404')
  })

  t.test('misses and errors inside it get the pages of the app', async (t) => {
    t.equal(await brief(host, '/blog/nowhere', { headers: HTML }), '404 Blog: 404')
    t.equal(await brief(host, '/blog/posts/crash', { headers: HTML }), '500 Blog: 500')
    t.equal(await brief(host, '/blog', { method: 'PROPFIND', headers: HTML }), '405 Blog: 405')
    t.equal(await brief(host, '/blog?deny=1', { headers: HTML }), '401 Blog: 401')
  })

  t.test("the server's hooks run for a POST that misses too", async (t) => {
    const broken = post('application/json', '{')
    hasFields(t, await host.inject({ url: '/blog/nowhere', ...broken }), {
      statusCode: 404,
      headers: { 'x-user': 'ada' },
    })
    t.equal(await brief(host, '/blog/nowhere?deny=1', broken), '401 Blog: 401')
  })

  t.test("the server's parser for a type is used, but its catch-all takes no form", async (t) => {
    t.equal(await brief(host, '/blog/posts', post('application/json', '1')), '200 {"body":{"own":1}}')
    t.equal(await brief(host, '/blog/posts', FORM), '200 {"body":{"a":"1"}}')
  })

  t.test('a hook that fails for the error page too shows nothing of its error', async (t) => {
    hasFields(t, (await host.inject('/blog?break=1')).json(), { statusCode: 500, message: /^Internal Server Error$/ })
  })

  t.test('absolute URLs name the port of the server', async (t) => {
    await host.listen({ port: 0, host: '127.0.0.1' })
    const origin = `http://localhost:${host.server.address().port}`
    t.equal(await brief(host, '/blog/posts/link'), `200 ${origin}/blog/posts/show/1`)
  })
})

t.test('with no prefix, the app gets all that the server has no route for', async (t) => {
  for (const prefix of [undefined, '/']) {
    const host = hostServer(t).register(cors).register(wayfold, { root: blog.root, prefix })
    t.equal(await brief(host, '/'), '200 blog home')
    t.equal(await brief(host, '/health'), '200 well')
    t.equal(await brief(host, '/crash'), '500 host error: own')
    t.equal(await brief(host, '/nowhere', { headers: HTML }), '404 Blog: 404')
    t.equal(await brief(host, '/', { method: 'PROPFIND' }), '404 host 404', 'but for verbs that Fastify does not know')
  }
})

t.test("it serves what the server's own static files pass on", async (t) => {
  const host = fastify().register(fastifyStatic, { root: blog.path('assets') })
  host.register(wayfold, { root: blog.root })
  t.equal(await brief(host, '/logo.txt'), '200 logo')
  t.equal(await brief(host, '/'), '200 blog home')
})

t.test('it refuses to load where no GET could reach it', async (t) => {
  const host = hostServer(t).register(wayfold, { root: blog.root }).register(wayfold, { root: shop.root })
  await t.rejects(async () => void (await host.ready()), /No GET could reach.*another prefix/)
})

t.test("log lines keep the server's request id, once", async (t) => {
  const lines = []
  const stream = new Writable({
    write(line, _, done) {
      lines.push(String(line))
      done()
    },
  })
  const host = hostServer(t, { logger: { stream } }).register(wayfold, { root: blog.root })
  await host.inject('/posts/note')
  for (const message of ['incoming request', 'noted']) {
    t.strictSame(lines.find((line) => line.includes(message)).match(/"reqId":"req-1"/g), ['"reqId":"req-1"'], message)
  }
})
