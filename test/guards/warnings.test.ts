import t from 'tap'
import { findings, findsJust, LOCK } from '../blocks/helpers.js'
import { COMMAND, TestApp } from '../support/app.js'

const SHARED = { 'middleware/lock.ts': LOCK }
const GUARDED = "export default class { static middleware = ['lock']; index() {} }"
const ROUTES = "export default { blocks: [{ prefix: '/staff', middleware: ['lock'], routes: { '/': () => 1 } }] }"

function warns(name, files, wanted) {
  t.test(name, async (t) => findsJust(t, await findings(t, { ...SHARED, ...files }, 0), wanted))
}

warns(
  'pages that look like those of a guarded controller',
  {
    'controllers/InvoicesController.ts': GUARDED,
    'views/invoices/help.njk': 'guarded by its class',
    'views/invoice/edit.njk': '',
    'controllers/admin/HomeController.ts': GUARDED,
    'views/admin/index.njk': '',
    'controllers/TeamController.ts': "export default class { static middleware = ['lock']; list() {} }",
    'views/team.njk': '',
    'controllers/team/PlansController.ts': 'export default class { index() {} }',
    'views/team/plans/all.njk': '',
    'controllers/AccountController.ts': 'export default class { index() {} }',
    'views/account/billing.njk': '',
    'controllers/KeysController.ts': 'export default class { index() {} }',
    'views/keys/help.njk': '',
    'controllers/BlogController.ts':
      "export default class { static middleware = [{ use: 'lock', only: ['edit'] }]; index() {} edit() {} }",
    'views/blog/about.njk': 'open, as "only" says',
    'views/blogs/about.njk': 'open, like most of its controller',
    'controllers/V1Controller.ts': GUARDED,
    'views/v2/news.njk': 'another version, not a typo',
    'routes.ts': `export default {
      routes: { '/account/*': { use: 'AccountController@{method}', middleware: ['lock'] } },
      blocks: [{ prefix: '/staff', middleware: ['lock'], routes: { '/keys': 'KeysController@index' } }],
    }`,
  },
  ['invoice/edit', 'admin/index', 'team', 'team/plans/all', 'account/billing', 'keys/help'].map((page) => [
    'unguarded-page',
    new RegExp(`^views/${page}.njk.*does not run lock`),
  ]),
)

warns(
  'files that seem to guard something, and are never read',
  {
    'routes.ts':
      "import './controllers/used/_middleware'\nexport const middleware = ['lock']\nexport default { middleware: [] }",
    'routes.js': ROUTES,
    'src/routes.ts': ROUTES,
    'routes/index.ts': ROUTES,
    'controllers/cellar/routes.ts': ROUTES,
    'lib/routes.ts': "export const HOME = '/'",
    'middleware.ts': LOCK,
    'controllers/cellar/_middleware.ts': LOCK,
    'views/[org]/_middleware.js': LOCK,
    'controllers/used/_middleware.ts': LOCK,
    'controllers/lazy/_middleware.ts': LOCK,
    'controllers/AController.ts': `// import './cellar/_middleware'
export const middleware = ['lock']
export default class { index() { return import('./lazy/_middleware.js') } }`,
    'controllers/BController.ts':
      "export const middleware = ['lock']\nexport default class { static middleware = middleware }",
  },
  [
    /^routes.js.*\n.*Merge it into routes.ts/,
    /^src\/routes.ts.*\n.*dir: 'src'/,
    /^routes\/index.ts/,
    /^controllers\/cellar\/routes.ts/,
    /^middleware.ts.*\n.*routes.ts: middleware: \[/,
    /^controllers\/cellar\/_middleware.ts.*\n.*prefix: '\/cellar', middleware: \['cellar'\]/,
    /^views\/\[org\]\/_middleware.js.*\n.*prefix: '\/:org'/,
    /^routes.ts:2 .*export/,
    /^controllers\/AController.ts:2 .*\n.*static middleware/,
  ].map((pattern) => ['unread-guard', pattern]),
)

warns(
  'the fix for a _middleware file keeps the files in middleware/, and puts no list there',
  {
    'middleware/admin.ts': LOCK,
    'controllers/admin/_middleware.ts': LOCK,
    'controllers/shop/_middleware.ts': "export default ['lock']",
  },
  [
    ['unread-guard', /Move it to middleware\/admin-guard.ts.*prefix: '\/admin', middleware: \['admin-guard'\]/],
    ['unread-guard', /write its list in routes.ts: blocks: \[\{ prefix: '\/shop'/],
  ],
)

warns(
  'middleware on a view class',
  {
    'views/pay.njk': '',
    'views/pay.view.ts': "export default class {\n  static middleware = ['lock']\n  data() {}\n}",
    'views/keys.njk': '',
    'views/keys.view.ts': "export const middleware = ['lock']\nexport default class { data() {} }",
    'views/stack.njk': '',
    'views/stack.view.ts': "export default class { data() { return { middleware: ['only data'] } } }",
  },
  [
    ['unread-guard', /^views\/pay.view.ts:2 .*view class.*\n.*block in routes.ts/],
    ['unread-guard', /^views\/keys.view.ts:1 .*export/],
  ],
)

warns(
  'middleware that is not static in a mixin or in a package',
  {
    'lib/mixins.ts': "export const Locked = (Base) =>\n  class extends Base {\n    middleware = ['lock']\n  }",
    'node_modules/kit/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/kit/index.js': `export class Kit { constructor() { this.middleware = ['lock'] } }
      export class Fine { run() { const middleware = 1; return middleware } }`,
    'controllers/AController.ts':
      "import { Locked } from '../lib/mixins'\nconst Base = Locked(Object)\nexport default class extends Base { index() {} }",
    'controllers/BController.ts': "import { Kit } from 'kit'\nexport default class extends Kit { index() {} }",
    'controllers/CController.ts': "import { Fine } from 'kit'\nexport default class extends Fine { index() {} }",
  },
  [
    ['unread-guard', /^lib\/mixins.ts:3 .*"middleware" is not static,.*\n.*static middleware/],
    ['unread-guard', /^controllers\/BController.ts:2 .*Kit/],
  ],
)

warns(
  'helpers that get a URL by accident',
  {
    'controllers/BaseController.ts': `export const Paged = (Base) => class extends Base { protected size() {} }
      export default abstract class Root { protected keys() {} protected abstract load(): void; protected kept() {} protected chosen() {} list() {} }`,
    'controllers/PayController.ts': `import Root, { Paged } from './BaseController'
      export default class extends Paged(Root) { keys() {} load() {} size() {} protected kept() {} chosen() {} list() {} }`,
    'controllers/OldController.js':
      'export default class {\n/** @private */\nloadKeys() {}\n/** Lists private notes. */\nnotes() {} }',
    'routes.ts': "export default { routes: { '/chosen': 'PayController@chosen' } }",
  },
  [/GET \/pay\/keys/, /GET \/pay\/load/, /GET \/pay\/size/, /@private.*GET \/old\/load-keys/].map((one) => [
    'exposed-method',
    one,
  ]),
)

t.test('a page that code names keeps its URL, with a warning', async (t) => {
  const pages = ['members', 'club', 'listed', 'receipt', 'report', 'old', 'about', 'lock']
  const files = {
    ...SHARED,
    ...Object.fromEntries(pages.map((name) => [`views/${name}.njk`, name])),
    'lib/match.ts': "const PAGES = { '/l': 'listed.njk' }\nexport const match = (ctx) => PAGES[ctx.request.url]",
    'lib/show.ts':
      "export const show = (ctx) => ctx.view('receipt') // ctx.view('old')\nexport const mail = (app) => app.render('report')",
    'lib/unused.ts': "export const show = (ctx) => ctx.view('about')",
    'controllers/ShopController.ts':
      "import { show } from '../lib/show'\nexport default class { index(ctx) { return show(ctx) } }",
    'wayfold.config.ts': `import { match } from './lib/match'
      export default { settings: { start: 'about' }, matchers: [
        match,
        (ctx) => (ctx.query.page === 'about' ? { use: 'members', middleware: ['lock'] } : undefined),
        (ctx) => ctx.query.club && 'club',
      ] }`,
  }
  const wanted = ['members', 'club', 'listed', 'receipt', 'report'].map((name) => [
    'exposed-page',
    new RegExp(`GET /${name} `),
  ])
  findsJust(t, await findings(t, files, 0), wanted)
  t.equal((await (await new TestApp(t, files).serve('start')).send('GET /members')).brief, '200 members')
})

t.test('a Fastify route from setup under a guarded prefix', async (t) => {
  const app = new TestApp(t, {
    ...SHARED,
    'routes.ts': ROUTES,
    'controllers/cellar/_middleware.ts': '// wayfold-ignore\n' + LOCK,
    'controllers/attic/_middleware.ts': LOCK,
    'wayfold.config.ts': `export default { setup(app) {
      app.get('/staff/upload', () => 1)
      app.get('/staffing', () => 1)
      // wayfold-ignore
      app.get('/staff/ping', () => 1)
      app.register(async (inner) => { inner.post('/:id', () => 1) }, { prefix: '/staff' })
    } }`,
  })
  for (const mode of ['start', 'dev']) {
    const server = await app.serve(mode)
    await server.printed(/POST \/staff\/:id/)
    await server.printed(/Nothing imports/)
    t.strictSame(server.output.match(/[A-Z]+ \/staff\S*/g), ['GET /staff/upload', 'POST /staff/:id'], mode)
    t.match(server.output, /wayfold.config.ts:2/)
    t.strictSame(server.output.match(/(?<=Nothing imports )\S+/g), ['controllers/attic/_middleware.ts,'], mode)
  }
  app.remove('controllers')
  const { code, output } = await app.node([COMMAND, 'start', '--strict', '--port', '0', '--host', '127.0.0.1'])
  t.equal(code, 1)
  t.match(output, /unguarded-route/)
})
