import fs from 'node:fs'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, configWith } from '../support/sources.js'

/** Answers with the URL of every script that the process has loaded. */
const SCRIPTS = `scripts() {
  const session = new Session()
  const urls = []
  session.connect()
  session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url))
  session.post('Debugger.enable')
  session.disconnect()
  return urls
}`

const app = new TestApp(t, {
  'controllers/HomeController.ts': classWith(
    `index() {}\npost(body: { file: File }) { return body.file.text() }\n${SCRIPTS}`,
    `import { Session } from 'node:inspector'`,
  ),
  'views/home/index.njk': '<body>Home</body>',
  'public/site.css': 'a {}',
  'home/.keep': '',
})
const listFiles = () => fs.readdirSync(app.root).flatMap((name) => (name === 'node_modules' ? name : listAll(name)))
const listAll = (name) => [name, ...fs.readdirSync(app.path(name), { recursive: true })]
const filesBefore = listFiles()
const server = await app.serve('start', { env: { HOME: app.path('home'), TMPDIR: app.path('home') } })

t.test('it writes no file, so it can run on a read-only file system', async (t) => {
  const body = new FormData()
  body.set('file', new Blob(['uploaded']), 'a.txt')
  t.equal(await (await fetch(`http://127.0.0.1:${server.port}/home`, { method: 'POST', body })).text(), 'uploaded')
  t.equal((await server.send('/site.css')).brief, '200 a {}')
  t.equal(String((await server.send('/', { headers: HTML })).bytes), '<body>Home</body>')
  t.strictSame(listFiles(), filesBefore)
})

t.test('it runs nothing of the dev server', async (t) => {
  const covered = new TestApp(t, { 'views/index.njk': 'Home' })
  const other = await covered.serve('start', { env: { NODE_V8_COVERAGE: covered.path('.coverage') } })
  await other.send('/')
  await other.stop()
  // In the bundle, each source file's code is in a function that is named by its path.
  const modules = fs
    .readdirSync(covered.path('.coverage'))
    .flatMap((name) => JSON.parse(covered.read(`.coverage/${name}`)).result)
    .flatMap(({ url, functions }) => (url.endsWith('/dist/core.js') ? functions : []))
  const counts = (folder) =>
    modules.filter(({ functionName }) => functionName.startsWith(folder)).map(({ ranges }) => ranges[0].count)
  t.strictSame(counts('server/production/serve'), [1], 'what has run can be seen')
  t.strictSame([...new Set(counts('server/dev/'))], [0])

  const urls = (await server.send('/home/scripts')).json
  t.notMatch(urls.join('\n'), /node_modules\/(chokidar|ws)\//)
})

t.test('a port that is taken is an error that says so', async (t) => {
  const { code, err } = await app.run(['start', '--port', String(server.port), '--host', 'localhost'])
  t.equal(code, 1)
  t.match(err, new RegExp(`^Port ${server.port} is in use`))
})

t.test("a plugin's failure is not blamed on the port or the host", async (t) => {
  const failing = `async () => { throw Object.assign(new Error('no database host'), { code: 'ENOTFOUND' }) }`
  const other = new TestApp(t, {
    'wayfold.config.ts': configWith(`{ setup(app) { app.addHook('onReady', ${failing}) } }`),
  })
  hasFields(t, await other.run(['start', '--port', '0', '--host', '127.0.0.1']), { code: 1, err: /no database host/ })
})
