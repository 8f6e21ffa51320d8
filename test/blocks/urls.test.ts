import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { answers } from './helpers.js'

const app = new TestApp(t, {
  '.env': 'APP_URL=https://example.org:8443',
  'controllers/HomeController.ts': classWith('index() {}'),
  'controllers/CarsController.ts': classWith(`
    index() {} show(id: number) {} get(id: number) {} edit(id: number) {} postEdit(id: number) {} moved() {}
    parts(page = 1, ...path: string[]) {}`),
  'controllers/LockerController.ts': classWith('open() {}'),
  'controllers/manage/FleetController.ts': classWith('index() {}'),
  'views/guide/index.njk': 'guide',
  'views/guide/[topic].njk': `{{ url('cars.show', id=3) }} {{ isRoute('guide.?') }} {{ isRoute('guide') }}`,
  'views/help.njk': 'help',
  'views/cars/index.njk': 'cars',
  'views/partials/note.njk': 'note',
  'routes.ts': routesWith(
    `{ routes: {
      '/call': { use: call, method: 'POST', subdomain: '*' },
      '/elsewhere': 'CarsController@moved',
      '/note': 'partials/note',
      '/fleet': 'cars/index',
      '/{code:[A-Z]+}': ok,
      '/support': { use: ok, name: 'help' },
      '/tags': ok,
      '/tags/{tag:[a-z]+}': ok,
      '/tags/:tag/:page': ok,
      '/user/new': ok,
      '/user/:name': ok,
      '/span/:from-:to': ok,
      '/list[/:sort][/:page]': { use: ok, defaults: { page: 1 } },
      '/files/*path': ok,
      '/map.xml': ok,
      '/mine/*': { use: 'LockerController@{method}', name: 'mine' },
      '/status': { use: ok, name: 'status' },
    }, blocks: [
      { prefix: '/manage', name: 'back', routes: { '/': ok, '/log/:day': ok, '/x': { use: ok, name: 'given' } } },
      { prefix: '/{lang:fr|it}', name: 'site', routes: { '/call': { use: call, method: 'POST' }, '/news': ok } },
      { subdomain: 'api', routes: { '/v1/status': { use: ok, name: 'status' }, '/keys': ok } },
      { subdomain: /edge\\d/, routes: { '/cache': ok } },
      { subdomain: ':team', name: 'team', routes: { '/board': ok } },
    ] }`,
    `const ok = () => 'ok'
    const call = (ctx) => { try { return ctx.url(...ctx.body) } catch (error) { return error.message } }`,
  ),
})
const server = await app.serve('start')

/** Takes rows of `[arguments of url(), the URL or a RegExp for the error]`. */
async function builds(t, rows, { host, line = 'POST /call', from = server } = {}) {
  for (const [args, wanted] of rows) {
    const { text } = await from.send(line, { json: args, host })
    t[typeof wanted === 'string' ? 'equal' : 'match'](text, wanted, JSON.stringify(args))
  }
}

t.test('conventions name actions and pages, and a move keeps the name', (t) =>
  builds(t, [
    [['home.index'], '/'],
    [['index'], '/'],
    [['cars.index'], '/cars'],
    [['cars.get', { id: 1 }], '/cars/1'],
    [['cars.edit', { id: 1 }], '/cars/edit/1'],
    [['guide.index'], '/guide'],
    [['guide.topic', { topic: 'oil' }], '/guide/oil'],
    [['cars.moved'], '/elsewhere'],
  ]),
)

t.test('other routes are named by their path', (t) =>
  builds(t, [
    [['user.new'], '/user/new'],
    [['span', { from: 1, to: 2 }], '/span/1-2'],
    [['note'], '/note'],
    [['fleet'], '/fleet'],
    [['index', { code: 'AB' }], '/AB'],
  ]),
)

t.test('a given name beats an automatic one', (t) =>
  builds(t, [
    [['help'], '/support'],
    [['mine.open'], '/mine/open'],
  ]),
)

t.test('the name of a block goes before given names, and stands for its prefix', (t) =>
  builds(t, [
    [['back.given'], '/manage/x'],
    [['back.log', { day: 2 }], '/manage/log/2'],
    [['back.fleet.index'], '/manage/fleet'],
    [['back.index'], '/manage'],
    [['back'], '/manage'],
  ]),
)

t.test('of one name, the route that uses most parameters and lacks none is taken', (t) =>
  builds(t, [
    [['tags'], '/tags'],
    [['tags', { tag: 'a' }], '/tags/a'],
    [['tags', { tag: 'a', page: 2 }], '/tags/a/2'],
    [['tags', { page: 2 }], '/tags?page=2'],
    [['tags', { tag: 'A1' }], /"tag" is 'A1', but must match \[a-z\]\+/],
  ]),
)

t.test('the URL is the shortest that gives the parameters back', (t) =>
  builds(t, [
    [['list', { page: 1 }], '/list'],
    [['list', { sort: 'az', page: '1' }], '/list/az'],
    [['list', { page: 2 }], /needs the parameter "sort"/],
    [['cars.parts', { path: [] }], '/cars/parts'],
    [['files', { path: 'a b/c' }], '/files/a%20b/c'],
    [['files', { path: ['a/b', 'c'] }], '/files/a%2Fb/c'],
    [['files', { path: '/a/../b' }], '/files/%2Fa%2F..%2Fb'],
    [['user', { name: `"'<é?#%` }], '/user/%22%27%3C%C3%A9%3F%23%25'],
  ]),
)

t.test('unused parameters join the query', (t) =>
  builds(t, [
    [['tags', { a: 0, b: null, c: ['x', 'y'] }, { query: { a: 'b&c' }, hash: 7 }], '/tags?a=b%26c&c=x&c=y#7'],
    [['tags', { by: { age: 3 }, rows: [{ n: 1 }] }], '/tags?by%5Bage%5D=3&rows%5B0%5D%5Bn%5D=1'],
  ]),
)

t.test('a mistake throws, and says which', (t) =>
  builds(t, [
    [['cars.shwo'], /'cars\.shwo': no route has that name\. Did you mean "cars\.show"\?$/],
    [['cars.show'], /'cars\.show': it needs the parameter "id"\.$/],
    [['cars.show', { id: 'x' }], /"id" is 'x', but must be a number/],
    [['cars.show', 7], /params must be \{ name: value \}, not 7/],
    [['tags', {}, { query: 'a=1' }], /query must be/],
    [['user', { name: '' }], /"name" is '', but must not be empty/],
    [['user', { name: '..' }], /"name" is '\.\.'/],
    [['user', { name: { id: 1 } }], /must be text or a number/],
    [['user', { name: 'new' }], /"name" is 'new', the URL is read as \/user\/new/],
    [['span', { from: 'a-b', to: 'c' }], /"from" is 'a-b', but must read back/],
  ]),
)

t.test('the parameters of a block default to those of the request', async (t) => {
  const news = (params, wanted) => [['site.news', params], wanted]
  await builds(t, [news({}, '/it/news'), news({ lang: 'fr' }, '/fr/news')], { line: 'POST /it/call' })
  await builds(t, [news({}, /needs the parameter "lang"/)])
})

t.test('a URL on another host is absolute, from APP_URL alone', async (t) => {
  const fromMain = [
    [['status'], '/status'],
    [['status', {}, { absolute: true }], 'https://example.org:8443/status'],
    [['keys'], 'https://api.example.org:8443/keys'],
    [['team.board', { team: 'red' }], 'https://red.example.org:8443/board'],
    [['team.board', { team: 'api' }], /"team" is 'api', but must be a host label/],
    [['team.board', { team: 'other.test/' }], /must be a host label/],
    [['cache'], /cannot be filled in from another host/],
  ]
  await builds(t, fromMain, { host: 'unrelated.test:81' })
  const fromApi = [
    [['status'], '/v1/status'],
    [['tags'], 'https://example.org:8443/tags'],
    [['call'], '/call'],
  ]
  await builds(t, fromApi, { host: 'api.localhost' })
  await builds(t, [[['cache'], '/cache']], { host: 'edge1.localhost' })
})

t.test('templates have url() and isRoute()', (t) => answers(t, server, { '/guide/oil': '200 /cars/show/3 true false' }))

t.test('with trailingSlash and no APP_URL', async (t) => {
  app.write({ '.env': '', 'wayfold.config.ts': configWith('{ trailingSlash: true }') })
  const from = await app.serve('dev')
  const rows = [
    [['index'], '/'],
    [['tags', { q: 1 }], '/tags/?q=1'],
    [['map.xml'], '/map.xml'],
    [['keys'], `http://api.localhost:${from.port}/keys/`],
  ]
  await builds(t, rows, { from, line: 'POST /call/' })
})

await t.test('"index" is / where a home controller stands before an index page', async (t) => {
  const server = await new TestApp(t, {
    'controllers/HomeController.ts': classWith(`index(ctx) { return ctx.url('index') }`),
    'views/index.njk': 'page',
  }).serve('start')
  await answers(t, server, { '/': '200 /', '/index': '200 page' })
})
