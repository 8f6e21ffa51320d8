import fc from 'fast-check'

// Few names, so that controllers, templates and routes.ts often meet.
const CONTROLLERS = [
  ...['Users', 'Posts', 'Tags', 'Home', 'Base', 'admin/Users', 'admin/Logs', 'Admin', 'users/Keys', 'shop/Carts'].map(
    (name) => `controllers/${name}Controller.ts`,
  ),
  'controllers/users.controller.ts',
  'controllers/TagsController.js',
  'controllers/[team]/FilesController.ts',
  'controllers/[org]/FilesController.ts',
  'controllers/PostsControler.ts',
  'controllers/helper.ts',
  'panel/controllers/UsersController.ts',
  'panel/controllers/StatsController.ts',
]
const TEMPLATES = [
  ...['users/index', 'users/show', 'users/edit', 'users/help', 'users/keys/index', 'users/keys/show', 'users'],
  ...['posts/show', 'posts/secret', 'posts/[slug]', 'admin/logs/index', 'admin/about', 'about', '_shell/base'],
].map((name) => `views/${name}.njk`)
const OTHERS = ['panel/views/stats/index.njk', 'views/users/show.html', 'middleware/audit.ts', 'terms.txt']

const METHODS = [
  ...['index()', 'index(page?: number)', 'show(id: number)', 'show(id: string)', 'show(id: Id)', 'edit(id: number)'],
  ...['postEdit(id: number)', 'postIndex()', 'get()', 'get(id: number)', 'delete(id: number)', 'keys()', 'users()'],
  ...['logs(...rest: string[])', 'private secret()', 'private help()', 'secret()', 'about(team: string)'],
]
const ODD_METHODS = ['update()', 'list(body: { a: string })', 'getIndex()', 'find(at: Map<1, 1>)']
const BODIES = ['', "ctx.view('about')", "ctx.view('posts/secret')", "ctx.view('_shell/base')"]
const PAGES = ['Hi', '{% include "about.njk" %}', '{% extends "_shell/base.njk" %}', '\n{% include "gone.njk" %}']

const mostly = (usual, rare, weight = 9) => fc.oneof({ arbitrary: usual, weight }, rare)
const oneOf = (values) => fc.constantFrom(...values)

const controller = fc
  .record({
    methods: fc.uniqueArray(mostly(oneOf(METHODS), oneOf(ODD_METHODS), 25), {
      maxLength: 4,
      selector: (method) => /\w+\(/.exec(method)[0],
    }),
    body: mostly(fc.constant(''), oneOf(BODIES)),
    form: mostly(fc.constant('class'), oneOf(['abstract class', 'broken']), 6),
  })
  .map(({ methods, body, form }) => {
    const lines = methods.map((method) => `  ${method} { ${body} }\n`)
    return `import type { Id } from '#types'\nexport default ${form} Controller {\n${lines.join('')}}\n`
  })

const edit = fc.oneof(
  { weight: 10, arbitrary: fc.record({ write: oneOf(CONTROLLERS), text: controller }) },
  { weight: 3, arbitrary: fc.record({ remove: oneOf(CONTROLLERS) }) },
  { weight: 2, arbitrary: fc.record({ rename: oneOf(CONTROLLERS), to: oneOf(CONTROLLERS) }) },
  { weight: 2, arbitrary: fc.record({ moveLines: oneOf([...CONTROLLERS, ...TEMPLATES]) }) },
  { weight: 2, arbitrary: fc.record({ write: oneOf([...TEMPLATES, ...OTHERS]), text: oneOf(PAGES) }) },
  fc.record({ remove: oneOf([...TEMPLATES, ...OTHERS]) }),
  fc.record({ rename: oneOf(TEMPLATES), to: oneOf(TEMPLATES) }),
  fc.record({ write: fc.constant('types.ts'), text: oneOf(['export type Id = number', 'export type Id = string']) }),
)

const use = () => 'ok'
const guard = (options) => ({ use: function guard() {}, ...options })
const ROUTES = [
  { '/people': 'UsersController@index' },
  { '/t/*': 'TagsController@{method}' },
  { '/t/*': ['TagsController@{method}', 'HomeController@{method}'] },
  { '/help': 'users/help' },
  { '/about-us': 'about' },
  { '/posts': use },
  { '/users/keys': { method: 'POST', use } },
  { '/tags/index/:id': { method: 'DELETE', use } },
  { '/other': { name: 'posts.show', use } },
  { '/go': { forward: 'posts.index' } },
  { '/terms': { file: 'terms.txt' } },
  { '/*rest': use },
  { '/status': { subdomain: '*', use } },
]
const BLOCKS = [
  [{ prefix: '/admin', middleware: [guard()], routes: { '/ping': use } }],
  [{ prefix: '/admin', middleware: [guard()] }],
  [{ prefix: '/users', middleware: [guard({ except: 'users.index' })], routes: { '/': { method: 'PUT', use } } }],
  [{ prefix: '/:team/files', middleware: [guard()], routes: { '/ping': use } }],
  [{ prefix: '/panel', dir: 'panel', middleware: [guard()], routes: { '/ping': use } }],
  [{ prefix: '/panel', dir: 'panel', routes: { '/people/*': 'UsersController@{method}' } }],
  [{ subdomain: ':tenant', dir: 'panel', blocks: [{ prefix: '/stats', constraints: { tenant: /a+/ } }] }],
  [{ prefix: '/shop', subdomain: '*' }],
  [{ prefix: '/shop', conventions: false }],
  [{ prefix: '/back', controllers: 'controllers/admin', middleware: [guard()], routes: { '/ping': use } }],
  [{ prefix: '/shop' }, { prefix: '/shop/carts' }],
]

/** The default export of routes.ts. */
const definition = fc
  .record({ routes: fc.subarray(ROUTES, { maxLength: 2 }), blocks: fc.subarray(BLOCKS, { maxLength: 2 }) })
  .map(({ routes, blocks }) => ({ routes: Object.assign({}, ...routes), blocks: blocks.flat() }))

const simple = 'export default class { index() {} show(id: number) {} }'
const BASE = {
  'package.json': '{ "imports": { "#types": "./types.ts" } }',
  'types.ts': 'export type Id = number',
  'routes.ts': 'export default {}',
  'controllers/UsersController.ts': simple,
  'controllers/PostsController.ts': simple,
  'controllers/TagsController.ts': simple,
  'controllers/HomeController.ts': 'export default class {}',
  'controllers/admin/LogsController.ts': simple,
  'panel/controllers/StatsController.ts': simple,
  'views/about.njk': 'Hi',
  'views/users/help.njk': 'Hi',
}

const story = fc.record({
  definition,
  files: fc
    .dictionary(oneOf(TEMPLATES), oneOf(PAGES), { maxKeys: 6, noNullPrototype: true })
    .map((templates) => ({ ...BASE, ...templates })),
  saves: fc.array(
    fc.record({
      edits: mostly(fc.tuple(edit), fc.tuple(edit, edit, edit), 4),
      definition: mostly(fc.constant(undefined), definition, 15),
    }),
    { minLength: 12, maxLength: 12 },
  ),
})

/** Apps, each with a run of saves. A save has some edits, and now and then a new routes.ts. */
export function generateStories(count, seed) {
  return fc.sample(story, { numRuns: count, seed, unbiased: true })
}

const USERS = 'controllers/UsersController.ts'
const TAGS = 'controllers/TagsController.ts'
const classWith = (write, methods) => ({ write, text: `export default class { ${methods} }` })

function told(definition, files, ...edits) {
  return { definition, files: { ...BASE, ...files }, saves: edits.map((one) => ({ edits: [one] })) }
}

/** Edits that reach beyond their own file in ways that chance seldom finds. */
export const RARE_STORIES = [
  told({ routes: { '/x': { name: 'tags.new', use } } }, {}, classWith(TAGS, 'new() {}'), classWith(TAGS, 'old() {}')),
  told({ routes: ROUTES[0] }, {}, classWith(USERS, 'index(page?: number) {}')),
  told({ routes: ROUTES[2] }, {}, classWith('controllers/HomeController.ts', 'about() {}')),
  told({ routes: { '/terms': { file: 'terms.txt' } } }, {}, { write: 'terms.txt', text: 'Hi' }),
  told({ blocks: BLOCKS[5] }, {}, classWith('panel/controllers/UsersController.ts', 'index() {}')),
  told({}, {}, classWith(TAGS, 'index() {} getIndex() {}')),
  told({}, {}, classWith(TAGS, 'update() {}'), classWith(TAGS, 'index() {}')),
  told({}, {}, { moveLines: TAGS }),
  told({ routes: ROUTES[0] }, {}, { remove: USERS }),
  told({ routes: ROUTES[3] }, {}, classWith(USERS, 'help() {}')),
  { definition: {}, files: BASE, saves: [{ edits: [{ moveLines: TAGS }], definition: { blocks: BLOCKS[1] } }] },
  told({}, {}, classWith(TAGS, "index(ctx) { ctx.view('about') }")),
  told({}, { 'views/about.njk': '{% include "users/help.njk" %}' }, classWith(USERS, 'other() {}')),
  told(
    {},
    { 'controllers/users/KeysController.ts': simple, 'views/users/keys/index.njk': 'Hi' },
    classWith(USERS, 'other() {}'),
  ),
]
