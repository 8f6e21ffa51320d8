import { createHash } from 'node:crypto'
import { once } from 'node:events'
import fs from 'node:fs'
import { get } from 'node:http'
import t from 'tap'
import { buildTypes, checkOutput, inBothModes, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { TSCONFIG, warnsAsMarked } from '../template-checks/marks.js'

const hashOf = (content) => createHash('sha256').update(content).digest('hex').slice(0, 12)
const V = `?v=${hashOf('a{}')}`
const FOR_GOOD = 'public, max-age=31536000, immutable'
const REVALIDATE = 'public, max-age=0'
const NAMES = ['site.css', 'css/my site.css', `it's "100%".css`, 'a#b?.css', 'cafe\u0301.css', '.well-known/a.css']

const files = {
  ...Object.fromEntries([...NAMES, '.hidden', 'own.css', 'changes.css'].map((name) => [`public/${name}`, 'a{}'])),
  'secret.txt': 'secret',
  'wayfold.config.ts': configWith(`{ setup(app) {
    app.addHook('onRequest', async (request, reply) => {
      if (request.url.startsWith('/own.css')) reply.header('cache-control', 'no-store')
    })
    app.addHook('onSend', async (request, reply) => {
      if (request.headers['x-new-visitor']) reply.header('set-cookie', 'session=1')
    })
  } }`),
  'routes.ts': routesWith(`{ routes: {
    '/name': (ctx) => ctx.asset(ctx.query.name),
    '/download': (ctx) => ctx.file('public', 'site.css'),
    '/record': (ctx) => { ctx.asset = { id: 7 }; return ctx.view('_page', { asset: ctx.asset }) },
    '/own-function': (ctx) => { ctx.asset = (name) => '/cdn/' + name; return ctx.view('_page') },
    '/own-data': (ctx) => ctx.view('_page', { asset: (name) => '/data/' + name }),
  } }`),
  'views/_page.njk': `{{ 'has' if asset else 'none' }} {{ asset('site.css') }}`,
  'views/page.njk': `{% include '_page.njk' %}`,
  'views/macro.njk': `{% macro asset(name) %}macro {{ name }}{% endmacro %}{{ asset('site.css') }}`,
}

inBothModes(t, 'asset() names a public file by its content', files, async (t, server) => {
  const asset = async (name) => (await server.send(`/name?name=${encodeURIComponent(name)}`)).text
  const lifetime = async (line, headers) => {
    const answer = await server.send(line, { headers })
    return `${answer.status} ${answer.headers['cache-control']}`
  }

  for (const name of NAMES) {
    const url = await asset(name)
    t.match(url, /^\/[\w%./-]+\?v=\w+$/, `${name} needs no escaping`)
    t.equal(await lifetime(url), `200 ${FOR_GOOD}`, name)
  }
  const urls = {
    '/site.css': `/site.css${V}`,
    '//site.css': `/site.css${V}`,
    './css/../site.css': `/site.css${V}`,
    'site.css#icon': `/site.css${V}#icon`,
    'site.css?v=4.7&a=b c#x': `/site.css${V}&a=b%20c#x`,
    'site.css?#iefix': `/site.css${V}#iefix`,
    'a#b?.css#icon': `/a%23b%3F.css${V}#icon`,
    '../secret.txt': '/secret.txt',
    '.hidden': '/.hidden',
    '\\example.com': '/%5Cexample.com',
    css: '/css',
    'absent.css?a=1': '/absent.css?a=1',
  }
  for (const [name, url] of Object.entries(urls)) t.equal(await asset(name), url, name)
  await server.printed(/asset\(\) finds no file 'absent\.css' in public\//)
  await failsWith(t, server, '/name', /asset\(\) takes the name of a file in public\/.*not undefined/)

  const url = `/site.css${V}`
  const { etag } = (await server.send(url)).headers
  t.equal(await lifetime(`HEAD ${url}`), `200 ${FOR_GOOD}`)
  t.equal(await lifetime(url, { 'if-none-match': etag }), `304 ${FOR_GOOD}`)
  const bySizeAndTime = (await server.send('/site.css')).headers.etag
  t.equal(await lifetime(url, { 'if-none-match': bySizeAndTime }), `200 ${FOR_GOOD}`, 'only the hash confirms a copy')
  t.equal(await lifetime(url, { range: 'bytes=0-0' }), `206 ${FOR_GOOD}`)
  t.equal(await lifetime(url, { range: 'bytes=50-' }), '416 undefined')
  t.equal(await lifetime(url, { 'if-match': '"other"' }), '412 undefined')
  t.equal(await lifetime(`POST ${url}`), '405 undefined')
  t.equal(await lifetime(`/absent.css${V}`), '404 undefined')
  t.equal(await lifetime(`/own.css${V}`), '200 no-store', "a hook's header wins")
  t.notMatch(await lifetime(`/download${V}`), /immutable/, "an action's file may be guarded")
  for (const headers of [{ cookie: 'a=b' }, { authorization: 'Bearer a' }, { 'x-new-visitor': 'yes' }])
    t.equal(await lifetime(url, headers), '200 private, max-age=31536000, immutable')
  for (const query of ['', '?v=', '?v=000000000000', `${V}0`, `${V}&v=other`])
    t.equal(await lifetime(`/site.css${query}`), `200 ${REVALIDATE}`, query)

  // As `cp -p` and a reproducible build do, each write keeps the file's size and its time.
  let previous = await asset('changes.css')
  for (const content of ['b{}', 'c{}', 'd{}']) {
    server.app.write({ 'public/changes.css': content })
    fs.utimesSync(server.app.path('public/changes.css'), 1000, 1000)
    t.equal(await lifetime(previous), `200 ${REVALIDATE}`, 'new bytes are not kept under the old hash')
    t.equal((previous = await asset('changes.css')), `/changes.css?v=${hashOf(content)}`)
  }

  const pages = {
    '/page': `none ${url}`,
    '/record': `has ${url}`,
    '/own-function': 'none /cdn/site.css',
    '/own-data': 'has /data/site.css',
    '/macro': 'macro site.css',
  }
  for (const [path, text] of Object.entries(pages)) t.equal((await server.send(path, { headers: HTML })).text, text)
})

t.test('a file that changes while it is sent under its hash is cut short', async (t) => {
  const content = Buffer.alloc(40 * 2 ** 20)
  const server = await new TestApp(t, { 'public/film.bin': content }).serve('start')
  const [response] = await once(get(`http://127.0.0.1:${server.port}/film.bin?v=${hashOf(content)}`), 'response')
  t.equal(response.headers['cache-control'], FOR_GOOD)
  const descriptor = fs.openSync(server.app.path('public/film.bin'), 'r+')
  fs.writeSync(descriptor, 'new', content.length - 3)
  fs.closeSync(descriptor)
  await t.rejects(response.toArray(), { code: 'ECONNRESET' })
  t.equal((await server.send('HEAD /film.bin')).status, 200)
})

t.test('under a prefix, and outside a request', async (t) => {
  const app = new TestApp(t, {
    'public/site.css': 'a{}',
    'views/index.njk': `{{ asset('site.css') }}`,
    'views/_mail.njk': `{{ asset('site.css') }}{{ sentValue('a') }}{{ errorFor('a') }}`,
    'controllers/MailController.ts': classWith(`index(ctx) { return ctx.app.render('_mail') }`),
    'host.mjs': `import Fastify from 'fastify'
      import wayfold from 'wayfold'
      const host = await Fastify().register(wayfold, { prefix: '/shop' })
      const { body } = await host.inject('/shop')
      const { headers } = await host.inject(body)
      console.log(body, (await host.inject('/shop/mail')).body, headers['cache-control'])`,
  })
  t.equal((await app.node(['host.mjs'])).output, `/shop/site.css${V} /shop/site.css${V} ${FOR_GOOD}\n`)
})

t.test('check warns of a missing file, unless asset may be a function of the app', async (t) => {
  await buildTypes()
  await warnsAsMarked(t, {
    'tsconfig.json': TSCONFIG,
    'public/css/site.css': '',
    'public/.hidden': '',
    'controllers/ShopController.ts': classWith(`index(ctx: any) {
      return { asset: { id: 1 }, logo: ctx.asset('logo.png') } !! missing-file "logo.png"
    }`),
    'views/plain.njk': `{{ asset('css/site.css') }} {{ sentValue('a').b }} {{ errorFor('a').code }} {{ 1 if asset }}`,
    'views/shop/index.njk': `{{ asset('/css/site.css#a') }} {{ asset(logo) }} {{ asset.id }} {{ errorFor('a').limit }}
      {{ asset('css/stie.css') }} !! missing-file Did you mean "css/site.css"
      {{ asset('public/css/site.css') }} !! missing-file Did you mean "css/site.css"
      {{ asset('.hidden') }} !! missing-file
      {{ errorFor('a').mesage }} !! unknown-field Did you mean "message"
      {{ sentValue }} !! unknown-field`,
  })

  const page = { 'views/index.njk': `{{ asset('a.css') }}` }
  for (const own of [
    { 'wayfold.config.ts': configWith(`{ nunjucks(env) { env.addGlobal('asset', String) } }`) },
    { 'middleware/cdn.ts': `export default (ctx) => { ctx.asset = String }` },
    { 'middleware/cdn.ts': `export default (ctx) => { Object.assign(ctx.data, { asset(name) { return name } }) }` },
    { 'views/index.njk': `{% macro asset(name) %}{% endmacro %}{{ asset('a.css') }}` },
  ]) {
    contains(t, await checkOutput(t, { ...page, ...own }, 0), '0 problems, 0 warnings')
  }
})
