import t from 'tap'
import { hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'
import { expectAnswers, selfNamed, testRules } from './expect.js'

const ODD_NAMES = ['a b.txt', '100%.txt', 'a%20b.txt', 'a#b?.txt', 'a+b;c.txt', 'a..b', '_next.js', 'é.txt']
const inFolder = (folder, names) => Object.fromEntries(names.map((name) => [`${folder}/${name}`, `file ${name}`]))
const served = (prefix) =>
  Object.fromEntries(ODD_NAMES.map((name) => [prefix + encodeURIComponent(name), `200 file ${name}`]))

const files = {
  'routes.ts': routesWith(`{
    middleware: [{ after: (ctx) => ctx.header('x-seen', 'yes') }],
    routes: { '/form.txt': { method: 'POST', use: () => 'posted' } },
  }`),
  ...inFolder('public', [...ODD_NAMES, 'site.css', 'about', 'form.txt', 'posts/cover.png', 'posts/plain']),
  ...inFolder('public', ['docs/index.html', '.env', '.git/config', '.well-known/id', '.well-known/.key']),
  'public/empty.txt': '',
  ...selfNamed('about.njk', 'posts/[slug].njk'),
  'secret.txt': 'SECRET',
  'store-old/secret.txt': 'SECRET',
  ...inFolder('store', [...ODD_NAMES, 'report.pdf', 'year/list.txt', '.secret']),
  'controllers/StoreController.ts': classWith(`
    index(ctx) { return ctx.file('store', ctx.query.name) }
    post(ctx) { return ctx.file('store', 'report.pdf') }
    download(ctx) { return ctx.file('store', 'report.pdf', { download: ctx.query.as ?? true }) }
    own(ctx) {
      ctx.header('content-type', 'text/csv')
      ctx.header('cache-control', 'private')
      return ctx.file('store', 'report.pdf')
    }
    gone(ctx) { ctx.status(410); return ctx.file('store', 'report.pdf') }
  `),
}

const rules = {
  'a public file has its type, nosniff and no middleware': async (t, server) => {
    const { brief, headers } = await server.send('/site.css')
    t.equal(brief, '200 file site.css')
    hasFields(t, headers, { 'content-type': /^text\/css/, 'x-content-type-options': 'nosniff' })
    t.equal(headers['x-seen'], undefined)
    t.equal((await server.send('/about')).headers['x-seen'], 'yes')
  },
  'it has an ETag, ranges and HEAD': async (t, server) => {
    const { headers } = await server.send('HEAD /site.css')
    const withHeaders = (headers) => server.send('/site.css', { headers })
    t.equal(headers['content-length'], '13')
    t.equal((await withHeaders({ 'if-none-match': headers.etag })).brief, '304')
    t.equal((await withHeaders({ range: 'bytes=5-8' })).brief, '206 site')
    hasFields(t, await withHeaders({ range: 'bytes=99-' }), { status: 416, headers: { 'content-range': 'bytes */13' } })
    t.equal((await withHeaders({ 'if-match': '"other"' })).status, 412)
  },
  'any name is served': { ...served('/'), '/empty.txt': '200' },
  'it comes after a literal route, and before one with a parameter': {
    '/about': '200 about.njk',
    '/posts/cover.png': '200 file posts/cover.png',
    '/posts/plain': '200 file posts/plain',
    '/posts/other.png': '200 posts/[slug].njk',
  },
  'it answers only GET and HEAD': async (t, server) => {
    await expectAnswers(t, server, { '/form.txt': '200 file form.txt', 'POST /form.txt': '200 posted' })
    hasFields(t, await server.send('PUT /form.txt'), { status: 405, headers: { allow: 'GET, HEAD, OPTIONS, POST' } })
    hasFields(t, await server.send('OPTIONS /site.css'), { status: 204, headers: { allow: 'GET, HEAD, OPTIONS' } })
  },
  'dot files are hidden, except .well-known': {
    '/.env': 404,
    '/%2Eenv': 404,
    '/.git/config': 404,
    '/.well-known/id': '200 file .well-known/id',
    '/.well-known/.key': 404,
  },
  'a folder is not served, nor anything outside public': {
    '/docs': 404,
    '/docs/': 404,
    '/docs/index.html': 200,
    '/docs%2Findex.html': 404,
    '/..%2Fsecret.txt': 404,
    '/..%5Csecret.txt': 404,
    '/site.css/': 308,
    '/SITE.css': 404,
  },
  'a link to a folder above is not followed': async (t, server) => {
    server.app.link('public/docs/up', '../..')
    server.app.link('public/docs/here', '.')
    await expectAnswers(t, server, { '/docs/up/secret.txt': 404, '/docs/here/index.html': 404 })
    server.app.remove('public/docs')
  },
  'a file written or removed while the server runs is noticed': async (t, server) => {
    await expectAnswers(t, server, { '/new/late.txt': 404, '/posts/late.txt': '200 posts/[slug].njk' })
    server.app.write(inFolder('public', ['new/late.txt', 'posts/late.txt', 'posts/late']))
    await expectAnswers(t, server, { '/new/late.txt': '200 file new/late.txt', '/posts/late.txt': /file posts/ })
    await t.resolves(server.settles('/posts/late', '200 file posts/late'))
    server.app.remove('public/new')
    await expectAnswers(t, server, { '/new/late.txt': 404 })
  },

  'ctx.file sends from its folder': {
    ...served('/store?name='),
    '/store?name=year/list.txt': '200 file year/list.txt',
    '/store?name=inside.pdf': '200 file report.pdf',
    'POST /store': '200 file report.pdf',
  },
  'and from nowhere else': async (t, server) => {
    const outside = ['../secret.txt', 'year/../../secret.txt', '../store-old/secret.txt', server.app.path('secret.txt')]
    for (const name of [...outside, 'outside.txt', '.secret', 'year', '', 'report.pdf\0', 'missing']) {
      t.equal((await server.send(`/store?name=${encodeURIComponent(name)}`)).status, 404, JSON.stringify(name))
    }
    await expectAnswers(t, server, { '/store': 404, '/store?name=report.pdf&name=report.pdf': 404 })
  },
  'download names the attachment': async (t, server) => {
    const disposition = async (query) => (await server.send(`/store/download${query}`)).headers['content-disposition']
    t.equal(await disposition(''), 'attachment; filename="report.pdf"')
    t.equal(
      await disposition(`?as=${encodeURIComponent('é "(1)"\n.pdf')}`),
      `attachment; filename="_ _(1)__.pdf"; filename*=UTF-8''%C3%A9%20%22%281%29%22%0A.pdf`,
    )
  },
  "the action's own headers and status stay": async (t, server) => {
    hasFields(t, (await server.send('/store/own')).headers, {
      'content-type': /^text\/csv/,
      'cache-control': /^private$/,
    })
    t.equal((await server.send('/store/gone')).brief, '410 file report.pdf')
    t.equal((await server.send('/store/gone', { headers: { range: 'bytes=0-1' } })).brief, '410 file report.pdf')
  },
}

function prepare(app) {
  app.link('store/outside.txt', '../secret.txt')
  app.link('store/inside.pdf', 'report.pdf')
}

testRules(t, files, rules, { prepare })
