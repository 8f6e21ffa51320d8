import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { becomes, exporting, returning, saying, sayingWordOf } from './support.js'

const app = new TestApp(t, {
  'lib/state.ts': `export const state = { count: 0, log: [], waiting: [] }`,
  'controllers/StateController.ts': classWith(
    `count() { return ++state.count }
     log() { return state.log.splice(0).join() }
     waiting() { return state.waiting.length }
     release() { for (const go of state.waiting.splice(0)) go() }`,
    `import { state } from '../lib/state'; await import('not-installed').catch(() => state.log.push('loaded'))`,
  ),
})
const server = await app.serve('dev')
const gives = (t, line, wanted) => becomes(t, server, line, wanted)
await server.settles('/state/count', '200 1')
await server.settles('/state/log', '200 loaded')

t.test('an edit reaches through re-exports, cycles and dynamic imports', async (t) => {
  app.write({
    'lib/leaf.ts': `import './branch'\n${exporting('one')}`,
    'lib/branch.ts': `export * from './leaf.js'`,
    'controllers/LateController.ts': classWith(`async index() { return (await import('../lib/branch')).word }`),
  })
  await gives(t, '/late', '200 one')
  app.write({ 'lib/leaf.ts': exporting('two') })
  await gives(t, '/late', '200 two')
})

t.test('a worker thread is started again when its file, or one that it imports, is saved', async (t) => {
  const job = (ending) => `import { parentPort } from 'node:worker_threads'; import { word } from '../words/job'
    parentPort!.postMessage(word + '${ending}')`
  app.write({
    'words/job.ts': exporting('one'),
    'jobs/say.ts': job('.'),
    'controllers/JobController.ts': returning(
      'said',
      `import { once } from 'node:events'; import { Worker } from 'node:worker_threads'
      const execArgv = ['--import', import.meta.resolve('wayfold/register')]
      const [said] = await once(new Worker(new URL('../jobs/say.ts', import.meta.url), { execArgv }), 'message')`,
    ),
  })
  await gives(t, '/job', '200 one.')
  app.write({ 'jobs/say.ts': job('!') })
  await gives(t, '/job', '200 one!')
  app.write({ 'words/job.ts': exporting('two') })
  await gives(t, '/job', '200 two!')
})

t.test('an error in an action says its fix, in JSON and in the terminal', async (t) => {
  app.write({
    'lib/card.tsx': 'export const card = () => <b />',
    'jobs/bare.ts': `import '../lib/state.js'`,
    'controllers/FixController.ts': classWith(
      `folder() { return __dirname }
       card() { return card() }
       worker() { return once(new Worker(new URL('../jobs/bare.ts', import.meta.url)), 'exit') }`,
      `import { once } from 'node:events'; import { Worker } from 'node:worker_threads'; import { card } from '../lib/card'`,
    ),
  })
  for (const [action, fix] of Object.entries({
    folder: 'Use import.meta.dirname',
    card: 'jsxImportSource',
    worker: 'execArgv',
  })) {
    await gives(t, `/fix/${action}`, new RegExp(`^500.*"fix":.*${fix}`))
    await until(() => server.output.includes(fix))
  }
})

t.test('an import may come before its file, and before its folder', async (t) => {
  app.write({ 'controllers/EarlyController.ts': sayingWordOf('../not/yet/word') })
  await gives(t, '/early', /^500.*not\/yet\/word/)
  app.write({ 'not/yet/word/index.ts': exporting('index') })
  await gives(t, '/early', '200 index')
  app.write({ 'not/yet/word.ts': exporting('nearer') })
  await gives(t, '/early', '200 nearer')
  app.remove('not/yet/word.ts')
  await gives(t, '/early', '200 index')
})

t.test('a type that is imported only as a type changes the route', async (t) => {
  app.write({
    'controllers/TypedController.ts': classWith(
      'show(id: Id) { return typeof id }',
      `import type { Id } from '../types/id'`,
    ),
  })
  await gives(t, '/typed/show/7', /^500.*unreadable-type.*\.\.\/types\/id/)
  app.write({ 'types/id.ts': `export type { Id } from '../more/id'`, 'more/id.d.ts': 'export type Id = string' })
  await gives(t, '/typed/show/7', '200 string')
  app.write({ 'more/id.d.ts': 'export type Id = number' })
  await gives(t, '/typed/show/7', '200 number')
  await gives(t, '/typed/show/x', /^404/)
  app.remove('more')
  await gives(t, '/typed/show/7', /^500.*unreadable-type.*\.\.\/more\/id/)
  app.remove('controllers/TypedController.ts')
  await gives(t, '/typed/show/7', /^404/)
})

t.test('imported JSON is swapped, also where it holds routes', async (t) => {
  app.write({
    'data/routes.json': '{ "/first": { "status": 202 } }',
    'routes.ts': routesWith('{ routes }', `import routes from './data/routes.json'`),
  })
  await gives(t, '/first', /^202/)
  app.write({ 'data/routes.json': '{ "/second": ' })
  await gives(t, '/first', /^500.*routes\.json/)
  app.write({ 'data/routes.json': '{ "/second": { "status": 202 } }' })
  await gives(t, '/second', /^202/)
  await gives(t, '/first', /^404/)
})

t.test('tsconfig paths and package imports can be added and changed', async (t) => {
  const aliases = {
    '@/word': (folder) => ({
      'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': [`./${folder}/*`] } } }),
    }),
    '#word': (folder) => ({ 'package.json': JSON.stringify({ imports: { '#word': `./${folder}/word.ts` } }) }),
  }
  app.write({ 'one/word.ts': exporting('one'), 'two/word.ts': exporting('two') })
  for (const [specifier, pointAt] of Object.entries(aliases)) {
    app.write({ 'controllers/AliasController.ts': sayingWordOf(specifier) })
    await gives(t, '/alias', new RegExp(`^500.*The import of '${specifier}'`))
    for (const folder of ['one', 'two']) {
      app.write(pointAt(folder))
      await gives(t, '/alias', `200 ${folder}`)
    }
  }
})

t.test('the file of an alias may appear in a folder that nothing has used', async (t) => {
  app.write({ 'two/far/away/other.txt': '', 'controllers/AliasController.ts': sayingWordOf('@/far/away/word') })
  await gives(t, '/alias', /^500.*'@\/far\/away\/word' finds nothing/)
  app.write({ 'two/far/away/word.ts': exporting('found') })
  await gives(t, '/alias', '200 found')
})

t.test('onDispose runs once for a replaced or deleted module, importers first', async (t) => {
  const head = `import { onDispose } from 'wayfold'; import { state } from '../lib/state';`
  app.write({
    'lib/helper.ts': `${head} export function open(name) { onDispose(() => state.log.push(name)) }`,
    'lib/pool.ts': `import { open } from './helper'; await null; open('pool')`,
    'lib/kept.ts': `import { open } from './helper'; open('kept')`,
    'controllers/PoolController.ts': returning(
      `'open'`,
      `${head} import '../lib/pool'; import '../lib/kept'
       onDispose(async () => { await null; state.log.push('controller') })
       onDispose(() => { throw new Error('cannot close') })`,
    ),
  })
  await gives(t, '/pool', '200 open')
  app.write({ 'lib/pool.ts': '// nothing' })
  await gives(t, '/state/log', '200 controller,pool')
  await server.printed(/cannot close/)
  await gives(t, '/pool', '200 open')
  app.remove('controllers/PoolController.ts')
  await gives(t, '/state/log', '200 controller')
})

t.test('a module that is replaced while it still loads is disposed of when it has loaded', async (t) => {
  const head = `import { onDispose } from 'wayfold'; import { state } from '../lib/state';`
  const slow = `${head} await new Promise((go) => state.waiting.push(go)); onDispose(() => state.log.push('late'))`
  app.write({ 'controllers/LateController.ts': returning(`'old'`, slow) })
  await server.printed(/swapped controllers\/LateController/)
  const first = server.send('/late')
  await gives(t, '/state/waiting', '200 1')
  app.write({ 'controllers/LateController.ts': returning(`'new'`) })
  await gives(t, '/late', '200 new')
  await server.send('/state/release')
  await first
  await gives(t, '/state/log', '200 late')
})

t.test('a request in flight finishes on the code and middleware that it began with', async (t) => {
  const marking = (word) => `export default { after(ctx) { ctx.header('x-mark', '${word}') } }`
  app.write({
    'middleware/mark.ts': marking('old'),
    'controllers/SlowController.ts': classWith(
      `static middleware = ['mark']
       async index() { await new Promise((go) => state.waiting.push(go)); return 'old' }
       ready() {}`,
      `import { state } from '../lib/state'`,
    ),
  })
  await server.settles('/slow/ready', '204')
  const inFlight = server.send('/slow')
  await server.settles('/state/waiting', '200 1')
  app.write({ 'middleware/mark.ts': marking('new'), 'controllers/SlowController.ts': saying('new'), '.env': 'A=1' })
  await gives(t, '/slow', '200 new')
  await server.send('/state/release')
  hasFields(t, await inFlight, { brief: '200 old', headers: { 'x-mark': 'old' } })
})

t.test('.env replaces the modules that read a changed variable, and no others', async (t) => {
  app.write({
    'lib/word.ts': `export const word = process.env.WORD ?? 'unset'`,
    'controllers/WordController.ts': sayingWordOf('../lib/word'),
    'controllers/OtherController.ts': returning('++count', `let count = Number(process.env['OTHER'] ?? 0)`),
  })
  await gives(t, '/word', '200 unset')
  await gives(t, '/other', '200 1')
  app.write({ '.env': 'WORD=set' })
  await gives(t, '/word', '200 set')
  t.equal((await server.send('/other')).brief, '200 2')
})

t.test('modules that no save touched have kept their state', async (t) => {
  t.equal((await server.send('/state/count')).brief, '200 2')
})

t.test("the app's own data files cause no swap", async (t) => {
  const from = server.output.length
  app.write({ 'data/saved.json': '{}', 'notes.txt': 'text', 'lib/unused.ts': '' })
  app.write({ 'controllers/SlowController.ts': saying('last') })
  await server.printed(/swapped controllers\/SlowController\.ts {2}.*\n$/)
  hasFields(t, server.output.slice(from).match(/swapped .*/g), [/^swapped controllers\/SlowController\.ts {2}/])
  t.equal((await server.send('/state/log')).brief, '200')
})

t.test('a package that was missing is found once it is installed', async (t) => {
  app.write({ 'controllers/PackageController.ts': sayingWordOf('words') })
  await gives(t, '/package', /^500.*words/)
  app.write({
    'node_modules/words/package.json': '{ "type": "module", "exports": "./index.js" }',
    'node_modules/words/index.js': exporting('installed'),
    'package-lock.json': '{}',
  })
  await gives(t, '/package', '200 installed')
})
