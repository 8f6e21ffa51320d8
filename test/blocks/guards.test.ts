import t from 'tap'
import { inBothModes } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'
import { answers, LOCK, MEMBER } from './helpers.js'

const secret = (...names) => names.map((name) => `${name}() { return 'secret' }`).join('\n')

const files = {
  'middleware/lock.ts': LOCK,
  'controllers/VaultController.ts': classWith(secret('index')),
  'controllers/vault/BoxesController.ts': classWith(
    secret('index', 'edit', 'postEdit', 'delete', 'byString', 'byClass', 'byMap', 'byList', 'intoOpen', 'intoHost'),
  ),
  'controllers/vault/KeysController.ts': classWith(secret('index', 'postCut')),
  'controllers/DiaryController.ts': classWith(`static middleware = ['lock']\n${secret('index', 'moved')}`),
  'controllers/HomeController.ts': classWith(secret('index')),
  'controllers/NotesController.ts': classWith(`${secret('index', 'edit', 'postEdit')} open() { return 'open' }`),
  'controllers/vault/door/BellController.ts': classWith(`${secret('ring')} shown() { return {} }`),
  'views/vault/plan.njk': 'secret',
  'views/vault/moved.njk': 'secret',
  'views/vault/framed.njk': 'secret',
  'views/vault/lent.njk': 'secret',
  'views/diary/leaf.njk': 'secret',
  'views/crew/list.njk': 'secret',
  'views/vaulted.njk': 'open',
  'views/plan.njk': 'open',
  'routes.ts': routesWith(
    `{ routes: {
      '/out/string': 'vault/BoxesController@byString',
      '/out/class': [Boxes, 'byClass'],
      '/out/map': { use: { PUT: 'vault/BoxesController@byMap' } },
      '/out/list': [{ when: { query: { a: true } }, status: 410 }, { use: 'vault/BoxesController@byList' }],
      '/out/whole/*': 'vault/KeysController@{method}',
      '/out/post': 'vault/BoxesController@postEdit',
      '/out/page': 'vault/moved',
      '/out/framed': { use: () => ({}), template: 'vault/framed' },
      '/out/diary': 'DiaryController@moved',
      '/out/leaf': 'diary/leaf',
      '/out/crew': 'crew/list',
      '/out/ring': 'vault/door/BellController@ring',
      '/out/lent': { use: 'vault/door/BellController@shown', template: 'vault/lent' },
      '/out/forward': { forward: 'vault.plan' },
      '/vault/own': () => 'secret',
      '/vault/own/*rest': { use: () => 'secret', method: '*' },
      '/start': { use: 'HomeController@index', middleware: ['lock'] },
      '/my-notes': { use: 'NotesController@index', middleware: ['lock'] },
      '/my-note': { use: { GET: 'NotesController@edit', POST: 'NotesController@postEdit' }, middleware: ['lock'] },
    }, blocks: [
      { prefix: 'vault/', middleware: ['lock'], blocks: [{ prefix: '/door', without: ['lock'] }] },
      { prefix: '/lobby', routes: { '/box': 'vault/BoxesController@intoOpen' } },
      { prefix: '/team', views: 'views/crew', middleware: ['lock'] },
      { subdomain: 'other', routes: { '/box': 'vault/BoxesController@intoHost' } },
    ] }`,
    `import Boxes from './controllers/vault/BoxesController.js'`,
  ),
}

inBothModes(t, 'a guard cannot be lost', files, async (t, server) => {
  const isLocked = async (t, lines, host) => {
    for (const line of lines) {
      t.equal((await server.send(line, { host })).status, 423, `${line} is refused`)
      t.equal((await server.send(line, { host, ...MEMBER })).brief, '200 secret', 'and served with the key')
    }
  }
  const areGone = (t, lines) => answers(t, server, Object.fromEntries(lines.map((line) => [line, 404])), MEMBER)

  t.test('a block guards every kind of route under its prefix', (t) =>
    isLocked(t, ['/vault', '/vault/boxes', '/vault/boxes/index', 'DELETE /vault/boxes', '/vault/plan', '/vault/own']),
  )
  t.test('a guarded route leaves none of the conventional URLs of its action open', async (t) => {
    await isLocked(t, ['/start', '/my-notes', '/my-note', 'POST /my-note'])
    await areGone(t, ['/', '/home', '/home/index', '/notes', '/notes/index', '/notes/edit', 'POST /notes/edit'])
    await areGone(t, ['HEAD /notes', '/notes/', 'OPTIONS /notes/edit'])
  })
  t.test('an action keeps the guard of its block, however a route names it', async (t) => {
    await isLocked(t, ['/out/string', '/out/class', 'PUT /out/map', '/out/list', '/out/whole', 'POST /out/whole/cut'])
    await isLocked(t, ['/lobby/box', '/out/forward'])
    await isLocked(t, ['/box'], 'other.localhost')
  })
  t.test('both twins keep it when one is moved', (t) => isLocked(t, ['POST /out/post', '/vault/boxes/edit']))
  t.test('a template keeps it, as a target or as the view of a function', (t) =>
    isLocked(t, ['/out/page', '/out/framed']),
  )
  t.test('a template in the views of a block keeps it when named by its outer path', async (t) => {
    await isLocked(t, ['/out/crew'])
    await areGone(t, ['/team/list', '/crew/list'])
  })
  t.test('actions and pages keep the guard of their class', (t) => isLocked(t, ['/out/diary', '/out/leaf']))
  t.test('an exemption moves with its action, but opens nothing else', async (t) => {
    await answers(t, server, { '/out/ring': '200 secret' })
    await isLocked(t, ['/out/lent'])
  })
  t.test('the other actions of a controller stay where they were', async (t) => {
    await answers(t, server, { '/notes/open': '200 open' })
    await isLocked(t, ['/diary', '/vault/boxes'])
  })
  t.test('every spelling of a route meets its guard', (t) =>
    isLocked(t, [
      '/%76ault/plan',
      '/vault/%70lan?x=/plan',
      '/vault/plan#/../../plan',
      'http://localhost/vault/plan',
      'POST /vault/boxes?_method=DELETE',
      'PATCH /vault/own/a%2F..%2Fb',
    ]),
  )
  t.test('no other spelling reaches what it guards', async (t) => {
    const refusals = [
      [400, ['/x/../vault/plan', '/%2e/vault/plan', '/vault/plan%00']],
      [404, ['/VAULT/plan', '//vault/plan', '/vault%2Fplan', '/vault\\plan', '/%2576ault/plan']],
      [404, ['/vault;a/plan', '/vault%20/plan', '/vault./plan']],
      [423, ['/vault/plan/', '/vault//plan', '/vault/plan.njk']],
    ]
    for (const [status, lines] of refusals) {
      for (const line of lines) t.equal((await server.send(line)).status, status, line)
    }
    t.equal((await server.send('HEAD /vault/plan')).status, 423)
  })
  t.test('a miss under the prefix does not tell what exists', (t) =>
    answers(t, server, { '/vault/none': 423, 'PUT /vault/plan': 423, 'OPTIONS /vault/plan': 423 }),
  )
  t.test('a prefix is whole segments, and is not optional', (t) =>
    answers(t, server, {
      '/vaulted': '200 open',
      '/vaults/plan': 404,
      '/plan': '200 open',
      '/boxes': 404,
      '/box': 404,
    }),
  )
})
