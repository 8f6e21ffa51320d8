import { once } from 'node:events'
import t from 'tap'
import { WebSocket } from 'ws'
import { checkOutput, inBothModes, TestApp } from '../support/app.js'
import { classWith, configWith } from '../support/sources.js'
import { becomes, exporting, returning, sayingWordOf } from './support.js'

t.test('only a tab that navigates to JSON or nothing gets a page for it', async (t) => {
  const server = await new TestApp(t, {
    'controllers/DataController.ts': classWith(`
      index() { return { a: 1 } }
      post() { return { a: 1 } }
      none() {}
      away(ctx) { return ctx.redirect('/data') }
      saved(ctx) { ctx.header('content-disposition', 'attachment'); return { a: 1 } }
      text(ctx) { return ctx.text('plain') }`),
    'public/file.json': '{"a":1}',
  }).serve('dev')
  const send = async (line, destination) => {
    const headers = { accept: 'text/html', ...(destination && { 'sec-fetch-dest': destination }) }
    const { status, bytes } = await server.send(line, { headers })
    return `${status} ${bytes.includes('/__wayfold/') ? 'page' : bytes}`
  }
  const expected = {
    '/data': '200 page',
    '/data/none': '200 page',
    'POST /data': '200 {"a":1}',
    '/data/away': '302 ',
    '/data/saved': '200 {"a":1}',
    '/data/text': '200 plain',
    '/file.json': '200 {"a":1}',
  }
  for (const [line, brief] of Object.entries(expected)) t.equal(await send(line, 'document'), brief, line)
  for (const destination of ['empty', undefined]) {
    t.equal(await send('/data', destination), '200 {"a":1}')
    t.equal(await send('/data/none', destination), '204 ')
  }
})

const WORD = `import { word } from './lib/word'`
const CONFIGS = [
  [false, 'in bindings', '{ bindings: { A: () => word }, setup }', WORD],
  [false, 'through a helper', '{ bindings: { A: find }, setup }', `${WORD}; const find = () => word`],
  [false, 'and as a type', '{ bindings: { A: () => word }, setup(app: { a: typeof word }) { setup() } }', WORD],
  [true, 'in setup', '{ bindings: { A: () => word }, setup() { setup(word) } }', WORD],
  [
    true,
    "through setup's helper",
    '{ bindings: { A: find }, setup() { setup(find) } }',
    `${WORD}; function find() { return word }`,
  ],
  [true, 'in a listener', `{ on: { 'app.ready': () => word }, setup }`, WORD],
  [true, 'at the top level', '{ setup }', `${WORD}; globalThis.word = word`],
  [true, 'for its effects', '{ setup }', `import './lib/word'`],
  [true, 'by import()', `{ async setup() { setup(await import('./lib/word')) } }`, ''],
  [
    true,
    'beside a shared variable',
    '{ bindings: { A: () => [db, word] }, setup() { db = setup() } }',
    `${WORD}; let db`,
  ],
  [
    true,
    'beside a destructured one',
    '{ bindings: { A: () => [db, word] }, setup() { setup(db) } }',
    `${WORD}; const { db } = { db: [] }`,
  ],
]

t.test('setup() runs again only if it may have used the saved module', async (t) => {
  const app = new TestApp(t, {
    'lib/word.ts': exporting('first'),
    'controllers/WordController.ts': returning(`word + ' ' + globalThis.setups`, `import { word } from '../lib/word'`),
  })
  const server = await app.serve('dev')
  let setups = 0
  let word = 'first'
  for (const [index, [runsAgain, name, config, head]] of CONFIGS.entries()) {
    const setup = 'function setup() { globalThis.setups = (globalThis.setups ?? 0) + 1 }'
    app.write({ 'wayfold.config.ts': configWith(config, `${head}; ${setup}`) })
    await server.settles('/word', `200 ${word} ${++setups}`)
    app.write({ 'lib/word.ts': exporting((word = `v${index}`)) })
    const { brief } = await server.settles('/word', new RegExp(word))
    t.equal(brief, `200 ${word} ${runsAgain ? ++setups : setups}`, name)
  }
})

t.test('watch.include', async (t) => {
  const reading = (path) => `import { read } from 'reader'\nexport const word = read('${path}')`
  const app = new TestApp(t, {
    'wayfold.config.ts': configWith(
      `{ watch: { include: ['queries', '.motd', 'later.txt'] }, setup() { console.log('set up') } }`,
    ),
    'node_modules/reader/index.js': `const fs = require('fs'); exports.read = (file) => fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : 'none'`,
    'queries/deep/top.sql': 'one',
    '.motd': 'one',
    'lib/count.ts': 'let count = 0\nexport const next = () => ++count',
    'controllers/CountController.ts': returning('next()', `import { next } from '../lib/count'`),
  })
  const files = { top: 'queries/deep/top.sql', motd: '.motd', later: 'later.txt' }
  for (const [name, file] of Object.entries(files))
    app.write({
      [`lib/${name}.ts`]: reading(file),
      [`controllers/${name}.controller.ts`]: sayingWordOf(`../lib/${name}`),
    })
  const server = await app.serve('dev')
  await server.send('/count')
  for (const [name, file] of Object.entries(files)) {
    await server.send(`/${name}`)
    for (const word of ['two', 'three']) {
      app.write({ [file]: word })
      await becomes(t, server, `/${name}`, `200 ${word}`)
    }
    app.remove(file)
    await becomes(t, server, `/${name}`, '200 none')
  }
  t.equal((await server.send('/count')).brief, '200 2', 'a module that reads no file keeps its state')
  t.equal(server.output.match(/set up/g).length, 1, 'naming a file in the list does not make the config a reader')
  const glob = { 'wayfold.config.ts': configWith(`{ watch: { include: ['*.sql'] } }`) }
  t.match(await checkOutput(t, glob), /a file or a folder, with no "\*"/)
})

t.test('a module that cannot run twice is told of onDispose, which then works', async (t) => {
  const book = (word, tail = '') => `import { onDispose } from 'wayfold'; import { model, names } from 'models'
    export const word = model('Book', '${word}'); ${tail}`
  const app = new TestApp(t, {
    'node_modules/models/index.js': `const names = exports.names = new Set()
      exports.model = (name, word) => { if (names.has(name)) throw new Error('Taken'); names.add(name); return word }`,
    'lib/book.ts': book('one', `onDispose(() => names.delete('Book'))`),
    'controllers/BookController.ts': sayingWordOf('../lib/book'),
  })
  const server = await app.serve('dev')
  await becomes(t, server, '/book', '200 one')
  app.write({ 'lib/book.ts': book('two') })
  await becomes(t, server, '/book', '200 two')
  app.write({ 'lib/book.ts': book('three') })
  await becomes(t, server, '/book', /^500.*Taken.*onDispose\(\)/)
})

const SOCKETS = configWith(
  `{ setup(app) {
    new WebSocketServer({ server: app.server }).on('connection', (socket) => socket.send('hello'))
    app.addHook('onListen', async () => console.log('listening on', app.server.address().port))
  } }`,
  `import { WebSocketServer } from 'ws'`,
)
inBothModes(t, 'app.server listens', { 'wayfold.config.ts': SOCKETS }, async (t, server) => {
  t.equal(Number((await server.printed(/listening on (\d+)/))[1]), server.port)
  const socket = new WebSocket(`ws://127.0.0.1:${server.port}/`).on('error', () => {})
  t.equal(String(await once(socket, 'message').then(([data]) => data)), 'hello')
  if (server.mode === 'start') return socket.terminate()
  server.app.write({ 'wayfold.config.ts': `${SOCKETS}// saved` })
  t.strictSame((await once(socket, 'close'))[0], 1006, 'a client of the old instance is disconnected')
})
