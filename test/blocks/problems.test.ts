import t from 'tap'
import { classWith, routesWith } from '../support/sources.js'
import { findings, findsJust, LOCK } from './helpers.js'

const HEAD = `const ok = () => 'ok'`

t.test('every mistake in a route is reported at once, at its line', async (t) => {
  const rows = [
    [`'/a1': 'PetController@show'`, 'unknown-controller', /Did you mean "PetsController"/],
    [`'/a2': 'PetsController@shwo'`, 'unknown-action', /Did you mean "show"/],
    [`'/a3': 'PetsController@feed'`, 'unknown-action', /it is private/],
    [`'/a4/*': 'NoneController@{method}'`, 'unknown-controller', /NoneController/],
    [`'/a5': 'abuot'`, 'unknown-template', /Did you mean "about"/],
    [`'/a6': '../routes.ts'`, 'unknown-template', /not in the views/],
    [`'/a7': undefined`, 'bad-target', /not a target/],
    [`'/a8': { name: 'x' }`, 'bad-target', /no target/],
    [`'/a9': { use: ok, redirect: '/' }`, 'bad-target', /use and redirect/],
    [`'/b1': { use: 'about', template: 'about' }`, 'bad-target', /use and template/],
    [`'/b2': 'PetsController@{method}'`, 'bad-target', /End the pattern/],
    [`'/b3': { use: { GET: ok }, method: 'GET' }`, 'bad-target', /both "method"/],
    [`'/b4': { GET: ok }`, 'unknown-key', /under "use"/],
    [`'/b5': { use: ok, midleware: ['lock'] }`, 'unknown-key', /Did you mean "middleware"/],
    [`'/b6': { use: ok, middleware: 'lock' }`, 'bad-value', /must be a list/],
    [`'/b7': { use: ok, method: 'PSOT' }`, 'bad-value', /Did you mean "POST"/],
    [`'/b8': { use: ok, subdomain: 'https://a' }`, 'bad-value', /not a subdomain/],
    [`'/b9/:id': { use: ok, constraints: { id: '(' } }`, 'bad-value', /RegExp/],
    [`'/c1/:id': { use: ok, constraints: { id: async () => true } }`, 'bad-value', /not async/],
    [`'/c2/:id': { use: ok, constraints: { di: 'x' } }`, 'unknown-parameter', /Did you mean "id"/],
    [`'/c3/*': { use: 'PetsController@{method}', constraints: { di: 'x' } }`, 'unknown-parameter', /"di"/],
    [`'/c4/:pet': 'PetsController@show'`, 'missing-parameter', /takes "id"/],
    [`'/c5/:id?': 'PetsController@show'`, 'missing-parameter', /not always supply/],
    [`'/c6': { use: 'PetsController@show', defaults: { id: 'x' } }`, 'bad-value', /needs a number/],
    [`'/d1/[slug]': ok`, 'bad-pattern', /Write ":slug"/],
    [`'/d2/[id].json': ok`, 'bad-pattern', /Write ":id"/],
    [`'/d3/[...path]': ok`, 'bad-pattern', /Write "\*path"/],
    [`'/d4[/:a': ok`, 'bad-pattern', /never closed\.\n {4}\/d4\[\/:a\n {7}\^/],
    [`'/d5/*rest/x': ok`, 'bad-pattern', /whole last segment/],
    [`'/d6/:a/:a': ok`, 'bad-pattern', /"a" twice/],
    [`'/d7/{a:(}': ok`, 'bad-pattern', /regular expression/],
    [`'/d8?x=1': ok`, 'bad-pattern', /only follow a parameter/],
    [`'/d9/../x': ok`, 'bad-pattern', /"\.\." segment/],
    [`'POST /e1': ok`, 'bad-pattern', /method: 'POST'/],
    [`'/e2/:a': { use: ok, name: 'twice' }, '/e2/{b}': ok`, 'duplicate-route', /both answer GET/],
    [`'/e3': { use: ok, name: 'twice' }`, 'duplicate-name', /'\/e3' is named "twice", and so is '\/e2\/:a'/],
    [`'/f1': { use: ok, middleware: ['lcok'] }`, 'unknown-middleware', /Did you mean "lock"/],
    [`'/f2': { use: ok, middleware: [undefined] }`, 'bad-middleware', /is undefined/],
    [`'/f3': { use: ok, middleware: [{}] }`, 'bad-middleware', /no step/],
    [`'/f4': { use: ok, middleware: [{ befor() {}, after() {} }] }`, 'bad-middleware', /Did you mean "before"/],
    [`'/f5': { use: ok, middleware: [class { static before() {} after() {} }] }`, 'bad-middleware', /static "before"/],
    [`'/f6': { use: ok, middleware: [{ before() {}, only: ['f6'] }] }`, 'bad-middleware', /beside its steps/],
    [`'/f7': { use: ok, middleware: [{ use: 'lock', exept: ['f7'] }] }`, 'unknown-key', /Did you mean "except"/],
    [`'/f8': { use: ok, middleware: [{ use: 'lock', only: ['f'] }] }`, 'matches-nothing', /"only" lists 'f'/],
    [`'/f9': { use: ok, middleware: [{ use: 'lock', only: ['f*'] }] }`, 'bad-value', /name pattern/],
    [`'/g1': { use: ok, without: ['lock'] }`, 'matches-nothing', /inherits no such/],
    [`'/g2': { use: ok, middleware: ['lock:{id}'] }`, 'missing-parameter', /no parameter "id"/],
  ]
  const found = await findings(t, {
    'middleware/lock.ts': LOCK,
    'controllers/PetsController.ts': classWith('show(id: number) {} private feed() {}'),
    'views/about.njk': 'about',
    'routes.ts': routesWith(`{ routes: {\n${rows.map(([source]) => source).join(',\n')} } }`, HEAD),
  })
  const atLine = (index, { source }) => new RegExp(`^routes.ts:${index + 3} [^]*${source}`)
  const wanted = rows.map(([, code, pattern], index) => [code, atLine(index, pattern)])
  findsJust(t, found, wanted)
})

t.test('a block that would guard less than it seems to is a problem', async (t) => {
  const found = await findings(t, {
    'middleware/lock.ts': LOCK,
    'views/a/b/page.njk': '',
    'views/fr/staff/page.njk': '',
    'views/filters/page.njk': '',
    'loop/routes.ts': routesWith(`{ blocks: [{ dir: 'loop' }] }`),
    'routes.ts': routesWith(
      `{ middlewares: [], routes: { '/lost/x': 'gone' }, blocks: [
        { prefix: '/a', middleware: ['lock'] },
        { prefix: '/a/b', middleware: ['lock'] },
        { prefix: '/amdin', middleware: ['lock'] },
        { prefix: '/lost', middleware: ['lock'] },
        { prefx: '/typo', middleware: ['lock'] },
        { prefix: '/safe', middleware: ['lock'], routes: { '/': ok } },
        { routes: { '/safe/beside': ok, '/safer': ok, '/safe/all': { use: ok, subdomain: '*' } } },
        { subdomain: 'api', routes: { '/safe/other-host': ok } },
        { prefix: '/{lang:fr|it}', blocks: [{ prefix: '/staff', middleware: ['lock'], routes: { '/': ok } }] },
        { prefix: '/filters', without: ['lock'], middleware: [{ use: 'lock', except: ['filters.pgae'], only: [] }] },
        { prefix: '/*rest' },
        { prefix: '/..' },
        { controllers: 'nowhere' },
        { dir: 'loop' },
        'admin',
      ] }`,
      HEAD,
    ),
  })
  findsJust(t, found, [
    ['unknown-key', /Did you mean "middleware"/],
    ['unknown-template', /"gone"/],
    ['ambiguous-blocks', /'\/a' and the block '\/a\/b' would both take in \/a\/b\/page/],
    ['outside-guard', /\/a\/b\/page lies under the guarded block '\/a\/b'/],
    ['empty-block', /^routes.ts:5 .*'\/amdin'/],
    ['unknown-key', /Did you mean "prefix"/],
    ['outside-guard', /\/safe\/beside/],
    ['outside-guard', /\/safe\/all/],
    ['outside-guard', /^views\/fr\/staff\/page.njk/],
    ['matches-nothing', /is without 'lock'/],
    ['matches-nothing', /Did you mean "filters.page"/],
    ['matches-nothing', /"only" is empty/],
    ['bad-pattern', /catch-all/],
    ['bad-pattern', /"\.\." segment/],
    ['missing-app-url', /APP_URL/],
    ['missing-folder', /"nowhere"/],
    ['bad-value', /^loop\/routes.ts.*leads to this block/],
    ['bad-value', /A block must be an object/],
  ])
})

t.test('a twin that is left open is a problem, and so is a class guard that would not run', async (t) => {
  const form = classWith('edit() {} postEdit() {}')
  const names = ['Route', 'Block', 'Args', 'Whole', 'Both', 'Plain', 'Lent', 'Post']
  const found = await findings(t, {
    ...Object.fromEntries(names.map((name) => [`controllers/${name}Controller.ts`, form])),
    'controllers/FormController.ts': classWith('deleteEntry() {}'),
    'controllers/FilterController.ts': classWith(`
      static middleware = [{ use: 'lock', only: ['idnex'] }, { use: 'lock', except: ['hidden'] }, 'lokc']
      index() {} private hidden() {}`),
    'controllers/FieldController.ts': classWith(`middleware = ['lock']\nindex() {}`),
    'middleware/lock.ts': LOCK,
    'middleware/idle.ts': 'export default { handle() {} }',
    'views/form/entry.njk': '',
    'views/lent/edit.njk': '',
    'routes.ts': routesWith(`{ routes: {
      '/1': { use: 'RouteController@edit', middleware: ['lock'] },
      '/2': { use: 'form/entry', middleware: ['lock'] },
      '/3': { use: 'ArgsController@edit', middleware: ['lock:owner'] },
      '/4': { use: 'WholeController@edit', middleware: ['lock'] },
      '/whole/*': 'WholeController@{method}',
      '/5': { use: { GET: 'BothController@edit', POST: 'BothController@postEdit' }, middleware: ['lock'] },
      '/6': 'PlainController@edit',
      '/7': { use: 'lent/edit', middleware: ['lock'] },
      '/8': { use: 'PostController@postEdit', middleware: ['lock'] },
      '/9': { forward: 'plain.eidt' },
    }, blocks: [
      { prefix: '/in', middleware: ['lock'], routes: { '/': 'BlockController@edit' } },
      { prefix: '/args', middleware: ['lock:guest'] },
    ] }`),
  })
  findsJust(t, found, [
    ['unguarded-twin', /^routes.ts:3 .*RouteController@postEdit stays at POST \/route\/edit/],
    ['unguarded-twin', /FormController@deleteEntry/],
    ['unguarded-twin', /behind lock:owner/],
    ['unguarded-twin', /it stays at GET \/whole\/edit/],
    ['unguarded-twin', /WholeController@postEdit stays at POST \/whole\/edit/],
    ['unguarded-twin', /BlockController@postEdit/],
    ['unknown-route', /Did you mean "plain.edit"/],
    ['matches-nothing', /Did you mean "index"/],
    ['matches-nothing', /"except" lists "hidden"/],
    ['unknown-middleware', /^controllers\/FilterController.ts:3 .*"lokc"/],
    ['middleware-not-static', /FieldController/],
    ['bad-middleware', /^middleware\/idle.ts.*no step/],
  ])
})

t.test('what only looks guarded, or never answers, is a warning', async (t) => {
  const files = {
    'middleware/lock.ts': LOCK,
    'controllers/staff/PayController.ts': classWith('index() {}'),
    'views/staff/list.njk': '',
    'views/offer.njk': '',
    'public/office/plans/floor.pdf': '',
    'public/office/.keep': '',
    'public/officer.txt': '',
    'blog/route.ts': routesWith(`{ middleware: ['lock'] }`),
    'routes.ts': routesWith(
      `{ routes: { '/offer': ok }, blocks: [
        { prefix: '/office', name: 'staff', middleware: ['lock'], routes: { '/': ok } },
        { subdomain: 'blog', dir: 'blog' },
      ] }`,
      HEAD,
    ),
  }
  findsJust(t, await findings(t, files, 0), [
    ['unguarded-folder', /controllers\/staff\/ .*\/staff\/pay is open/],
    ['unguarded-folder', /views\/staff\//],
    ['unguarded-file', /does not cover public\/office\/plans\/floor\.pdf\.\n/],
    ['shadowed-route', /offer\.njk never answers GET \/offer/],
    ['near-miss-name', /blog\/route\.ts is not read/],
    ['missing-app-url', /APP_URL/],
  ])
})
