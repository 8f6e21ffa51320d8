import t from 'tap'
import { inBothModes } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'
import { answers, ECHO } from './helpers.js'

const files = {
  'controllers/BooksController.ts': classWith(`
    cover(size: 's' | 'l', isbn: number) { return { isbn, size } }
    blurb(isbn: number) { return { next: isbn + 1 } }
    raw() { return { raw: true } }
    shelf(page = 1, sort?: string) { return { page, sort } }
    tree(...path: number[]) { return path }
    postReview() { return 'reviewed' }
    imported() { return 'by class' }
    stays() { return 'stays' }`),
  'controllers/staff/RotaController.ts': classWith(`today() { return 'rota' }`),
  'controllers/WalletController.ts': classWith(`
    index(owner: string) { return 'wallet of ' + owner }
    entry(id: number) { return 'entry ' + id }
    delete(id: number) { return 'deleted ' + id }
    postTopUp() { return { done: true } }
    private pin() {}`),
  'views/books/blurb.njk': 'before {{ next }}',
  'views/books/raw.njk': 'never',
  'views/wallet/top-up.njk': 'form {{ done }}',
  'views/legal/terms.njk': 'terms {{ params.part }}',
  'views/legal/privacy.html': 'privacy',
  'views/_card.njk': 'card {{ isbn }}',
  'views/ask.njk': 'ask',
  'views/thanks.njk': 'thanks {{ who }}',
  'routes.ts': routesWith(
    `{ routes: {
    '/terms[/:part]': 'legal/terms',
    'privacy/': { template: 'legal/privacy.html' },
    '/cover/:isbn/:size': { use: 'BooksController@cover', template: '_card' },
    '/blurb/:isbn': 'BooksController@blurb',
    '/raw': { use: 'BooksController@raw', template: false },
    '/shelf[/:page]': { use: 'BooksController@shelf', defaults: { sort: 'title' } },
    '/tree/*path': 'BooksController@tree',
    '/review': 'BooksController@postReview',
    '/imported': [Books, 'imported'],
    '/rota': 'staff/RotaController@today',
    '/wallets/:owner/*': 'WalletController@{method}',
    '/ask': { use: { GET: 'ask', POST: () => ({ who: 'Ida' }) }, template: 'thanks' },
    '/both': { use: (ctx) => ctx.request.method, method: ['put', 'PATCH'] },
    '/any': [{ use: () => 'other', method: '*' }, { use: () => 'get' }],
    '/was/:isbn[/:part]': { redirect: '/blurb/:isbn', status: 308 },
    '/n/:n': { use: ${ECHO}, defaults: { extra: 5 } },
  } }`,
    `import Books from './controllers/BooksController.js'`,
  ),
}

inBothModes(t, 'the targets of routes.ts', files, async (t, server) => {
  t.test('a template, with or without its extension', (t) =>
    answers(t, server, { '/terms': '200 terms', '/terms/fees': '200 terms fees', '/privacy': '200 privacy' }),
  )
  t.test('an action takes its parameters by name, converted', (t) =>
    answers(t, server, {
      '/cover/12/l': '200 card 12',
      '/cover/12/xl': 404,
      '/cover/twelve/l': 404,
      '/shelf': { page: 1, sort: 'title' },
      '/shelf/3': { page: 3, sort: 'title' },
      '/tree/1/2': [1, 2],
      '/tree/1/x': 404,
    }),
  )
  t.test('an action renders its own template, unless the route says otherwise', (t) =>
    answers(t, server, { '/blurb/4': '200 before 5', '/raw': { raw: true }, '/books/raw': 404 }),
  )
  t.test('an action is named by its class or with its folder', (t) =>
    answers(t, server, { '/imported': '200 by class', '/rota': '200 rota' }),
  )
  t.test('ctx.params holds strings, defaults included', (t) => answers(t, server, { '/n/7': { n: '7', extra: '5' } }))
  t.test('the verb comes from method, use or the prefix', (t) =>
    answers(t, server, {
      'POST /review': '200 reviewed',
      '/review': 405,
      'PUT /both': '200 PUT',
      'PATCH /both': '200 PATCH',
      '/both': 405,
      'POST /both?_method=put': 200,
      '/any': '200 get',
      'DELETE /any': '200 other',
    }),
  )
  t.test('HEAD falls back to GET before "*"', async (t) => {
    t.equal((await server.send('HEAD /any')).headers['content-length'], '3')
  })
  t.test('other verbs are listed in Allow', async (t) => {
    hasFields(t, await server.send('OPTIONS /both'), { status: 204, headers: { allow: /^OPTIONS, PATCH, PUT$/ } })
    hasFields(t, await server.send('PUT /ask'), { status: 405, headers: { allow: /^GET, HEAD, OPTIONS, POST$/ } })
  })
  t.test('a verb that uses a template keeps it beside the template of the route', (t) =>
    answers(t, server, { '/ask': '200 ask', 'POST /ask': '200 thanks Ida', '/thanks': 404 }),
  )
  t.test('a whole controller follows the conventions under its path', (t) =>
    answers(t, server, {
      '/wallets/bo': '200 wallet of bo',
      '/wallets/bo/index': '200 wallet of bo',
      '/wallets/bo/entry/2': '200 entry 2',
      'DELETE /wallets/bo/2': '200 deleted 2',
      '/wallets/bo/top-up': '200 form',
      'POST /wallets/bo/top-up': '200 form true',
      '/wallets/bo/pin': 404,
      '/wallet/entry/2': 404,
      '/wallet/top-up': 404,
    }),
  )
  t.test('a redirect is filled from the path', async (t) => {
    hasFields(t, await server.send('/was/a%20b/x'), { status: 308, headers: { location: /^\/blurb\/a%20b$/ } })
  })
  t.test('naming a target moves that target alone', (t) =>
    answers(t, server, {
      '/legal/terms': 404,
      '/legal/privacy': 404,
      '/books/blurb/4': 404,
      '/books/imported': 404,
      'POST /books/review': 404,
      '/staff/rota/today': 404,
      '/books/stays': '200 stays',
    }),
  )
})
