import t from 'tap'
import { checkOutput, inBothModes, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { AUTH, connect, SIGNED_IN } from './support.js'

const head = `import { once } from 'node:events'; import { HttpError, type WebSocket } from 'wayfold'
  const seen = []; const gate = Promise.withResolvers?.() ?? {}; gate.promise ??= new Promise((resolve) => (gate.resolve = resolve))`
const chatWith = (word) =>
  classWith(
    `static middleware = [{ use: 'auth', only: ['room'] }, { use: { after() { throw new HttpError(402) } }, only: ['refused'] }]
    index() { return seen }
    open() { gate.resolve() }
    room(id: number, socket: WebSocket, ctx) { socket.on('message', (text) => socket.send([id, ctx.query.q, '${word}', text].join())) }
    echo(socket: WebSocket) { socket.onmessage = ({ data }) => socket.send('${word} ' + data) }
    refused(socket: WebSocket) { seen.push('refused ran') }
    async late(socket: WebSocket) {
      await gate.promise
      socket.on('message', (text) => seen.push(String(text))).on('close', () => seen.push('close'))
    }
    async turns(socket: WebSocket) { for (;;) { const [text] = await once(socket, 'message'); await null; socket.send(String(text)) } }
    async pushes(socket: WebSocket, ctx) { await once(ctx.signal, 'abort'); seen.push('aborted') }
    fails(how: string, socket: WebSocket) {
      if (how === 'action') throw new HttpError(404)
      if (how === 'sync') socket.on('message', () => { throw new Error('sync slip') })
      if (how === 'async') socket.once('message', async () => { throw new Error('async slip') })
      if (how === 'handler') socket.onmessage = async () => { throw new Error('handler slip') }
    }`,
    head,
  )
const files = {
  ...AUTH,
  'controllers/ChatController.ts': chatWith('one'),
  'routes.ts': routesWith(`{ bodyLimit: 1000, middleware: [{ before: (ctx) => ctx.cookie('seen', 'yes') }] }`),
  'wayfold.config.ts': configWith(`{ trustedOrigins: ['https://friend.example'], setup(app) {
    app.addHook('preHandler', async (request, reply) => { if (request.query.hook) await reply.code(429).send() })
  } }`),
}

async function echoOf(server, path, headers) {
  const socket = await connect(server, path, headers)
  socket.send('hi')
  const [message] = await socket.received(1)
  socket.close()
  return message
}

inBothModes(t, 'an action with a WebSocket answers an upgrade', files, async (t, server) => {
  const seen = async () => (await server.send('/chat')).json
  t.equal(await echoOf(server, '/chat/room/4?q=x', SIGNED_IN), '4,x,one,hi')

  await t.test('after its middleware and the hooks, any of which can refuse it', async (t) => {
    t.equal(await connect(server, '/chat/room/4'), 401)
    t.equal(await connect(server, '/chat/room/4?hook=1', SIGNED_IN), 429)
    t.equal(await connect(server, '/chat/room/four', SIGNED_IN), 404)
    t.equal(await connect(server, '/chat/refused'), 402)
    t.equal(await connect(server, '/chat'), 200, 'an ordinary action ignores the offer')
    t.strictSame(await seen(), [])
    t.match((await connect(server, '/chat/echo')).headers['set-cookie'][0], /^seen=yes/)
  })

  await t.test('a plain GET is a 426, and a foreign origin a 403', async (t) => {
    hasFields(t, await server.send('/chat/echo'), { status: 426, headers: { upgrade: 'websocket' } })
    for (const origin of ['https://elsewhere.example', 'null', 'http://127.0.0.1:1'])
      t.equal(await connect(server, '/chat/echo', { origin }), 403, origin)
    for (const origin of ['https://friend.example', `http://127.0.0.1:${server.port}`])
      t.equal(await echoOf(server, '/chat/echo', { origin }), 'one hi', origin)
    const offer = { headers: { connection: 'upgrade', upgrade: 'h2c' } }
    t.equal((await server.send('/chat', offer)).brief, '200 []')
  })

  await t.test('no early message is lost', async (t) => {
    const words = Array.from({ length: 50 }, (_, index) => `word ${index}`)
    const [late, turns] = [await connect(server, '/chat/late'), await connect(server, '/chat/turns')]
    for (const word of words) for (const socket of [late, turns]) socket.send(word)
    late.close()
    t.strictSame(await turns.received(50), words)
    await server.send('/chat/open')
    await until(async () => (await seen()).includes('close'))
    t.strictSame(await seen(), [...words, 'close'])
  })

  await t.test('a message past the body limit closes the socket', async (t) => {
    const socket = await connect(server, '/chat/echo')
    socket.send('x'.repeat(1001))
    t.equal(await socket.closed, 1009)
  })

  await t.test('an error closes that socket alone', async (t) => {
    const other = await connect(server, '/chat/echo')
    t.equal(await (await connect(server, '/chat/fails/action')).closed, 4404)
    for (const how of ['sync', 'async', 'handler']) {
      const socket = await connect(server, `/chat/fails/${how}`)
      socket.send('go')
      t.equal(await socket.closed, 1011, how)
      await server.printed(new RegExp(`${how} slip`))
    }
    other.send('still')
    t.strictSame(await other.received(1), ['one still'])
  })

  await t.test('ctx.signal aborts when the socket closes', async (t) => {
    ;(await connect(server, '/chat/pushes')).terminate()
    await t.resolves(until(async () => (await seen()).includes('aborted')))
  })

  const open = await connect(server, '/chat/echo')
  t.strictSame(await server.stop(), [0, null])
  t.equal(await open.closed, 1001, 'stopping closes it')
})

t.test('in dev, the first WebSocket action can come with a save, and a swap closes its sockets', async (t) => {
  const app = new TestApp(t, AUTH)
  const server = await app.serve('dev')
  app.write({ 'controllers/ChatController.ts': chatWith('one') })
  await server.settles('/chat', '200 []')
  const socket = await connect(server, '/chat/echo')
  app.write({ 'controllers/ChatController.ts': chatWith('two') })
  t.equal(await socket.closed, 1012)
  t.equal(await echoOf(server, '/chat/echo'), 'two hi')
})

t.test('under --workers', async (t) => {
  const server = await new TestApp(t, files).serve('start', { args: ['--workers', '2'] })
  for (let turn = 0; turn < 4; turn++) t.equal(await echoOf(server, '/chat/echo'), 'one hi')
  t.strictSame(await server.stop(), [0, null])
})

const addNative = `async (app) => {
  await app.register(websocket)
  app.get('/native', { websocket: true }, (socket) => socket.on('message', (text) => socket.send('native ' + text)))
}`
const beside = {
  ...files,
  'wayfold.config.ts': configWith(`{ setup: ${addNative} }`, `import websocket from '@fastify/websocket'`),
}

inBothModes(t, 'beside @fastify/websocket', beside, async (t, server) => {
  t.strictSame([await echoOf(server, '/native'), await echoOf(server, '/chat/echo')], ['native hi', 'one hi'])
  t.equal(await connect(server, '/chat/room/1'), 401)
})

t.test('as a plugin, under a prefix, in a server that has @fastify/websocket', async (t) => {
  const app = new TestApp(t, {
    ...files,
    'server.mjs': `import websocket from '@fastify/websocket'; import Fastify from 'fastify'; import wayfold from 'wayfold'
      const app = Fastify()
      await app.register(wayfold, { prefix: '/site' })
      await (${addNative})(app)
      console.log(await app.listen({ port: 0, host: '127.0.0.1' }))`,
  })
  const [, port] = await app.spawn(['server.mjs']).printed(/:(\d+)\n/)
  t.strictSame([await echoOf({ port }, '/native'), await echoOf({ port }, '/site/chat/echo')], ['native hi', 'one hi'])
})

t.test('a WebSocket action that cannot work is a problem', async (t) => {
  const output = await checkOutput(t, {
    'controllers/ChatController.ts': classWith(
      `postJoin(socket: WebSocket) {}
      async *feed(socket: WebSocket) {}
      *list(socket: WebSocket) {}
      say(socket: WebSocket, body: { text: string }) {}
      pair(one: WebSocket, other: WebSocket) {}`,
      head,
    ),
  })
  t.match(output, /postJoin\(\) takes a WebSocket, but answers POST/)
  t.match(output, /feed\(\) takes a WebSocket, but is a generator/)
  t.match(output, /list\(\) takes a WebSocket, but is a generator/)
  t.match(output, /say\(\) takes a WebSocket, but also a body/)
  t.match(output, /pair\(\) takes a WebSocket, but more than once/)
})
