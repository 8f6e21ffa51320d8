import fs from 'node:fs'
import Module from 'node:module'
import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { becomes, LOADED_PROBE, loadedBy, PROBED, returning, saying } from './support.js'

const SCANS = '.wayfold/cache/scans'
const CODE = '.wayfold/cache/code'
const GITIGNORE = '.wayfold/cache/.gitignore'
const NOTES = 'controllers/NotesController.ts'

// Both are as long, so that a file's size does not tell them apart.
const notes = (access) => classWith(`index() { return 'notes' }\n${access.padEnd(7)} secret() { return 'secret' }`)
const taking = (specifier) => classWith('show(id: Id) { return typeof id }', `import type { Id } from '${specifier}'`)
const idOf = (type) => `export type Id = ${type}\n`
const aliasTo = (file) => JSON.stringify({ compilerOptions: { paths: { '@id': [file] } } })
const FILES = { 'probe.cjs': LOADED_PROBE, [NOTES]: notes('private') }

const answers = (server, ...urls) =>
  Promise.all(urls.map((url) => server.send(url).then(({ status, text }) => (status === 200 ? text : status))))

/** Launches `dev`, and gives it once it has written new scans. */
async function launchAndSave(app, options) {
  const stamp = () => fs.statSync(app.path(SCANS), { throwIfNoEntry: false })?.ctimeMs
  const before = stamp()
  const server = await app.serve('dev', options)
  await until(() => stamp() !== before)
  return server
}

/** Whether a launch, or running a controller, needed the parser. */
const parses = async (app) => {
  const server = await app.serve('dev', PROBED)
  await server.send('/notes')
  return (await loadedBy(server)).includes('oxc-parser')
}

const codeFiles = (app) =>
  fs
    .readdirSync(app.path(CODE), { recursive: true })
    .map((name) => app.path(`${CODE}/${name}`))
    .filter((file) => fs.statSync(file).isFile())

t.test('a scan is reused until anything that it depends on changes', async (t) => {
  const app = new TestApp(t, {
    ...FILES,
    [NOTES]: notes('public'),
    'tsconfig.json': aliasTo('./lib/number.ts'),
    'lib/number.ts': idOf('number'),
    'lib/string.ts': idOf('string'),
    'lib/index.ts': "export * from './edited.js'",
    'lib/edited.ts': idOf('number'),
    'lib/shadowed/index.ts': idOf('number'),
    'lib/live.ts': idOf('number'),
    'lib/Base.ts': 'export class Base {}',
    'controllers/EditedController.ts': taking('../lib/index.js'),
    'controllers/AliasedController.ts': taking('@id'),
    'controllers/ShadowedController.ts': taking('../lib/shadowed'),
    'controllers/LinkedController.ts': taking('../lib/link.js'),
    'controllers/LiveController.ts': taking('../lib/live.js'),
    'controllers/ChildController.ts': `import { Base } from '../lib/Base.js'
      export default class extends Base { index() { return 'child' } }`,
  })
  app.link('lib/link.ts', 'number.ts')
  const urls = [
    '/notes/secret',
    '/child',
    ...['edited', 'aliased', 'shadowed', 'linked'].map((name) => `/${name}/show/1`),
  ]
  const first = ['secret', 'child', 'number', 'number', 'number', 'number']
  await (await launchAndSave(app)).kill()
  t.equal(await parses(app), false)
  const warm = await app.serve('dev')
  t.strictSame(await answers(warm, ...urls), first)
  await warm.kill()

  const { atime, mtime } = fs.statSync(app.path(NOTES))
  app.write({
    [NOTES]: notes('private'),
    'lib/Base.ts': 'export class Base { middleware = [() => 403] }',
    'lib/edited.ts': idOf('string'),
    'tsconfig.json': aliasTo('./lib/string.ts'),
    'lib/shadowed.ts': idOf('string'),
  })
  fs.utimesSync(app.path(NOTES), atime, mtime)
  app.remove('lib/link.ts')
  app.link('lib/link.ts', 'string.ts')
  const server = await app.serve('dev')
  t.strictSame(await answers(server, ...urls), [404, 500, 'string', 'string', 'string', 'string'])
  await server.printed(/middleware-not-static/)

  t.strictSame(await answers(server, '/live/show/1'), ['number'])
  app.write({ 'lib/live.ts': idOf('string') })
  await becomes(t, server, '/live/show/1', '200 string')
})

t.test('a warm launch prints the warnings of a cold one', async (t) => {
  const app = new TestApp(t, {
    'controllers/TagsController.ts': classWith('post(body: {\n/** @maxSize huge */\nphoto: File }) { return 1 }'),
    [NOTES]: classWith("/** @private */\nindex() { return 'notes' }"),
  })
  const printed = async (server) => {
    await server.stop()
    return server.output.replace(/localhost:\d+|\d+ ms/g, '')
  }
  const cold = await printed(await launchAndSave(app))
  contains(t, cold, 'ignored-tag')
  contains(t, cold, 'exposed-method')
  t.equal(await printed(await app.serve('dev')), cold)
})

t.test('a cache that cannot be trusted is ignored, and replaced', async (t) => {
  const app = new TestApp(t, FILES)
  await (await launchAndSave(app)).kill()
  const good = fs.readFileSync(app.path(SCANS))
  const other = new TestApp(t, { [NOTES]: notes('public') })
  await (await launchAndSave(other)).kill()

  const caches = {
    truncated: good.subarray(0, -20),
    'changed, but still readable': Buffer.from(good.toString('latin1').replace('index', 'other'), 'latin1'),
    'from another folder': fs.readFileSync(other.path(SCANS)),
  }
  for (const [name, bytes] of Object.entries(caches)) {
    t.equal(bytes.equals(good), false)
    app.write({ [SCANS]: bytes })
    if (Module.enableCompileCache) for (const file of codeFiles(app)) fs.truncateSync(file, fs.statSync(file).size >> 1)
    const server = await launchAndSave(app)
    t.strictSame(await answers(server, '/notes', '/notes/secret'), ['notes', 404], name)
    await server.kill()
  }
  t.equal(await parses(app), false)

  const copy = path.join(app.scratch, 'other-build')
  for (const name of ['dist', 'package.json'])
    fs.cpSync(path.join(PROJECT, name), path.join(copy, name), {
      recursive: true,
      filter: (file) => !file.endsWith('types'),
    })
  const copyParses = async () => {
    const server = app.spawn([path.join(copy, 'dist/wayfold.js'), 'dev', '--port', '0'], PROBED)
    await server.printed(/ready in/)
    return (await loadedBy(server)).includes('oxc-parser')
  }
  t.equal(await copyParses(), false, 'the same build in another place')
  fs.appendFileSync(path.join(copy, 'dist/index.js'), '\n')
  t.equal(await copyParses(), true, 'another build')
})

t.test('dev runs where the cache cannot be written', async (t) => {
  // Permissions do not stop root, so something stands in the way instead.
  for (const obstacles of [['.wayfold'], [`${SCANS}/in-the-way`, CODE]]) {
    const app = new TestApp(t, {
      ...FILES,
      ...Object.fromEntries(obstacles.map((name) => [name, ''])),
      // Its timer is set after the one that writes the cache, and is longer.
      'controllers/LaterController.ts': returning("new Promise((resolve) => setTimeout(resolve, 600, 'later'))"),
    })
    const server = await app.serve('dev')
    t.strictSame(await answers(server, '/later', '/notes', '/notes/secret'), ['later', 'notes', 404])
    t.strictSame([await server.stop(), server.err], [[0, null], ''])
    t.notMatch(server.out, /error/i)
    if (obstacles.length > 1)
      t.strictSame(fs.readdirSync(app.path('.wayfold/cache')), ['.gitignore', 'code', 'scans'], 'no draft is left')
  }
})

t.test('the folder can be deleted under dev, and start does not write it', async (t) => {
  const app = new TestApp(t, FILES)
  const server = await launchAndSave(app)
  await until(() => fs.existsSync(app.path(GITIGNORE)))
  t.equal(app.read(GITIGNORE), '*\n')
  app.remove('.wayfold/cache')
  app.write({ [NOTES]: saying('again') })
  await becomes(t, server, '/notes', '200 again')
  t.strictSame([await server.stop(), server.err], [[0, null], ''])

  app.remove('.wayfold')
  const started = await app.serve('start')
  t.strictSame(await answers(started, '/notes'), ['again'])
  await started.stop()
  t.equal(fs.existsSync(app.path('.wayfold')), false)

  t.equal((await app.run(['dev', 'missing'])).code, 1)
  t.equal(fs.existsSync(app.path('missing')), false, 'nor does dev make a folder that is missing')
})

// Node 20 has no code cache.
if (Module.enableCompileCache) {
  t.test('an app with no scans keeps its code cache out of git too', async (t) => {
    const app = new TestApp(t, { 'public/a.txt': 'a' })
    await app.serve('dev')
    await until(() => fs.existsSync(app.path(GITIGNORE)))
    t.strictSame(fs.readdirSync(app.path('.wayfold/cache')), ['.gitignore', 'code'])
  })

  t.test("V8's code cache", async (t) => {
    const app = new TestApp(t, {
      'controllers/TraceController.ts': classWith(
        `index() { return new Error().stack!.split('\\n')[1]! }
      child() { return execFileSync(process.execPath, ['-p', 'require("module").getCompileCacheDir()']).toString().trim() }`,
        "import { execFileSync } from 'node:child_process'\n\ninterface Dropped {\n}",
      ),
    })
    for (const launch of ['cold', 'warm']) {
      const server = await app.serve('dev')
      const [frame, childCache] = await answers(server, '/trace', '/trace/child')
      t.match(frame, /TraceController\.ts:5:/, `a ${launch} stack points into the source`)
      t.equal(childCache, 'undefined', 'a child process does not get it')
      await server.stop()
      t.ok(codeFiles(app).length > 50)
    }

    app.write(Object.fromEntries(Array.from({ length: 10_000 }, (_, index) => [`${CODE}/old/${index}`, ''])))
    app.remove('controllers')
    app.write({ [NOTES]: saying('new') })
    await (await launchAndSave(app)).kill()
    t.equal(fs.existsSync(app.path(CODE)), false, 'it is dropped once it has grown too large')

    app.remove(SCANS)
    await (await launchAndSave(app, { env: { NODE_V8_COVERAGE: app.path('.coverage') } })).stop()
    t.equal(fs.existsSync(app.path(CODE)), false, 'it is off while coverage is measured')
  })
}
