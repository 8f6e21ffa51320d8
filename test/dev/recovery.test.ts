import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { becomes, exporting, returning, saying, sayingWordOf } from './support.js'

const NEVER = `console.log('waiting in', import.meta.url); await new Promise(() => {})`
const LATIN_1 = Buffer.from('// caf\xe9\n', 'latin1')
const routeSaying = (word, head) => routesWith(`{ routes: { '/route': () => '${word}' } }`, head)

t.test('one server through many mistakes', async (t) => {
  const app = new TestApp(t, {
    'controllers/FineController.ts': saying('fine'),
    'wayfold.config.ts': 'export default {',
  })
  const server = await app.serve('dev')
  const gives = (t, line, wanted, options) => becomes(t, server, line, wanted, options)

  t.test('it starts with a broken config, and recovers', async (t) => {
    await gives(t, '/fine', /^500.*wayfold\.config\.ts:1/)
    await server.printed(/wayfold\.config\.ts:1 {2}syntax-error/)
    app.write({ 'wayfold.config.ts': configWith('{}') })
    await gives(t, '/fine', '200 fine')
  })

  t.test('a broken module fails its importers alone', async (t) => {
    app.write({ 'lib/word.ts': '\nexport const = 1', 'controllers/WordController.ts': sayingWordOf('../lib/word') })
    await gives(t, '/word', /^500.*lib\/word\.ts:2/)
    t.equal((await server.send('/fine')).brief, '200 fine')
    app.write({ 'lib/word.ts': exporting('mended') })
    await gives(t, '/word', '200 mended')
  })

  t.test("a problem's line follows the edits above it", async (t) => {
    const source = classWith('index(body: { a: string }) {}')
    app.write({ 'controllers/LineController.ts': source })
    await gives(t, '/line', /^500.*LineController\.ts:2/)
    app.write({ 'controllers/LineController.ts': `\n\n${source}` })
    await gives(t, '/line', /^500.*LineController\.ts:4/)
    app.remove('controllers/LineController.ts')
    await gives(t, '/line', /^404/)
  })

  t.test('errors outside a request are printed, and end nothing', async (t) => {
    const crash = `void [setTimeout(() => { throw new Error('in a timer') }), Promise.reject('unheard')]`
    app.write({ 'controllers/CrashController.ts': returning(crash) })
    await server.settles('/crash', '204')
    await server.printed(/in a timer\n.*CrashController\.ts:2/)
    await server.printed(/unheard/)
    t.equal((await server.send('/fine')).brief, '200 fine')
  })

  t.test('a module that threw while it loaded is mended by .env, also when a package reads it', async (t) => {
    app.write({
      'node_modules/keys/index.js': `exports.key = () => { if (!process.env.KEY) throw new Error('no key'); return process.env.KEY }`,
      'lib/word.ts': `import { key } from 'keys'; export const word = key()`,
    })
    await gives(t, '/word', /^500.*no key/)
    app.write({ '.env': 'KEY=secret' })
    await gives(t, '/word', '200 secret')
  })

  t.test('any save tries a failed module again', async (t) => {
    app.write({
      'lib/word.ts': `import fs from 'node:fs'; if (!fs.existsSync('../up')) throw 'down'\n${exporting('up')}`,
    })
    await gives(t, '/word', /^500.*down/)
    app.write({ '../up': '', 'views/any.njk': 'any' })
    await gives(t, '/word', '200 up')
  })

  t.test('a setup() or a plugin that throws fails every request until it is mended', async (t) => {
    const setups = [
      `throw new Error('no setup')`,
      `app.register(async () => { throw new Error('no plugin') })`,
      `app.addHook('onReady', async () => { throw new Error('not ready') })`,
    ]
    for (const setup of setups) {
      app.write({ 'wayfold.config.ts': configWith(`{ setup(app) { ${setup} } }`) })
      await gives(t, '/fine', new RegExp(`^500.*${/'(no[^']*)'/.exec(setup)[1]}`))
    }
    app.write({ 'wayfold.config.ts': configWith(`{ setup(app) { app.get('/own', async () => 'own') } }`) })
    await gives(t, '/own', '200 own')
  })

  t.test('the next save recovers from an await that never ends', async (t) => {
    const hangs = [
      ['routes.ts', routeSaying('never', NEVER), routeSaying('routes'), '/route', '200 routes'],
      ['wayfold.config.ts', configWith('{}', NEVER), configWith('{}'), '/own', /^404/],
      ['wayfold.config.ts', configWith(`{ async setup() { ${NEVER} } }`), configWith('{}'), '/fine', '200 fine'],
    ]
    for (const [index, [file, hanging, mended, line, wanted]] of hangs.entries()) {
      app.write({ [file]: hanging })
      await server.printed(new RegExp(`(waiting in[^]*){${index + 1}}`))
      const held = server.send('/fine')
      app.write({ [file]: mended })
      t.equal((await held).brief, '200 fine')
      await gives(t, line, wanted)
    }
    t.notMatch(server.output, /has not finished/)
  })

  t.test('a file in a wrong encoding is mended by saving or deleting it', async (t) => {
    const files = [
      ['routes.ts', routeSaying('again'), '/route', '200 again'],
      ['lib/word.ts', exporting('again'), '/word', '200 again'],
      ['controllers/FineController.ts', saying('fine'), '/fine', '200 fine'],
      ['.env', 'A=1', '/fine', '200 fine'],
    ]
    for (const [file, text, line, wanted] of files) {
      app.write({ [file]: LATIN_1 })
      await gives(t, line, /^500.*UTF-8/)
      app.write({ [file]: text })
      await gives(t, line, wanted)
    }
    app.write({ '.env': LATIN_1 })
    await gives(t, '/fine', /^500.*UTF-8/)
    app.remove('.env')
    await gives(t, '/fine', '200 fine')
  })

  t.test('a broken routes.ts fails everything, until its missing middleware is written', async (t) => {
    app.write({ 'routes.ts': routesWith(`{ middleware: ['guard'] }`) })
    await gives(t, '/fine', /^500.*guard/)
    await gives(t, '/nothing', /^500.*unknown-middleware/)
    app.write({ 'middleware/guard.ts': 'export default { before() {} }' })
    await gives(t, '/fine', '200 fine')
  })
})

t.test('a load that takes too long is a problem, and serves when it ends after all', async (t) => {
  const app = new TestApp(t, {
    'short-patience.mjs': `const real = setTimeout
      globalThis.setTimeout = (run, time, ...rest) => real(run, time === 10_000 && globalThis.isWaiting ? 1 : time, ...rest)
      globalThis.signal = () => new Promise((go) => process.once('SIGUSR2', go))`,
    'controllers/HurryController.ts': returning('(globalThis.isWaiting = true)'),
  })
  const server = await app.serve('dev', { env: { NODE_OPTIONS: '--import ./short-patience.mjs' } })
  await server.settles('/hurry', '200 true')
  const wait = `const ended = signal(); globalThis.isWaiting = false; console.log('can be signalled'); await ended`
  app.write({ 'routes.ts': routeSaying('late', wait) })
  await becomes(t, server, '/route', /^500.*routes\.ts:1.*has not finished after 10 seconds/)
  await server.printed(/can be signalled/)
  server.process.kill('SIGUSR2')
  await becomes(t, server, '/route', '200 late')
})
