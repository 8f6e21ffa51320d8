import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const app = new TestApp(t, {
  'wayfold.config.ts': configWith(`{
    matchers: [async (ctx) => ctx.request.url === '/stored' && { use: 'BooksController@show', defaults: { id: 9 } }],
  }`),
  'routes.ts': routesWith(`{
    routes: {
      '/books-old/*rest': { redirect: '/new{url.path}' },
      '/root': { redirect: '/' },
      '/offer': [
        { name: 'offer.beta', when: { query: { beta: true } }, status: 204 },
        { name: 'offer.usual', when: async (ctx) => ctx.request.hostname === 'localhost', status: 204 },
      ],
      '/home': { subdomain: ':team', status: 204 },
    },
  }`),
  'controllers/BooksController.ts': classWith(`
    static meta = { shelf: 1 }
    index() {}
    show(id: number) { throw new Error('It ran') }`),
  'views/emails/hello.njk': `{{ greeting }} {{ name }} {{ url('books.index', {}, { absolute: true }) }} {{ view('emails/foot') }}`,
  'views/emails/hello.view.ts': classWith(`async data() { return { greeting: 'Dear' } }`),
  'views/emails/foot.njk': '<hr>',
  'public/logo.txt': 'logo',
  'ask.mjs': `
    import Fastify from 'fastify'
    import wayfold, { createApp } from 'wayfold'
    const app = await createApp({ root: '.' })
    const resolved = {}
    for (const line of JSON.parse(process.argv[2])) resolved[line] = (await app.resolve(...line.split(' '))) ?? null
    const host = Fastify()
    await host.register(wayfold, { root: '.', prefix: '/site' })
    const locationOf = async (url) => (await host.inject(url)).headers.location
    console.log('ANSWERS', JSON.stringify({
      resolved,
      atOnce: app.resolve('GET', '/books').name,
      all: app.routes().map(({ path }) => path),
      books: app.routes('books.*'),
      rendered: await app.render('emails/hello', { name: '<Ada>' }),
      missing: await app.render('emails/none').catch((error) => error.message),
      mounted: [await locationOf('/site/books-old/a'), await locationOf('/site/root')],
    }))`,
})

const MATCHES = {
  'get /books/show/7?x=1': { name: 'books.show', action: 'show', params: { id: '7' }, meta: { shelf: 1 } },
  'HEAD /books': { name: 'books.index' },
  'GET /offer?beta=1': { name: 'offer.beta' },
  'GET /offer': { name: 'offer.usual' },
  'GET http://red.localhost/home': { params: { team: 'red' } },
  'GET /stored': { action: 'show', path: '/stored', params: { id: '9' } },
}
const MISSES = [
  'GET /books/show/x',
  'POST /books',
  'GET /home',
  'GET /%zz',
  'GET books',
  'GET /logo.txt',
  'GET /books/',
]
const { output } = await app.node(['ask.mjs', JSON.stringify([...Object.keys(MATCHES), ...MISSES])])
const answers = JSON.parse(/^ANSWERS (.*)$/m.exec(output)?.[1] ?? t.bailout(output))

t.test('resolve gives the route that would answer, without running it', async (t) => {
  for (const [line, route] of Object.entries(MATCHES)) hasFields(t, answers.resolved[line], route, line)
  for (const line of MISSES) t.equal(answers.resolved[line], null, line)
  t.equal(answers.atOnce, 'books.index', 'with nothing async it needs no await')
})

t.test('routes lists the table in order, or the names that match', async (t) => {
  t.strictSame(answers.all, ['/books', '/books/show/:id', '/books-old/*rest', '/offer', '/offer', '/root', '/home'])
  t.equal(answers.books.length, 2)
  hasFields(t, answers.books[0], { verb: 'GET', aliases: ['/books/index'], file: 'controllers/BooksController.ts' })
})

t.test("render gives a view's text, with its class and nested views", async (t) => {
  t.equal(answers.rendered, 'Dear &lt;Ada&gt; http://localhost:3000/books <hr>')
  contains(t, answers.missing, "There is no template 'emails/none'")
})

t.strictSame(answers.mounted, ['/site/new/books-old/a', '/site'], "under a prefix, a rule's redirect has it once")
