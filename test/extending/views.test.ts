import t from 'tap'
import { inBothModes } from '../support/app.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const ERRORS = `import { HttpError } from 'wayfold'`
const files = {
  'wayfold.config.ts': configWith(
    `{
      engines: {
        '.eta': (file, data, folders) => new Eta({ views: folders[0] }).renderStringAsync(readFileSync(file, 'utf8'), data),
        '.sync': (file, data, folders) => folders.map((folder) => path.relative('.', folder)).join(),
        '.void': () => {},
      },
      nunjucks(env) {
        env.addGlobal('brand', 'A&B')
        env.addFilter('later', (text, done) => setImmediate(done, null, text + '!'), true)
        env.addFilter('forbid', () => { throw new HttpError(403) })
        env.addExtension('Year', {
          tags: ['year'],
          parse(parser, nodes) {
            parser.advanceAfterBlockEnd(parser.nextToken().value)
            return new nodes.CallExtension(this, 'run')
          },
          run: () => '1999',
        })
      },
    }`,
    `${ERRORS}; import { Eta } from 'eta'; import { readFileSync } from 'node:fs'; import path from 'node:path'`,
  ),
  'routes.ts': routesWith(`{
    routes: {
      '/result': (ctx) => ctx.view('partials/badge', { label: 'result' }),
      '/in-data': (ctx) => ctx.view('partials/frame', { slot: ctx.view('partials/badge', { label: 'a' }), unused: ctx.view('partials/denied') }),
      '/nest/:name': (ctx) => ctx.view('partials/frame', { slot: ctx.view('partials/' + ctx.params.name) }),
    },
    blocks: [{ prefix: '/shop', views: 'shop-views' }],
  }`),
  'controllers/BooksController.ts': classWith(`index() { return { title: 'action', kept: 'kept' } }`),
  'views/books/index.njk': '{{ title }} {{ kept }}',
  'views/books/index.view.ts': classWith(`data(ctx, given) { return { title: given.title + ' ' + ctx.query.q } }`),
  'views/partials/frame.njk': '[{{ slot }}]',
  'views/partials/badge.njk': '<b>{{ label }}:{{ keys }}</b>',
  'views/partials/badge.view.ts': classWith(`async data(ctx, given) { return { keys: Object.keys(given).join() } }`),
  'views/partials/denied.njk': 'denied',
  'views/partials/denied.view.js': classWith(`data() { throw new HttpError(403) }`, ERRORS),
  'views/partials/down.njk': `{{ view('partials/denied') }}`,
  'views/partials/down.view.ts': classWith(`data() {} async failed(error) { return '<' + error.statusCode + '>' }`),
  'views/partials/spare.njk': '{{ unknown() }}',
  'views/partials/spare.view.ts': classWith(
    `data(ctx) { this.ctx = ctx } failed() { return this.ctx.view('partials/badge') }`,
  ),
  'views/partials/leaves.njk': 'private',
  'views/partials/leaves.view.ts': classWith(`data(ctx) { return ctx.redirect('/login') }`),
  'views/partials/loop.njk': `{{ view('partials/loop') }}`,
  'views/partials/fork.njk': `{{ view('partials/fork') }}{{ view('partials/fork') }}`,
  'views/partials/other.eta': `<%= it.word %>/<%= it.view('partials/badge', { label: 'inner' }) %>`,
  'views/partials/other.view.ts': classWith(`data() { return { word: '<eta>' } }`),
  'views/nested.njk': `{{ view('partials/badge', { label: query.q }) }}{{ view('partials/badge', label='named') }}`,
  'views/unprinted.njk': `{% set unused = view('partials/denied') %}fine`,
  'views/included.njk': `{% include 'partials/denied.njk' %}`,
  'views/feed.xml.njk': `<item>{{ title }}{{ view('partials/badge', { label: 'x' }) }}</item>`,
  'views/feed.view.ts': classWith(`data() { return { title: 'News' } }`),
  'views/engine.eta': `<%= it.query.q %> <%= await Promise.resolve(it.url('nested')) %>`,
  'views/list.txt.eta': 'text',
  'views/nothing.void': '',
  'shop-views/folders.sync': '',
  'views/extended.njk': `{{ brand }} {{ 'soon' | later }} {% year %}`,
  'views/filtered.njk': `{{ 1 | forbid }}`,
}

inBothModes(t, 'views', files, async (t, server) => {
  const brief = async (line) => (await server.send(line)).brief

  await t.test('a view class adds data wherever its template is rendered', async (t) => {
    t.equal(await brief('/books?q=asked'), '200 action asked kept')
    t.equal(await brief('/result'), '200 <b>result:label</b>')
    t.equal(await brief('/included'), '200 denied', "but not through the engine's include")
  })

  await t.test('views nest through view(), or as a value in data', async (t) => {
    t.equal(await brief('/nested?q=%3C$%26'), '200 <b>&lt;$&amp;:label</b><b>named:label</b>')
    t.equal(await brief('/in-data'), '200 [<b>a:label</b>]')
    t.equal(await brief('/unprinted'), '200 fine', 'one that is not printed loads nothing')
    t.equal(await brief('/feed.xml'), '200 <item>News&lt;b&gt;x:label&lt;/b&gt;</item>', 'another kind is escaped')
  })

  await t.test('only failed() keeps an inner error from failing the page', async (t) => {
    t.match(await brief('/nest/denied'), /^403/)
    await failsWith(t, server, '/nest/none', /There is no template 'partials\/none'/)
    t.equal(await brief('/nest/down'), '200 [&lt;403&gt;]')
    t.equal(await brief('/nest/spare'), '200 [<b>:</b>]')
  })

  await t.test('a result from data() does not pass for data', async (t) => {
    await failsWith(t, server, '/nest/leaves', /data\(\) in views\/partials\/leaves\.view\.ts returned/)
  })

  await t.test('a view that prints itself is an error, not a hang', async (t) => {
    await failsWith(t, server, '/nest/loop', /nested over 32 deep/)
    await failsWith(t, server, '/nest/fork', /over \d+ nested views/)
  })

  await t.test('another engine has pages, view classes and nested views', async (t) => {
    t.equal(await brief('/engine?q=%3C'), '200 &lt; /nested')
    t.equal(await brief('/nest/other'), '200 [&lt;eta&gt;/<b>inner:label</b>]')
    t.equal((await server.send('/list.txt')).headers['content-type'], 'text/plain; charset=utf-8')
    t.equal(await brief('/shop/folders'), '200 shop-views,views', 'it gets the folders, nearest first')
    await failsWith(t, server, '/nothing', /The engine for \.void must give text/)
  })

  await t.test('nunjucks() adds globals, filters and tags', async (t) => {
    t.equal(await brief('/extended'), '200 A&amp;B soon! 1999')
    t.match(await brief('/filtered'), /^403/)
  })

  if (server.mode !== 'dev') return
  await t.test('a view class that is added or removed is swapped in', async (t) => {
    server.app.write({ 'views/partials/frame.view.ts': classWith(`data() { return { slot: 'new' } }`) })
    await t.resolves(server.settles('/in-data', '200 [new]'))
    server.app.remove('views/partials/frame.view.ts')
    await t.resolves(server.settles('/in-data', '200 [<b>a:label</b>]'))
  })
})
