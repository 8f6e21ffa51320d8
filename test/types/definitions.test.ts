import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { Editor, readCases } from './compiler.js'

const ALWAYS = {
  'params.ts': 'ctx.params follows the pattern, the blocks around it and the defaults',
  'keys.ts': 'every key of a routes file is allowed, and a wrong one is an error',
  'middleware.ts': 'every form of middleware is typed, and one that would be a 500 is an error',
  'data.ts': 'rules from JSON or a database can be assigned',
  'context.ts': 'ordinary uses of the context need no cast, and declared state and settings hold',
  'config.ts': 'the config, its listeners and the app are typed',
}
const NAMED = {
  'urls.ts': 'url() and forward check the name and the parameters',
  'strings.ts': 'the names of actions, templates, middleware and conditions are checked',
}
const ODD_NAMES = ['it\'s"odd"', 'back\\slash', '`${x}`', 'line\u2028end', 'a*/', 'ü']
const cases = { ...readCases('always'), ...readCases('named') }
const step = 'export default { before() {} }'

const app = new TestApp(t, {
  ...cases,
  'controllers/BooksController.ts': classWith(
    'show(id: number) {} list(page = 1) {} files(...path: string[]) {} private load() {}',
  ),
  'controllers/admin/api_keys_controller.ts': classWith('post() {}'),
  'controllers/SharedController.ts': 'export default abstract class { help() {} }',
  'middleware/auth.ts': step,
  'middleware/admin/audit.ts': step,
  'views/about.njk': '',
  'views/contact.njk': '',
  'views/docs/[slug].njk': '',
  'views/partials/cart.njk': '',
  ...Object.fromEntries(ODD_NAMES.map((name) => [`views/partials/${name}x.njk`, ''])),
  'wayfold.config.ts': configWith('{ conditions: { weekday: () => true } }'),
  'routes.ts': routesWith(`{
    routes: {
      '/reports/:year/:kind': { name: 'report', defaults: { kind: 'all' }, use: (ctx) => ctx.url('report', ctx.params) },
      '/tags/:tag': (ctx) => ctx.forward('about'),
      '/tags/:from/:to': (ctx) => ctx.url('tags', ctx.params),
      '/write/:to': { name: 'contact', use: () => '' },
      '/odd': { name: '__proto__', use: () => '' },
      '/odder': { name: 'a"b\\\\', use: () => '' },
    },
    blocks: [{ prefix: '/:lang', subdomain: ':tenant', name: 'shop', dir: 'shop' }],
  }`),
  'shop/controllers/CartController.ts': classWith('add() {}'),
  'shop/views/basket.njk': '',
  'shop/routes.ts': routesWith(`{ routes: { '/item/:sku': { name: 'item', use: 'CartController@add' } } }`),
})
const editor = new Editor(app)
editor.open({ ...cases, 'routes.ts': app.read('routes.ts'), 'shop/routes.ts': app.read('shop/routes.ts') })

const IMPORTS = `import { defineRoutes, type Context } from 'wayfold'; declare const ctx: Context;`
const errorsIn = (code) => editor.errorsIn(IMPORTS + code).join('\n')
const offered = (code) => editor.completions(IMPORTS + code)

t.test('without .wayfold/types.d.ts', async (t) => {
  for (const [name, topic] of Object.entries(ALWAYS)) t.strictSame(editor.errors(name), [], topic)
  t.equal(
    errorsIn(`ctx.url('any'); defineRoutes({ middleware: ['any'], routes: { '/': { use: 'A@b', when: { c: 1 } } } })`),
    '',
    'any name passes',
  )
})

t.test('with .wayfold/types.d.ts', async (t) => {
  const { code, output } = await app.run(['check'])
  t.equal(code, 0, 'check passes', { output })
  editor.open({ 'names.ts': app.read('.wayfold/types.d.ts') })
  t.strictSame(editor.errors('names.ts'), [], 'the file itself compiles')
  for (const [name, topic] of Object.entries({ ...ALWAYS, ...NAMED })) t.strictSame(editor.errors(name), [], topic)
  for (const name of ['routes.ts', 'shop/routes.ts'])
    t.strictSame(editor.errors(name), [], `${name} can use its own names`)

  const templates = JSON.stringify(ODD_NAMES.map((name) => `partials/${name}x`))
  t.equal(errorsIn(`defineRoutes({ routes: { '/': ${templates} } })`), '', 'any file name is quoted')
  t.equal(errorsIn(`ctx.view('about#rows'); ctx.view('_any')`), '', 'ctx.view() takes any name')
  t.equal(errorsIn(`ctx.url('__proto__'); ctx.url('a"b\\\\')`), '', 'any route name is quoted')
})

t.test('an error is short, and names what is wrong', async (t) => {
  const MESSAGES = [
    [`defineRoutes({ routes: { '/:id': (ctx) => ctx.params.di } })`, `'di' does not exist on type '{ id: string; }'`],
    [`defineRoutes({ routes: { '/': { use: 'about', middlware: [] } } })`, `'middlware' does not exist`],
    [`defineRoutes({ blocks: [{ prefx: '/a' }] })`, `Did you mean to write 'prefix'?`],
    [`defineRoutes({ routes: { '/': 'BooksController@shwo' } })`, `Did you mean '"BooksController@show"'?`],
    [`defineRoutes({ middleware: ['admin/audti'] })`, `Did you mean '"admin/audit"'?`],
    [`ctx.url('books.shwo')`, `'"books.shwo"' is not assignable`],
    [`ctx.url('books.show', {})`, `Property '"id"' is missing`],
  ]
  for (const [code, wanted] of MESSAGES) {
    const message = errorsIn(code)
    contains(t, message, wanted)
    t.ok(message.length < 600, `${code} gives a short message`, { message })
  }
})

t.test('completion', async (t) => {
  const OFFERS = [
    [`ctx.url('‸')`, ['about', 'books.show', 'shop.item']],
    [`ctx.forward('‸')`, ['about']],
    [`ctx.view('‸')`, ['about', 'about.njk']],
    [`ctx.url('report', { ‸ })`, ['kind', 'year']],
    [`defineRoutes({ routes: { '/': '‸' } })`, ['BooksController@show', 'about', 'about.njk']],
    [`defineRoutes({ blocks: [{ routes: { '/': [{ use: { GET: 'Bo‸' } }] } }] })`, ['BooksController@list']],
    [`defineRoutes({ routes: { '/': { use: (ctx) => ctx.body, template: '‸' } } })`, ['about']],
    [`defineRoutes({ middleware: ['‸'] })`, ['admin/audit', 'auth']],
    [`defineRoutes({ routes: { '/': { use: 'about', ‸ } } })`, ['middleware', 'when']],
    [`defineRoutes({ blocks: [{ ‸ }] })`, ['prefix', 'routes']],
    [`defineRoutes({ blocks: [{ prefix: '/:a', routes: { '/:b': (ctx) => ctx.params.‸ } }] })`, ['a', 'b']],
  ]
  for (const [code, wanted] of OFFERS) {
    const names = offered(code)
    t.strictSame(
      wanted.filter((name) => !names.includes(name)),
      [],
      code,
    )
  }
})
