import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, routesWith } from '../support/sources.js'

const app = new TestApp(t, {
  'controllers/BooksController.ts': classWith(`
    index() {}
    show(id: number) {}
    sorted(by: 'title' | 'year') {}
    chapter(book: string, page: number) {}
    bestSellers() {}
    postReview() {}
    catalogue() {}
    private audit() {}
    protected stock() {}
    _draft() {}
    static build() {}
    get total() { return 1 }
  `),
  'controllers/ShelvesController.ts': classWith('private index() {}'),
  'controllers/LoansController.ts': classWith('index() {}\n get(id: number) {}'),
  'controllers/SharedController.ts': 'export default abstract class SharedController { list() {} }',
  'controllers/AuthorsControler.ts': classWith('index() {}'),
  'controllers/closed/DeskController.ts': classWith('index() {}'),
  'views/loans/get.njk': 'A loan',
  'views/partials/menu.njk': 'A menu',
  'views/opening-hours.njk': 'Nine to five',
  'views/old-map.njk': 'A map',
  'views/tags/[name].njk': 'A tag',
  'routes.ts': routesWith(`{
    routes: {
      '/all-books': 'BooksController@catalogue',
      '/map': 'old-map',
      '/{year:[0-9]{4}}': () => 'A year',
      '/isbn-:code': { subdomain: 'data', use: () => 'A book' },
      '/report': { subdomain: 'staff', use: () => 'A report' },
      '/preview': [{ when: { query: { key: true } }, use: () => 'A preview' }],
    },
    blocks: [{ prefix: '/closed', conventions: false }, { prefix: '/kids', name: 'kids', views: 'kids' }],
  }`),
  'kids/errors/404.njk': 'Try another shelf',
})
const server = await app.serve('dev')

const REASONS = [
  ['/books/audit', 'BooksController.audit', 'it is private, so it has no URL'],
  ['/books/stock/3', 'BooksController.stock', 'it is protected, so it has no URL'],
  ['/books/_draft', 'BooksController._draft', /starts with "_"/],
  ['/books/build', 'BooksController.build', /it is static/],
  ['/books/total', 'BooksController.total', /it is an accessor/],
  ['/shelves', 'ShelvesController.index', /it is private/],
  ['/shared/list', 'SharedController', 'the class is abstract'],
  ['/books/show/nine', 'BooksController@show', '"id" must be a number, but is "nine"'],
  ['/books/sorted/size', 'BooksController@sorted', /"by" must .*title.*year.*but is "size"/],
  ['/99', 'function', /"year" must .*but is "99"/],
  ['/books/chapter', 'BooksController@chapter', 'too few segments: it also needs "book" and "page"'],
  ['/books/show/9/cover', 'BooksController@show', 'too many segments: nothing takes /cover'],
  ['/books/index/2', 'BooksController@index', 'too many segments: nothing takes /2'],
  ['/books/review', 'BooksController@postReview', 'it answers POST, not GET'],
  ['/report', 'function', 'it is on another host: the subdomain staff'],
  ['/books/catalogue', 'BooksController@catalogue', 'routes.ts moved it to GET /all-books'],
  ['/old-map', 'old-map.njk', 'routes.ts moved it to GET /map'],
  ['/closed/desk', 'closed/DeskController@index', 'routes.ts has conventions: false here'],
  ['/preview', 'function', /its condition failed: query\.key/],
  ['/partials/menu', 'views/partials/menu.njk', 'it is under partials/, so it is not a page'],
  ['/loans/get', 'views/loans/get.njk', 'it belongs to LoansController@get, so it is not a page'],
  ['/authors', 'controllers/AuthorsControler.ts', /Rename it AuthorsController\.ts/],
  ['/books/chapter//4', 'BooksController@chapter', /empty segment/],
]

for (const [url, target, reason] of REASONS) {
  t.test(`the trace of ${url} leads with ${target}`, async (t) => {
    const { tried } = (await server.send(url)).json
    hasFields(t, tried[0], { target, reason })
  })
}

t.test('a route of the main host is named when a subdomain is asked for it', async (t) => {
  const { tried } = (await server.send('/books', { host: 'staff.localhost' })).json
  t.strictSame(tried, [
    { verb: 'GET', pattern: '/books', target: 'BooksController@index', reason: 'it is on another host: the main one' },
  ])
})

t.test('of the routes that take only the start of a URL, the longest on this host comes first', async (t) => {
  const patterns = async (host) =>
    (await server.send('/loans/4/renew', { host })).json.tried.map(({ pattern }) => pattern)
  t.strictSame(await patterns('localhost'), ['/loans/:id', '/loans'])
  t.strictSame(await patterns('staff.localhost'), [])
})

t.test('routes that have nothing in common with the URL are left out', async (t) => {
  hasFields(t, (await server.send('/far/away')).json, { statusCode: 404, message: 'Nothing answers GET /far/away' })
  t.strictSame((await server.send('/far/away')).json.tried, [])
})

t.test('a near miss is a URL that answers', async (t) => {
  const slips = {
    '/boks': '/books',
    '/books/shwo/9': '/books/show/9',
    '/Books': '/books',
    '/books/bestSellers': '/books/best-sellers',
    '/opening_hours.html': '/opening-hours',
    '/books//show/9': '/books/show/9',
    '/tag/a%2Fb%3Fc': '/tags/a%2Fb%3Fc',
  }
  for (const [asked, meant] of Object.entries(slips)) {
    t.equal((await server.send(asked)).json.nearMisses[0], meant, asked)
    t.match(String((await server.send(meant)).status), /^20[04]$/, `${meant} answers`)
  }
  t.strictSame((await server.send('/books/shwo/nine')).json.nearMisses, [], 'none that would fail on its type')
  t.strictSame((await server.send('/books/hat/9')).json.nearMisses, [], 'none with another word')
  t.strictSame((await server.send('/reprot')).json.nearMisses, [], 'none on another host')
})

t.test('a browser gets the same trace as a page, with the URL as text', async (t) => {
  const answer = await server.send('/books/show/%3Cb%3Enine', { headers: HTML })
  t.equal(answer.status, 404)
  t.match(answer.text, /BooksController@show[^]*must be a number, but is &quot;&lt;b&gt;nine/)
  contains(t, (await server.send('/boks', { headers: HTML })).text, '<a href="/books">')
})

t.test('`explain` prints the same trace', async (t) => {
  const { tried, nearMisses, create } = (await server.send('/book')).json
  const { code, out } = await app.run(['explain', '/book'])
  t.equal(code, 1)
  t.strictSame([nearMisses, create.length], [['/books'], 2])
  for (const text of [tried[0].reason, nearMisses[0], ...create.map(({ file }) => file)]) contains(t, out, text)
})

t.test("with the app's own 404 page, the trace goes to the terminal", async (t) => {
  t.equal((await server.send('/kids/comics', { headers: HTML })).brief, '404 Try another shelf')
  await t.resolves(server.printed(/Nothing answers GET \/kids\/comics[^]*kids\/comics\.njk/))
})
