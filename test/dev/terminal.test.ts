import t from 'tap'
import { terminalLogger } from '../../server/loggers.js'
import { connect, openStream } from '../streaming/support.js'
import { TestApp } from '../support/app.js'
import { classWith, configWith } from '../support/sources.js'
import { saying } from './support.js'

const ESCAPE = '\x1b'

t.test('what dev prints', async (t) => {
  const app = new TestApp(t, {
    'controllers/UsersController.ts': classWith(
      `show(id: number) { return id }\nfail() { throw new Error('no luck') }`,
    ),
    'controllers/WordController.ts': saying('one'),
    'controllers/LiveController.ts': classWith(
      `chat(socket: WebSocket) {}\nasync *news() { yield 'first'; await new Promise(() => {}) }`,
      `import type { WebSocket } from 'wayfold'`,
    ),
    'wayfold.config.ts': configWith(
      `{ on: { 'app.*': ({ name, files = [] }) => console.log('heard', name, ...files) } }`,
      `import { onDispose } from 'wayfold'; onDispose(() => console.log('disposed'))`,
    ),
  })
  const server = await app.serve('dev')
  const shows = async (t, pattern) => t.resolves(server.printed(pattern), String(pattern))

  t.test('a banner with the URL and the number of routes', async (t) => {
    await shows(t, /wayfold http:\/\/localhost:\d+\n {2}\d+ routes, ready in \d+ ms/)
  })

  t.test('a line for each request, with its target and time', async (t) => {
    await server.send('/users/show/7?a=1')
    await shows(t, /^200 GET \/users\/show\/7\?a=1 {2}UsersController.show {2}[\d.]+ ms$/m)
    await server.send(`/${'a'.repeat(200)}`)
    await shows(t, /^404 GET \/a{119}… {2}[\d.]+ ms$/m)
  })

  t.test('a line for a handshake, accepted or refused, and for a stream whose client leaves', async (t) => {
    const socket = await connect(server, '/live/chat')
    socket.close()
    await shows(t, /^101 GET \/live\/chat {2}LiveController.chat$/m)
    t.equal(await connect(server, '/live/chat', { origin: 'http://other.example' }), 403)
    await shows(t, /^403 GET \/live\/chat {2}LiveController.chat$/m)
    const stream = await openStream(server, '/live/news')
    stream.destroy()
    await shows(t, /^200 GET \/live\/news {2}LiveController.news {2}[\d.]+ ms$/m)
  })

  t.test("an error with the app's own frames alone", async (t) => {
    await server.send('/users/fail')
    await shows(t, /Error: no luck\n +at .*UsersController\.ts:3:\d+\)?\n500 GET/)
  })

  t.test('a line for each swap, which listeners hear of too', async (t) => {
    app.write({ 'controllers/WordController.ts': saying('two') })
    await shows(
      t,
      /^swapped controllers\/WordController\.ts {2}[\d.]+ ms\nheard app\.reload controllers\/WordController\.ts$/m,
    )
    app.write({ '../many/a.njk': 'a', '../many/b.njk': 'b', '../many/c.njk': 'c', '../many/d.njk': 'd' })
    app.rename('../many', 'views')
    await shows(t, /^swapped views\/a\.njk, views\/b\.njk and 2 more/m)
  })

  t.test('a problem once, however often it is met', async (t) => {
    app.write({ 'controllers/WordController.ts': 'export default class {' })
    await server.settles('/word', /^500.*syntax-error/)
    await server.send('/word?again')
    await server.printed(/500 GET \/word\?again/)
    t.equal(server.output.match(/syntax-error/g).length, 1)
  })

  t.test('no request lines under LOG_LEVEL=warn', async (t) => {
    app.write({ '.env': 'LOG_LEVEL=warn' })
    await server.printed(/heard app\.reload \.env/)
    await server.send('/users/show/8')
    await server.send('/users/fail')
    await server.printed(/no luck[^]*no luck/)
    t.notMatch(server.output, /show\/8|swapped \.env/)
  })

  t.test('no colour in a pipe', async (t) => {
    t.notOk(server.output.includes(ESCAPE))
  })

  t.test('on Ctrl-C it closes the app, disposes of its modules and exits 0', async (t) => {
    t.strictSame(await server.stop('SIGINT'), [0, null])
    t.match(server.output, /heard app\.close\ndisposed\n$/)
  })
})

t.test("the logger takes pino's arguments and writes lines", async (t) => {
  const lines = []
  const log = terminalLogger({ logLevel: 'info' }, { write: (line) => lines.push(line) })
  log.debug('below the level')
  log.info('%d users', 3)
  log.child({}).warn({ id: 7, req: {} }, 'slow')
  log.info(`two\nlines${ESCAPE}[2J`)
  log.error({ err: new Error('why') }, 'failed')
  t.strictSame(lines.slice(0, 3), ['info 3 users\n', 'warn slow { id: 7 }\n', 'info two\\x0alines\\x1b[2J\n'])
  t.match(lines[3], /^error failed\nError: why\n +at /)
})

for (const logger of ['undefined', `{ redact: ['password'] }`]) {
  t.test(
    `a Fastify route prints a stack for a failure, but not for a refusal, with the logger ${logger}`,
    async (t) => {
      const app = new TestApp(t, {
        'wayfold.config.ts': configWith(`{ fastify: { logger: ${logger} }, setup(app) {
        app.get('/hook', { schema: { headers: { type: 'object', required: ['x-n'] } } }, () => 'ok')
        app.get('/fail', () => { throw new Error('no luck') })
      } }`),
      })
      const server = await app.serve('dev')
      t.equal((await server.send('/hook')).status, 400)
      t.match((await server.send('/fail')).brief, /^500 .*no luck/)
      await server.printed(/500 GET \/fail/)
      t.match(server.output, /^info headers must have required property 'x-n'.*\n400 GET \/hook/m)
      t.match(server.output, /Error: no luck\n +at .*wayfold\.config\.ts/)
    },
  )
}
