import { execFile } from 'node:child_process'
import fs from 'node:fs'
import { promisify } from 'node:util'
import t from 'tap'
import { cleanEnv, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith } from '../support/sources.js'

t.test('in a new folder, it writes an app that works', async (t) => {
  const app = new TestApp(t)
  const cwd = app.path('My Site')
  const first = await app.run(['init', 'My Site'])
  t.equal(first.code, 0)
  contains(t, first.out, 'cd "My Site"\n  npm run dev')
  hasFields(t, JSON.parse(app.read('My Site/package.json')), {
    name: 'my-site',
    type: 'module',
    dependencies: { wayfold: /^file:\.\./ },
  })
  t.match(app.read('My Site/.gitignore'), /^\.env$/m)

  const server = await app.serve('dev', { cwd })
  t.match((await server.send('/')).brief, /^200 [^]*Hello, world/)
  t.match((await server.send('/about')).brief, /^200 [^]*<h1>About/)
  t.equal((await server.send('/home/add/2/3')).brief, '200 {"sum":5}')

  const npm = promisify(execFile)('npm', ['run', 'dev', '--', '--help'], { cwd, env: cleanEnv() })
  contains(t, (await npm).stdout, 'Usage: wayfold dev', 'npm finds the command with nothing installed')

  const typed = await app.typeCheck({ cwd })
  hasFields(t, typed, { code: 0, output: '' }, 'it passes the type checker')

  const checked = await app.run(['check', '--strict'], { cwd })
  hasFields(t, checked, { code: 0, output: /^\d+ routes: 0 problems, 0 warnings\n$/ }, 'its templates pass the checks')

  app.write({ 'My Site/views/about.njk': 'Mine' })
  t.notMatch((await app.run(['init'], { cwd })).out, /^(created|updated)/m, 'a second run changes nothing')
  t.equal(app.read('My Site/views/about.njk'), 'Mine')
})

t.test('it adds only what a package.json lacks, in its own style', async (t) => {
  const own = { name: 'mine', scripts: { start: 'node .' }, devDependencies: { wayfold: 'next' } }
  const app = new TestApp(t, { 'package.json': JSON.stringify(own, null, '\t').replaceAll('\n', '\r\n') })
  t.match((await app.run(['init'])).out, /^updated package\.json$/m)
  const manifest = JSON.parse(app.read('package.json'))
  hasFields(t, manifest, { ...own, scripts: { start: 'node .', dev: 'wayfold dev' } })
  t.strictSame(Object.keys(manifest), Object.keys(own))
  t.match(app.read('package.json'), /^\{\r\n\t"name"/)
})

t.test('it writes nothing beside a package.json that it cannot read', async (t) => {
  const app = new TestApp(t, { 'package.json': '{ "scripts": "none" }' })
  hasFields(t, await app.run(['init']), { code: 1, err: /package\.json: "scripts" must be an object/ })
  t.strictSame(fs.readdirSync(app.root), ['node_modules', 'package.json'])
})

const HOMES = {
  'controllers/home_controller.mjs': classWith('index() { return {} }'),
  'controllers/HomeController.ts': classWith('index() { return {} }'),
  'views/index.html': 'Mine',
}

for (const [name, text] of Object.entries(HOMES)) {
  t.test(`it leaves the home page to ${name}, and /about to the app's own page`, async (t) => {
    const app = new TestApp(t, { [name]: text, 'views/About.html': 'Mine' })
    const { out } = await app.run(['init'])
    contains(t, out, `kept    ${name}`)
    t.notMatch(out, /^created .*(home|about)/im)
    t.equal(app.read(name), text)
  })
}
