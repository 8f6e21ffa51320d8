import fs from 'node:fs'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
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

  contains(
    t,
    (await server.send('/absent', { headers: HTML })).text,
    'controllers/AbsentController.ts',
    'dev explains a 404',
  )

  const production = await app.serve('start', { cwd })
  const missing = await production.send('/absent', { headers: HTML })
  hasFields(t, missing, { status: 404, text: /<nav>[^]*<h1>Not Found/ }, 'visitors get a 404 in the layout')
  const assets = new Set((await production.send('/')).text.match(/\/[\w.]+\?v=\w+/g))
  t.equal(assets.size, 2, 'the stylesheet and the icon are linked by their content')
  for (const url of assets) t.equal((await production.send(url)).status, 200, url)

  const npm = (...args) => app.exec('npm', args, { cwd })
  contains(
    t,
    (await npm('run', 'dev', '--', '--help')).out,
    'Usage: wayfold dev',
    'npm finds the command with nothing installed',
  )
  hasFields(t, await npm('test'), { code: 0, out: /pass 1$/m }, 'its test passes')

  const typed = await app.typeCheck({ cwd })
  hasFields(t, typed, { code: 0, output: '' }, 'it passes the type checker')

  const checked = await app.run(['check', '--strict'], { cwd })
  hasFields(t, checked, { code: 0, output: /^\d+ routes: 0 problems, 0 warnings\n$/ }, 'its templates pass the checks')

  app.write({ 'My Site/views/home/index.njk': 'Goodbye' })
  hasFields(t, await npm('test'), { code: 1, out: /fail 1$/m }, 'and can fail')

  app.write({ 'My Site/views/about.njk': 'Mine' })
  t.notMatch((await app.run(['init'], { cwd })).out, /^(created|updated)/m, 'a second run changes nothing')
  t.equal(app.read('My Site/views/about.njk'), 'Mine')
})

const MANAGERS = [
  ['pnpm', '.', { 'package.json': '{ "packageManager": "pnpm@10.0.0" }', 'package-lock.json': '{}' }],
  ['yarn', '.', { 'package.json': '{}', 'yarn.lock': '' }],
  ['pnpm', 'apps/site', { 'package.json': '{}', 'pnpm-lock.yaml': '' }],
  ['npm', 'site', { 'package.json': '{}', 'yarn.lock': '', 'site/package-lock.json': '{}' }],
]

for (const [manager, dir, files] of MANAGERS) {
  t.test(`in ${dir}, with ${Object.keys(files).join(', ')}, the next steps use ${manager}`, async (t) => {
    const { out } = await new TestApp(t, files).run(['init', dir])
    contains(t, out, `  ${manager} run dev\n\nFor type checking, run ${manager} install first.`)
  })
}

t.test('it adds only what a package.json lacks, in its own style', async (t) => {
  const own = { name: 'mine', scripts: { start: 'node .' }, devDependencies: { wayfold: 'next' } }
  const app = new TestApp(t, { 'package.json': JSON.stringify(own, null, '\t').replaceAll('\n', '\r\n') })
  t.match((await app.run(['init'])).out, /^updated package\.json$/m)
  const manifest = JSON.parse(app.read('package.json'))
  hasFields(t, manifest, { ...own, scripts: { start: 'node .', dev: 'wayfold dev' } })
  t.strictSame(Object.keys(manifest), Object.keys(own))
  t.match(app.read('package.json'), /^\{\r\n\t"name"/)
})

t.test('after npm init, its test takes the place of the placeholder, but not of a real script', async (t) => {
  const app = new TestApp(t)
  await app.exec('npm', ['init', '-y'])
  await app.run(['init'])
  hasFields(t, await app.exec('npm', ['test']), { code: 0, out: /pass 1$/m })

  const other = new TestApp(t, { 'package.json': '{ "scripts": { "test": "vitest" } }' })
  await other.run(['init'])
  t.equal(JSON.parse(other.read('package.json')).scripts.test, 'vitest')
})

for (const name of ['views/layouts/main.njk', 'views/errors/error.html']) {
  t.test(`it writes no error page beside ${name}`, async (t) => {
    const app = new TestApp(t, { [name]: 'Mine' })
    contains(t, (await app.run(['init'])).out, `kept    ${name}`)
    t.equal(fs.existsSync(app.path('views/errors/error.njk')), false)
  })
}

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
    t.equal(JSON.parse(app.read('package.json')).scripts.test, undefined, 'with no test, there is no test script')
  })
}
