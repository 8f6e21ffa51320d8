import t from 'tap'
import { TestApp } from '../support/app.js'
import { failure } from '../support/failures.js'
import { classWith, routesWith } from '../support/sources.js'
import { answers, ECHO } from './helpers.js'

const server = await new TestApp(t, {
  'controllers/RankController.ts': classWith(`action() { return 'action' } typed(id: number) { return 'typed' }`),
  'views/rank/action.njk': 'unused',
  'views/order/page.njk': 'page',
  'routes.ts': routesWith(
    String.raw`{ routes: {
    '/brace/{id}px': echo,
    '/year/{y:[0-9]{4}}': echo,
    '/maybe/:a?/:b?': echo,
    '/left[/:a][/{b:[0-9]+}]': echo,
    '/nest[/:a[/of/:b]][/at/:c]': echo,
    '/export/:name.:format?': echo,
    '/clock/12\\:30/\\[x\\]': echo,
    '/rest/*path': echo,
    '/split/:a-:b-:c.end': echo,
    '/tail/:words-{id:[0-9]+}': echo,
    '/either/:v': { use: echo, constraints: { v: 'ab|c' } },
    '/flags/:v': { use: echo, constraints: { v: /^x$/gim } },
    '/even/:v': { use: echo, constraints: { v: (v) => Number(v) % 2 === 0 } },
    '/decoded/:v': { use: echo, constraints: { v: 'é/é' } },
    '/docs/*path': { use: echo, constraints: { path: '.+\\.md' } },
    '/promise/:v': { use: echo, constraints: { v: () => Promise.resolve(false) } },
    '/order/*rest': () => 'catch-all',
    '/order/:plain': () => 'plain',
    '/order/:plain/deep': () => 'plain deep',
    '/order/{hex:[0-9a-f]+}': () => 'hex',
    '/order/{digits:[0-9]+}': () => 'digits',
    '/order/v:version': () => 'mixed',
    '/order/abc': { use: () => 'literal', method: 'POST' },
    '/order/abd/other': () => 'literal other',
    '/rank/action': () => 'explicit',
    '/rank/typed/:id': () => 'plain',
  }, blocks: [{ prefix: '/app', routes: { '[/:x]le': echo } }] }`,
    `const echo = ${ECHO}`,
  ),
}).serve('start')

t.test('braces end a name, and may hold a constraint', (t) =>
  answers(t, server, { '/brace/9px': { id: '9' }, '/year/1999': { y: '1999' }, '/year/19999': 404 }),
)

t.test('optional parts fill from the left', (t) =>
  answers(t, server, {
    '/maybe': {},
    '/maybe/1': { a: '1' },
    '/maybe/1/2': { a: '1', b: '2' },
    '/left/5': { a: '5' },
    '/nest/1/of/2/at/3': { a: '1', b: '2', c: '3' },
    '/nest/at/3': { c: '3' },
    '/nest/of/2': 404,
    '/export/sales.csv': { name: 'sales', format: 'csv' },
    '/export/sales': { name: 'sales' },
  }),
)

t.test('a backslash makes a character plain', (t) => answers(t, server, { '/clock/12:30/%5Bx%5D': {} }))

t.test('the rest of the path arrives joined, and may be empty', (t) =>
  answers(t, server, { '/rest': { path: '' }, '/rest/a/b%20c': { path: 'a/b c' }, '/rest/a//b': 404, '/restx': 404 }),
)

t.test('parameters that share a segment are short, but never empty', (t) =>
  answers(t, server, {
    '/split/1-2-3-4.end': { a: '1', b: '2', c: '3-4' },
    '/split/--2-3.end': { a: '-', b: '2', c: '3' },
    '/split/1--3.end': 404,
    '/split/1-2/3-4.end': 404,
    '/tail/route-66-tour-7': { words: 'route-66-tour', id: '7' },
    '/brace/px': 404,
  }),
)

t.test('a constraint tests the whole decoded value', async (t) => {
  await answers(t, server, { '/either/c': 200, '/either/abc': 404, '/even/4': 200, '/even/5': 404 })
  await answers(t, server, { '/flags/X': 200, '/flags/x': 200, '/flags/y%0Ax': 404, '/either/c%0A': 404 })
  await answers(t, server, { '/decoded/%C3%A9%2F%C3%A9': 200, '/docs/a/b.md': 200, '/docs/a.md/b': 404 })
})

t.test('a constraint that returns a promise lets nothing through', (t) =>
  answers(t, server, { '/promise/x': failure(/A constraint cannot be async/) }),
)

t.test('the most specific segment wins, and a dead end is left again', (t) =>
  answers(t, server, {
    '/order/page': '200 page',
    'POST /order/abc': '200 literal',
    '/order/abc': '200 hex',
    '/order/12': '200 hex',
    '/order/v2': '200 mixed',
    '/order/zz': '200 plain',
    '/order/abd/deep': '200 plain deep',
    '/order/abd/else': '200 catch-all',
  }),
)

t.test('an explicit route beats an action of its own shape only', (t) =>
  answers(t, server, { '/rank/action': '200 explicit', '/rank/typed/1': '200 typed', '/rank/typed/x': '200 plain' }),
)

t.test('a pattern never runs on from the prefix of its block', (t) =>
  answers(t, server, { '/apple': 404, '/app/le': {} }),
)

t.test('a URL that nearly fits in every possible way is a plain miss', async (t) => {
  for (const start of ['/split/', '/tail/']) t.equal((await server.send(start + '-'.repeat(8000))).status, 404)
})
