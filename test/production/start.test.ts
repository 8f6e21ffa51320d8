import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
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

t.test('it loads nothing of the dev server', async (t) => {
  const urls = (await server.send('/home/scripts')).json
  const bundles = fs.readdirSync(path.join(PROJECT, 'dist')).filter((name) => name.endsWith('.js'))
  // The build puts a comment with its path before each source file.
  const holding = (folder) =>
    bundles.filter((name) => fs.readFileSync(path.join(PROJECT, 'dist', name), 'utf8').includes(`// ${folder}`))
  const isLoaded = (name) => urls.some((url) => url.endsWith(`/dist/${name}`))

  t.ok(holding('server/production/serve').some(isLoaded), 'what is loaded can be seen')
  t.not(holding('server/dev/').length, 0)
  t.strictSame(holding('server/dev/').filter(isLoaded), [])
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
