import t from 'tap'
import { testRules } from '../conventions/expect.js'
import { checkOutput, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const FILES = {
  'wayfold.config.ts': configWith(`{ bindings: { Ship: (name) => name === 'vasa' && { guns: 64 } } }`),
  'controllers/PortsController.ts': classWith('get(port: number) { return { port } }\n busy() { return "busy" }'),
  'controllers/ports/[port]/DocksController.ts': classWith(`
    index(port: number) { return { port } }
    get(id: number, port: number) { return { port, id } }
    free(size = 1) { return { size } }
    postBook(port: number) { return { port } }
    links(ctx) {
      const names = ['docks.index', 'docks.rules', 'docks.moved'].map((name) => ctx.url('ports.port.' + name))
      return [ctx.route.name, ...names, ctx.url('ports.port.docks.get', { port: 9, id: 2 })]
    }
    onward(ctx) { return ctx.forward('ports.port.docks.index') }
    moved(port: number) { return { moved: port } }
    private plan() {}`),
  'views/ports/[port]/docks/index.njk': 'docks of {{ port + 1 }}',
  'views/ports/[port]/docks/book.njk': 'book at {{ params.port }}',
  'views/ports/[port]/docks/rules.njk': 'rules',
  'views/ports/[port]/docks/plan.njk': 'secret',
  'controllers/ports/[port]/HomeController.ts': classWith('postIndex(port: number) { return { home: port } }'),
  'controllers/ports/[port]/docks/[dockId]/CranesController.ts': classWith(
    'index(dockId: number, port: string, ctx) { return [ctx.route.name, port, dockId] }',
  ),
  'controllers/ships/[ship]/GunsController.ts': classWith('index(ship: Ship) { return ship }', 'interface Ship {}'),
  'controllers/tides/[from]-[to]/ChartController.ts': classWith(
    'index(from: number, to: number) { return [from, to] }',
  ),
  'controllers/maps/[...path]/HomeController.ts': classWith('index(...path: string[]) { return path }'),
  'controllers/crews/[crew]/PayController.ts': classWith('index(team: string, ctx) { return [ctx.route.name, team] }'),
  'controllers/[old]/LogController.ts': classWith('index() { return "log" }'),
  'controllers/LostController.ts': classWith(
    `index(ctx) { try { ctx.url('ports.port.docks.index') } catch (error) { return error.message } }`,
  ),
  'routes.ts': routesWith(`{
    routes: { '/moved/:port': 'ports/[port]/DocksController@moved' },
    blocks: [
      { prefix: '/teams/:team', controllers: 'controllers/crews/[crew]' },
      { prefix: '/\\\\[old\\\\]', middleware: [{ before: (ctx) => ctx.text('guarded') }] },
    ],
  }`),
}

testRules(t, FILES, {
  'an action takes the parameter by name, and its others take the next segments': {
    '/ports/4': '200 {"port":4}',
    '/ports/busy': '200 busy',
    '/ports/4/docks/7': '200 {"port":4,"id":7}',
    '/ports/four/docks/7': 404,
    '/ports/[port]/docks': 404,
    'POST /ports/4': '200 {"home":4}',
  },
  'or leaves it out': { '/ports/any/docks/free': '200 {"size":1}', '/ports/any/docks/free/3': '200 {"size":3}' },
  'a binding looks it up': { '/ships/vasa/guns': '200 {"guns":64}', '/ships/mars/guns': 404 },
  'folders nest, keep the spelling of their parameter, and take the forms that pages do': {
    '/ports/4/docks/7/cranes': '200 ["ports.port.docks.dock-id.cranes.index","4",7]',
    '/tides/6-18/chart': '200 [6,18]',
    '/maps/north/sea': '200 ["north","sea"]',
  },
  'it owns the templates of its view folder': {
    '/ports/4/docks': '200 docks of 5',
    '/ports/4/docks/book': '200 book at 4',
    '/ports/4/docks/rules': '200 rules',
    '/ports/4/docks/plan': 404,
  },
  "url() and forward() default to the request's value": {
    '/ports/4/docks/links':
      '200 ["ports.port.docks.links","/ports/4/docks","/ports/4/docks/rules","/moved/4","/ports/9/docks/2"]',
    '/ports/4/docks/onward': '200 docks of 5',
    '/lost': /needs the parameter "port"/,
  },
  'routes.ts can move an action': { '/moved/4': '200 {"moved":4}', '/ports/4/docks/moved': 404 },
  'a block that names the folder wins': {
    '/teams/red/pay': '200 ["teams.pay.index","red"]',
    '/crews/red/pay': 404,
    '/[old]/log': '200 guarded',
    '/new/log': 404,
  },
})

t.test('the tools show it', async (t) => {
  const app = new TestApp(t, FILES)
  hasFields(t, await app.run(['check']), { code: 0, out: /0 problems, 0 warnings/ })
  contains(
    t,
    app.read('.wayfold/types.d.ts'),
    '"ports.port.docks.get": { "port"?: Value | null | undefined; "id": Value }',
  )
  t.match((await app.run(['routes'])).out, /GET +\/ports\/:port\/docks\/:id +ports\.port\.docks\.get /)
  t.match((await app.run(['explain', '/ports/4/docks/7'])).out, /params +port = "4", id = "7"/)
  t.match((await app.run(['explain', '/ports/4/docks/plan'])).out, /DocksController\.plan[^]*it is private/)
  const { paths } = JSON.parse((await app.run(['openapi'])).out)
  hasFields(t, paths['/ports/{port}/docks/{id}'].get.parameters, [
    { name: 'port', in: 'path', schema: { type: 'number' } },
    { name: 'id', in: 'path', schema: { type: 'number' } },
  ])
  hasFields(t, paths['/ports/{port}/docks/free'].get.parameters, [{ name: 'port', schema: { type: 'string' } }])
})

t.test('brackets that cannot be a parameter stay text, and say so', async (t) => {
  const output = await checkOutput(
    t,
    {
      'controllers/a/[id]/BController.ts': classWith('index(id: string) {}'),
      'controllers/c/[id]/d/[id]/EController.ts': classWith('index() {}'),
      'controllers/f/[...rest]/GController.ts': classWith('index() {}'),
      'controllers/h/[item-id]/IController.ts': classWith('index(itemId: number) {}'),
    },
    0,
  )
  t.match(output, /EController.ts:2 {2}warning: literal-brackets\n.*"id" twice/)
  t.match(output, /GController.ts:2 {2}warning: literal-brackets\n.*nothing can follow it/)
  t.match(
    output,
    /IController.ts:2 {2}warning: near-miss-name\n.*"itemId".*\[item-id\].*\n {2}Rename the folder \[itemId\]\.\n/,
  )
  contains(t, output, '0 problems, 3 warnings')
})

t.test('make writes into such folders', async (t) => {
  const app = new TestApp(t)
  const made = await app.run(['make', 'controller', 'Ports/[portId]/[class]/docks'])
  t.equal(
    made.out,
    'Created controllers/ports/[portId]/[class]/DocksController.ts\nIt answers GET /ports/:portId/:class/docks\n',
  )
  contains(t, app.read('controllers/ports/[portId]/[class]/DocksController.ts'), 'index(portId: string) {')
  for (const name of ['ports/[port]', 'a/[id]/[id]/b', 'a/[...rest]/b', 'a/:id/b']) {
    hasFields(t, await app.run(['make', 'controller', name]), { code: 1, err: /cannot name a controller/ }, name)
  }
})

t.test("the 404 page's advice goes into them, and works", async (t) => {
  const app = new TestApp(t, {
    'controllers/PortsController.ts': classWith('get(id: number) {}\n'),
    'controllers/ports/[id]/DocksController.ts': classWith('index() {}\n'),
  })
  const server = await app.serve('dev')
  const offers = {
    '/ports/4/tolls': ['200 {"id":4}', 'controllers/ports/[id]/TollsController.ts', 'views/ports/[id]/tolls.njk'],
    'DELETE /ports/oslo/docks/7': ['200 {"id":"oslo","id2":7}', 'controllers/ports/[id]/DocksController.ts'],
    'POST /ports/4/fees/pay': ['200 {"id":4}', 'controllers/ports/[id]/FeesController.ts'],
    'PUT /ports/4/5': ['200 {"id":4,"id2":5}', 'controllers/PortsController.ts'],
  }
  for (const [line, [answer, ...files]] of Object.entries(offers)) {
    const { create } = (await server.send(line)).json
    t.strictSame(
      create.map(({ file }) => file),
      files,
    )
    const [{ action, file, code }] = create
    app.write({ [file]: action === 'Create' ? code : app.read(file).replace(/\}\s*$/, () => `${code}}\n`) })
    t.equal((await server.settles(line, /^200/)).brief, answer)
  }
})

const GUARD = {
  'middleware/member.ts': `export default { before(ctx) { return ctx.text('stopped ' + ctx.params.club) } }`,
}

testRules(
  t,
  {
    ...GUARD,
    'controllers/clubs/[id]/DuesController.ts': classWith('index() { return "dues" }\n list() { return "list" }'),
    'controllers/gyms/[club]/KeysController.ts': classWith('static middleware = ["member"]\n index() {}'),
    'views/gyms/[club]/keys/spare.njk': 'spare',
    'controllers/[section]/StatsController.ts': classWith('index() { return "stats" }'),
    'routes.ts': routesWith(`{ blocks: [
      { prefix: '/clubs/:club', middleware: [{ use: 'member', except: ['clubs.id.dues.list'] }] },
      { prefix: '/staff', middleware: ['member'], routes: { '/': () => 'staff' } },
    ] }`),
  },
  {
    'a prefix with a parameter guards the folder, whatever that calls it': {
      '/clubs/7/dues': '200 stopped 7',
      '/clubs/7/dues/index': '200 stopped 7',
      '/clubs/7/dues/list': '200 list',
    },
    'class middleware guards the pages of its view folder': { '/gyms/7/keys/spare': '200 stopped 7' },
    'a literal prefix guards the URLs that a folder reaches under it': {
      '/staff/stats': '200 stopped undefined',
      '/public/stats': '200 stats',
    },
  },
)

t.test('a guard that seems to cover a bracketed folder, and does not, is a warning', async (t) => {
  const output = await checkOutput(
    t,
    {
      ...GUARD,
      'controllers/gyms/[club]/KeysController.ts': classWith('static middleware = ["member"]\n index() {}'),
      'views/gyms/[id]/keys/spare.njk': 'spare',
      'controllers/[team]/PayController.ts': classWith('index() {}'),
      'controllers/pools/[id]/LanesController.ts': classWith('index() {}'),
      'routes.ts': routesWith(`{ blocks: [
        { prefix: '/:team', middleware: ['member'], routes: { '/roster': () => 'roster' } },
        { prefix: '/pools/:club', blocks: [{ prefix: '/lanes', middleware: ['member'] }] },
      ] }`),
    },
    0,
  )
  t.match(output, /spare.njk:1 {2}warning: unguarded-page\n.*only in a parameter's name.*does not run member/)
  t.match(output, /PayController.ts:2 {2}warning: unguarded-folder\n.*\/:team\/pay is open/)
  t.match(output, /LanesController.ts:2 {2}warning: guard-parameter\n.*has no parameter "club"/)
})
