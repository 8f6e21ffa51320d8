import t from 'tap'
import { findings, findsJust } from '../blocks/helpers.js'
import { COMMAND, TestApp } from '../support/app.js'

const WARNED = { 'controllers/NotesController.ts': 'export default class {\n  save() {}\n}' }
const IGNORING = { 'wayfold.config.ts': "export default { ignoreWarnings: ['unsafe-get'] }" }

t.test('--strict makes check and start fail on a warning', async (t) => {
  const app = new TestApp(t, WARNED)
  t.equal((await app.run(['check'])).code, 0)
  const checked = await app.run(['check', '--strict'])
  t.equal(checked.code, 1)
  t.match(checked.output, /:2 {2}unsafe-get\n[^]*1 problem, 0 warnings/)
  const started = await app.node([COMMAND, 'start', '--strict', '--port', '0', '--host', '127.0.0.1'])
  t.equal(started.code, 1)
  t.match(started.output, /unsafe-get/)

  app.write(IGNORING)
  const server = await app.serve('start', { args: ['--strict'] })
  t.notMatch(server.output, /unsafe-get/)
})

t.test('a comment silences the next line only, and never a problem', async (t) => {
  const found = await findings(t, {
    'controllers/NotesController.ts': `export default class {
      // wayfold-ignore
      save() {}
      remove() {}
      /* wayfold-ignore shadowed-route, unsafe-get because it only reads */
      store() {}
      // wayfold-ignore shadowed-route
      erase() {}
      // wayfold-ignore
      show(body: { a: string }) {}
    }`,
    'controllers/OldControler.ts': '// wayfold-ignore\nexport default class {}',
    'views/a.njk': '{# wayfold-ignore #}\n{% include "x.njk" %}\nwayfold-ignore\n{% include "y.njk" %}',
  })
  findsJust(t, found, [
    ['unsafe-get', /remove\(\)/],
    ['unsafe-get', /erase\(\)/],
    ['body-on-get', /show\(\)/],
    ['missing-file', /y\.njk/],
  ])
})

t.test('ignoreWarnings takes only the codes of warnings', async (t) => {
  const found = await findings(t, { 'wayfold.config.ts': "export default { ignoreWarnings: ['empty-block'] }" })
  findsJust(t, found, [['bad-value', /ignoreWarnings.*'unsafe-get'/]])
})

t.test('dev and createApp silence the same warnings', async (t) => {
  const app = new TestApp(t, {
    ...WARNED,
    ...IGNORING,
    'views/a.njk': '{% include "x.njk" %}',
    'main.mjs': "import { createApp } from 'wayfold'\nawait (await createApp({ root: '.' })).close()",
  })
  const server = await app.serve('dev')
  await server.printed(/missing-file/)
  await server.send('GET /notes/save')
  await server.printed(/GET \/notes\/save/)
  t.notMatch(server.output, /unsafe-get/)
  const { output } = await app.node(['main.mjs'])
  t.match(output, /missing-file/)
  t.notMatch(output, /unsafe-get/)
})

t.test('duplicate-route quotes both patterns as written', async (t) => {
  const found = await findings(t, {
    'routes.ts': "export default { routes: { '/a/:id?': () => 1, 'a/{slug}/': () => 2 } }",
  })
  findsJust(t, found, [['duplicate-route', /'\/a\/:id\?' and 'a\/\{slug\}\/'/]])
})
