import t from 'tap'
import { inBothModes } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'
import { answers, ECHO, TAG, tagged } from './helpers.js'

const says = (text) => classWith(`index() { return '${text}' }`)

const files = {
  'middleware/tag.ts': TAG,
  'controllers/CommonController.ts': classWith(`help() { return 'outer help' }`),
  'controllers/desk/MailController.ts': classWith(`index() { return { n: 3 } }`),
  'controllers/club/BarController.ts': classWith(`
    static meta = { of: 'class', deep: { class: 1 } }
    index(ctx) { return ctx.route.meta }
    moved(ctx) { return ctx.route.meta }`),
  'controllers/club/back/RoomController.ts': says('room'),
  'controllers/none/AController.ts': classWith(`index() {} named() { return 'named' }`),
  'controllers/code/AController.ts': says('code'),
  'controllers/text/AController.ts': says('text'),
  'views/desk/mail/index.njk': '{{ n }} letters',
  'views/none/page.njk': 'page',
  'views/code/page.njk': 'page',
  'views/text/page.njk': 'page',
  'views/partials/sign.njk': 'outer sign',
  'views/partials/foot.njk': 'outer foot',
  'site/controllers/NewsController.ts': classWith(`show(lang: string, id: number) { return { lang, id } }`),
  'site/views/faq.njk': 'faq {{ params.lang }}',
  'site/views/drawn.njk': 'drawn',
  'wiki/controllers/HomeController.ts': says('wiki'),
  'wiki/controllers/PagesController.ts': classWith(`latest() { return 'latest' }`),
  'wiki/views/about.njk': '{% include "partials/sign.njk" %}, {% include "partials/foot.njk" %}',
  'wiki/views/partials/sign.njk': 'wiki sign',
  'wiki/routes.ts': routesWith(`{
    middleware: ['tag:file'],
    routes: { '/new': 'PagesController@latest', '/help': 'CommonController@help' },
    blocks: [{ prefix: '/old', middleware: ['tag:old'], routes: { '/': () => 'old' } }],
  }`),
  'routes.ts': routesWith(
    `{ middleware: ['tag:all'], meta: { of: 'app', level: 'app' }, routes: { '/club/door': () => 'door' }, blocks: [
      { prefix: '/v/:version', constraints: { version: '[12]', id: '[0-9]+' }, defaults: { unit: 'kg' }, bodyLimit: 8,
        blocks: [{ prefix: 'items', routes: {
          '/:id': echo,
          '/code/:id': { use: echo, constraints: { id: '[A-Z]+' }, defaults: { unit: 'lb' } },
          '/small': { use: () => 'taken', method: 'POST' },
          '/large': { use: () => 'taken', method: 'POST', bodyLimit: 64 },
        } }] },
      { prefix: '/club', middleware: ['tag:club'], meta: { level: 'club', deep: { block: 1 } },
        blocks: [{ prefix: '/back', middleware: ['tag:back'] }] },
      { prefix: '/away', routes: { '/bar': { use: 'club/BarController@moved', meta: { of: 'route' } } } },
      { prefix: '/office', controllers: 'controllers/desk' },
      { prefix: '/{lang:fr|it}', controllers: 'site/controllers', views: 'site/views', middleware: ['tag:site'],
        routes: { '/picture': (ctx) => ctx.view('drawn') } },
      { prefix: '/wiki', dir: 'wiki', middleware: ['tag:wiki'] },
      { prefix: '/none', conventions: false, routes: { '/x': 'none/AController@named' } },
      { prefix: '/code', conventions: 'controllers' },
      { prefix: '/text', conventions: 'pages' },
    ] }`,
    `const echo = ${ECHO}`,
  ),
}

inBothModes(t, 'blocks', files, async (t, server) => {
  t.test('constraints and defaults are inherited, and a route may have its own', (t) =>
    answers(t, server, {
      '/v/1/items/7': { version: '1', id: '7', unit: 'kg' },
      '/v/3/items/7': 404,
      '/v/1/items/X': 404,
      '/v/2/items/code/X': { version: '2', id: 'X', unit: 'lb' },
    }),
  )
  t.test('so is bodyLimit', (t) =>
    answers(t, server, { 'POST /v/1/items/small': 413, 'POST /v/1/items/large': 200 }, { json: { a: 'twenty bytes' } }),
  )
  t.test('meta is merged inner over outer, also for an action that has moved', (t) =>
    answers(t, server, {
      '/club/bar': { of: 'class', level: 'club', deep: { block: 1, class: 1 } },
      '/away/bar': { of: 'route', level: 'club', deep: { block: 1, class: 1 } },
    }),
  )
  t.test('the innermost literal prefix takes a route in', (t) =>
    tagged(t, server, { '/club/door': 'all club', '/club/bar': 'all club', '/club/back/room': 'all club back' }),
  )
  t.test('a miss runs the innermost block with a literal prefix', (t) =>
    tagged(t, server, {
      '/nowhere': 'all',
      '/clubs': 'all',
      '/club/back/nowhere': 'all club back',
      'PUT /club/bar': 'all club',
      'OPTIONS /club/bar': 'all club',
      '/fr/nowhere': 'all',
    }),
  )
  t.test('with only controllers, its actions keep their templates', (t) =>
    answers(t, server, { '/office/mail': '200 3 letters', '/desk/mail': 404, '/desk/mail/index': 404 }),
  )
  t.test('its folders are routed under its prefix, whose parameters reach them', (t) =>
    answers(t, server, {
      '/fr/news/show/2': { lang: 'fr', id: 2 },
      '/it/faq': '200 faq it',
      '/faq': 404,
      '/de/faq': 404,
    }),
  )
  t.test('a template of its views that a route renders is no page', (t) =>
    answers(t, server, { '/fr/picture': '200 drawn', '/fr/drawn': 404 }),
  )
  t.test('with dir, names mean its own files first and then the enclosing ones', (t) =>
    answers(t, server, {
      '/wiki': '200 wiki',
      '/wiki/new': '200 latest',
      '/wiki/pages/latest': 404,
      '/wiki/help': '200 outer help',
      '/wiki/about': '200 wiki sign, outer foot',
    }),
  )
  t.test('its routes.ts adds to what the parent says', (t) =>
    tagged(t, server, { '/wiki': 'all wiki file', '/wiki/old': 'all wiki file old' }),
  )
  t.test('conventions keeps one kind of route, or none', (t) =>
    answers(t, server, {
      '/none/a': 404,
      '/none/page': 404,
      '/none/x': '200 named',
      '/code/a': 200,
      '/code/page': 404,
      '/text/a': 404,
      '/text/page': 200,
    }),
  )
})
