import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'

const app = new TestApp(t, {
  'controllers/BoatsController.ts': classWith(
    'index() {}\n show(id: number) { throw new Error("ran") }\n postHire() {}',
  ),
  'views/boats/show.njk': 'A boat',
  'views/tides.njk': 'Tides',
  'public/chart.css': '',
  'middleware/crew.ts': 'export default { before() {} }',
  'routes.ts': routesWith(`{
    routes: {
      '/wind': { subdomain: 'weather', name: 'wind', use: () => 'Calm' },
      '/pier': [{ when: { cookie: { member: 'yes' } }, redirect: '/boats' }, { redirect: '/tides' }],
    },
    blocks: [{ prefix: '/boats', middleware: ['crew'] }],
  }`),
})

t.test('`routes` lists each route on a line, in columns and with no colour on a pipe', async (t) => {
  const { code, out } = await app.run(['routes', 'app'], { cwd: app.scratch })
  const [heading, ...lines] = out.trimEnd().split('\n')
  t.equal(code, 0)
  t.strictSame(heading.split(/ +/), ['VERB', 'HOST', 'PATH', 'NAME', 'TARGET', 'FILE', 'MIDDLEWARE', 'WHEN'])
  t.equal(lines.length, 7)
  t.match(out, /^GET +\/boats\/show\/:id +boats\.show +BoatsController@show +controllers\/BoatsController\.ts +crew$/m)
  t.match(out, /^GET +weather +\/wind +wind +function +routes\.ts$/m)
  t.strictSame([...new Set(lines.map((line) => line.indexOf('/')))], [heading.indexOf('PATH')])
})

t.test('`routes --json --filter` gives every field of the routes whose names match', async (t) => {
  const listed = JSON.parse((await app.run(['routes', '--json', '--filter', 'boats.[show|hire]'])).out)
  t.strictSame(
    listed.map(({ verb, path }) => `${verb} ${path}`),
    ['POST /boats/hire', 'GET /boats/show/:id'],
  )
  hasFields(t, listed[1], { host: null, template: 'views/boats/show.njk', middleware: ['crew'] })
})

const EXPLAINED = [
  [
    'an action, which it does not run',
    ['boats/show/4'],
    0,
    /answered by BoatsController@show[^]*id = "4"\n +middleware +crew/,
  ],
  ['a subdomain', ['weather.localhost:3000/wind'], 0, /answered by function[^]*host +weather/],
  ['a rule, from a header', ['/pier', '-H', 'Cookie: member=yes'], 0, /answered by redirect \/boats/],
  ['the rules passed over', ['/pier'], 0, /redirect \/tides[^]*Passed over:\n.*\/boats.*cookie\.member/],
  ['a public file', ['chart.css'], 0, /answered by the file public\/chart\.css/],
  ['a final slash', ['http://localhost/tides/?day=2'], 0, /redirected \(308\) to \/tides\?day=2/],
  [
    'another verb',
    ['delete', '/boats/hire'],
    1,
    /^DELETE .*\(405\)\. Allow: OPTIONS, POST[^]*answers POST, not DELETE/,
  ],
  ['a malformed URL', ['/boats/%zz'], 1, /is refused: .*encoding/],
]

for (const [what, args, exitCode, wanted] of EXPLAINED) {
  t.test(`\`explain\` tells of ${what}`, async (t) => {
    const { code, out } = await app.run(['explain', ...args])
    contains(t, out, wanted)
    t.equal(code, exitCode)
  })
}

t.test('`check` passes with warnings alone', async (t) => {
  const { code, out } = await app.run(['check'])
  t.equal(code, 0)
  t.match(out, /warning: missing-app-url[^]*\n7 routes: 0 problems, 1 warning\n$/)
})

t.test('`check` prints every problem before the warnings, and `routes` lists nothing past one', async (t) => {
  app.write({
    'views/storm.njk': '{% if %}',
    'controllers/NetsController.ts': `import './missing'\n${classWith('index() {}')}`,
    'commands/MoorCommand.ts': classWith('index(at: Map<string, string>) {}'),
  })
  const checked = await app.run(['check'])
  const places = [...checked.out.matchAll(/^(\S+):\d+ {2}/gm)].map(([, file]) => file)
  t.equal(checked.code, 1)
  t.strictSame(places, ['commands/MoorCommand.ts', 'controllers/NetsController.ts', 'views/storm.njk', 'routes.ts'])
  t.match(checked.out, /3 problems, 1 warning\n$/)

  const listed = await app.run(['routes', '--json'])
  hasFields(t, listed, { code: 1, out: '' })
  contains(t, listed.err, 'views/storm.njk:1')
})
