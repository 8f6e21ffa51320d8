import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'

const timesIn = (server, text) => server.output.split(text).length - 1

t.test('start logs what needs no compiler, and stops for it under --strict', async (t) => {
  const app = new TestApp(t, {
    'tsconfig.json': '{}',
    'controllers/TeasController.js': `export default class { index() { return { title: 1 } } }`,
    'views/teas/index.njk': `{% if query.a %}{{ url('absent') }}{% endif %}[{{ titel }}]`,
  })
  const strict = await app.run(['start', '--strict', '--port', '0', '--host', '127.0.0.1'])
  t.equal(strict.code, 1)
  contains(t, strict.output, 'views/teas/index.njk:1  unknown-route-name')

  const server = await app.serve('start')
  t.equal((await server.send('GET /teas')).brief, '200 []')
  await server.stop()
  t.equal(timesIn(server, 'No route is named'), 1)
  t.equal(timesIn(server, 'titel'), 0)
})

t.test('dev warns after a save, once', async (t) => {
  const app = new TestApp(t, { 'views/hours.njk': '{{ 1 | uper }}', 'views/index.njk': `{{ url('hours') }}` })
  const server = await app.serve('dev')
  await server.printed(/hours\.njk:1 {2}warning: unknown-filter/)
  app.write({ 'views/index.njk': `\n{{ url('huors') }}` })
  await server.printed(/index\.njk:2 {2}warning: unknown-route-name\n.*\n {2}Did you mean "hours"\?/)
  t.equal(timesIn(server, 'unknown-filter'), 1, 'an older warning is not repeated')
})

t.test('dev warns of a near miss as it is printed', async (t) => {
  const app = new TestApp(t, {
    'controllers/TeasController.js': `class Pot { get volume() { throw new Error('read') } }
      export default class {
        index() { return { tea: { name: 'Sencha', notes: 1, note: undefined }, teas: [{ price: 1 }], pot: new Pot() } }
      }`,
    'views/teas/index.njk': `[{{ tea.name }}{{ tea.note }}{{ tea.other }}{{ subtitle }}{{ tea.nmae or '' }}{{ tea.nmae | default('') }}
      {{- tea.nmae | upper }}
      {%- for item in teas %}{{ itme.price }}{% endfor %}
      {{- teas[0].pirce }}
      {{- pot.volmue }}{# wayfold-ignore #}
      {{- tea.naem }}]`,
    'views/last.njk': '{{ qeury }}',
  })
  const server = await app.serve('dev')
  for (const round of [1, 2]) t.equal((await server.send('GET /teas')).brief, '200 [Sencha]', `render ${round}`)
  await server.send('GET /last')
  await server.printed(/"query"/)
  const found = [...server.output.matchAll(/(\w+\.njk:\d+) {2}warning: unknown-field\n.*\n {2}Did you mean "(\w+)"/g)]
  t.strictSame(
    found.map(([, place, meant]) => `${place} ${meant}`),
    ['index.njk:2 name', 'index.njk:3 item', 'index.njk:4 price', 'index.njk:5 volume', 'last.njk:1 query'],
  )
})
