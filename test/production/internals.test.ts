// Each test shows that the stock library still needs the workaround in server/internals.ts, and that it still works.
import { once } from 'node:events'
import http from 'node:http'
import Module from 'node:module'
import net from 'node:net'
import { Readable } from 'node:stream'
import multipart from '@fastify/multipart'
import fastifyStatic from '@fastify/static'
import Fastify from 'fastify'
import { pino } from 'pino'
import t from 'tap'
import { lazySchemaController } from '../../server/fastify/schema-compilers.js'
import * as internals from '../../server/internals.js'
import { PROJECT, TestApp } from '../support/app.js'
import { until } from '../support/wait.js'

async function listen(t, server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return server.address().port
}

t.test('attachLogger: a server with no logger writes to ours, and does not time its responses', async (t) => {
  const lines = []
  const log = pino({}, { write: (line) => lines.push(JSON.parse(line).msg) })
  const isTimed = async (app) => {
    app.get('/', async (request, reply) => request.log.info('from a request') ?? reply.elapsedTime > 0)
    return (await app.inject('/')).json()
  }
  t.equal(await isTimed(Fastify({ loggerInstance: pino({ level: 'silent' }) })), true)

  const app = Fastify()
  internals.attachLogger(app, log)
  app.log.child({}).info('from a child')
  Fastify().log.info('from another server')
  t.equal(await isTimed(app), false)
  t.strictSame(
    lines.filter((line) => line.startsWith('from')),
    ['from a child', 'from a request'],
  )
})

t.test('wrapReplySend: every way to send is noticed, while Fastify does not know yet', async (t) => {
  const app = Fastify().addHook('onSend', async () => {})
  const seen = []
  app.get('/:way', (request, reply) => {
    let sends = 0
    internals.wrapReplySend(reply, (send) => send(sends++))
    if (request.params.way === 'send') reply.send('text')
    else reply.redirect('/')
    internals.unwrapReplySend(reply)
    seen.push({ sends, sent: reply.sent, isStock: reply.send === Object.getPrototypeOf(reply).send })
  })
  t.equal((await app.inject('/send')).body, 'text')
  t.equal((await app.inject('/redirect')).statusCode, 302)
  t.strictSame(seen, Array(2).fill({ sends: 1, sent: false, isStock: true }))
})

t.test('onReplyNotFound: what @fastify/static passes on reaches us, past the one not-found handler', async (t) => {
  const app = Fastify().setNotFoundHandler(async () => 'theirs')
  t.throws(() => app.setNotFoundHandler(async () => 'second'), { message: /already set/ })
  app.addHook('onRequest', async (request, reply) => {
    if (request.query.ours) internals.onReplyNotFound(reply, () => reply.send('ours'))
  })
  await app.register(fastifyStatic, { root: `${PROJECT}/docs` })
  t.equal((await app.inject('/none')).body, 'theirs')
  t.equal((await app.inject('/none?ours=1')).body, 'ours')
})

t.test(
  'markCompilersAsDefault: a headers schema matches in any letter case, with compilers that load late',
  async (t) => {
    const statusWith = async (prepare) => {
      const app = Fastify({ schemaController: lazySchemaController() })
      prepare(app)
      const schema = { headers: { type: 'object', required: ['X-Key'] } }
      app.register(async (scope) => scope.get('/', { schema }, async () => 'in'))
      return (await app.inject({ url: '/', headers: { 'x-key': '1' } })).statusCode
    }
    t.equal(await statusWith(() => {}), 400)
    t.equal(await statusWith(internals.markCompilersAsDefault), 200)
  },
)

t.test("onDecorateReply: a scope's sendFile works on any reply, and hides nothing", async (t) => {
  const app = Fastify().decorateReply('download', null)
  const decorators = {}
  await app.register(async (scope) => {
    internals.onDecorateReply(scope, (name, value) => (decorators[name] = value))
    await scope.register(fastifyStatic, { serve: false })
  })
  app.get('/', (_request, reply) => decorators.sendFile.call(reply, '/LICENSE', PROJECT))
  t.equal(app.hasReplyDecorator('sendFile'), false)
  t.match((await app.inject('/')).body, /^MIT License/)
})

t.test('setRouteUrl: a route for a prefix without its trailing slash', async (t) => {
  const statusOf = async (usesWorkaround) => {
    const routes = async (scope) => {
      if (usesWorkaround) scope.addHook('onRoute', (route) => internals.setRouteUrl(route, '/blog'))
      scope.get('', { exposeHeadRoute: false }, async () => 'blog')
    }
    return (await Fastify().register(routes, { prefix: '/blog/' }).inject('/blog')).statusCode
  }
  t.strictSame([await statusOf(false), await statusOf(true)], [404, 200])
})

t.test('replayOnPipe: @fastify/multipart pipes the raw request, and not the payload', async (t) => {
  const bodyWith = (text) =>
    `--b\r\nContent-Disposition: form-data; name="f"; filename="a.txt"\r\n\r\n${text}\r\n--b--\r\n`
  const uploaded = async (usesWorkaround) => {
    const app = await Fastify().register(multipart)
    const preParsing = async ({ raw }) => {
      if (usesWorkaround) internals.replayOnPipe(raw, () => Readable.from([Buffer.from(bodyWith('replayed'))]))
      return Readable.from([Buffer.from(bodyWith('payload'))])
    }
    app.post('/', { preParsing }, async (request) => String(await (await request.file()).toBuffer()))
    const headers = { 'content-type': 'multipart/form-data; boundary=b' }
    return (await app.inject({ method: 'POST', url: '/', headers, body: bodyWith('raw') })).body
  }
  t.strictSame([await uploaded(false), await uploaded(true)], ['raw', 'replayed'])
})

t.test('lingerOnClose: the socket keeps reading after a response that closes it', async (t) => {
  const isOpenAfterResponse = async (usesWorkaround) => {
    let socket
    const server = http.createServer((request, response) => {
      socket = request.socket
      if (usesWorkaround) internals.lingerOnClose(socket, 60_000)
      response.writeHead(413, { connection: 'close' }).end()
    })
    const client = net.connect({ port: await listen(t, server), host: '127.0.0.1', allowHalfOpen: true })
    t.teardown(() => client.destroy())
    client.write('POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1000\r\n\r\n')
    await once(client.resume(), 'end')
    await until(() => socket.writableFinished || socket.destroyed)
    return !socket.destroyed
  }
  t.strictSame([await isOpenAfterResponse(false), await isOpenAfterResponse(true)], [false, true])
})

t.test('wrapCloseIdle: close() asks us before it cuts off a slow reader', async (t) => {
  const isCutOff = async (usesWorkaround) => {
    const server = http.createServer((_request, response) => response.end(Buffer.alloc(64e6)))
    if (usesWorkaround) internals.wrapCloseIdle(server, () => {})
    const client = net.connect(await listen(t, server), '127.0.0.1').on('error', () => {})
    client.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n')
    const [{ socket }] = await once(server, 'request')
    await until(() => client.readableLength > 0)
    server.close()
    const { destroyed } = socket
    client.destroy()
    return destroyed
  }
  t.strictSame([await isCutOff(false), await isCutOff(true)], [true, false])
})

t.test('Http1Request: an offer of HTTP/2 is a plain request, and a WebSocket is an upgrade', async (t) => {
  const eventFor = async (upgrade, options) => {
    const server = http.createServer(options, (_request, response) => response.end('request'))
    server.on('upgrade', (_request, socket) => socket.end('HTTP/1.1 200 OK\r\nContent-Length: 7\r\n\r\nupgrade'))
    const headers = { connection: 'upgrade', upgrade }
    const [response] = await once(http.get({ host: '127.0.0.1', port: await listen(t, server), headers }), 'response')
    return (await response.toArray()).join('')
  }
  const ours = { IncomingMessage: internals.Http1Request }
  t.strictSame(
    [await eventFor('h2c', {}), await eventFor('h2c', ours), await eventFor('websocket', ours)],
    ['upgrade', 'request', 'upgrade'],
  )
})

t.test('setBlocking: a pipe queues nothing', async (t) => {
  const hasQueue = async (call) => {
    const code = `${call}; process.stdout.write(Buffer.alloc(8e6)); console.error(process.stdout.writableLength > 0)`
    return (await new TestApp(t).node(['-e', code])).err.trim()
  }
  t.strictSame([await hasQueue(''), await hasQueue(`(${internals.setBlocking})(process.stdout)`)], ['true', 'false'])
})

t.test('runCommonJs: the code gets the module, and its require() goes through module.require', async (t) => {
  const module = Object.assign(new Module('/made/up.js'), { filename: '/made/up.js', require: (name) => `own ${name}` })
  internals.runCommonJs(module, `module.exports = [require('./a'), __filename]`)
  t.strictSame(module.exports, ['own ./a', '/made/up.js'])
})

t.test('runEsModule: the module gets the exports of the code, at once', async (t) => {
  const module = Object.assign(new Module('/made/up.1'), { filename: '/made/up.1' })
  internals.runEsModule(module, `export { sep } from 'node:path/posix'`)
  t.equal(module.exports.sep, '/')
})

t.test('forgetRequirePaths: require() finds a file that has moved', async (t) => {
  const app = new TestApp(t, { 'word.js': '' })
  const find = () => Module.createRequire(app.path('main.js')).resolve('./word')
  t.equal(find(), app.path('word.js'))
  app.rename('word.js', 'word/index.js')
  t.equal(find(), app.path('word.js'))
  internals.forgetRequirePaths()
  t.equal(find(), app.path('word/index.js'))
})

t.test('listenWithoutSocket: the hooks and events of a listening server, and no line in the log', async (t) => {
  const seen = []
  const app = Fastify({ logger: { stream: { write: (line) => seen.push(JSON.parse(line).msg) } } })
  app.addHook('onListen', async () => app.log.info(`hook on ${app.server.address().port}`))
  for (const event of ['listening', 'close']) app.server.on(event, () => seen.push(event))
  await internals.listenWithoutSocket(app, () => ({ address: '127.0.0.1', family: 'IPv4', port: 1 }))
  await app.close()
  t.strictSame(seen, ['listening', 'hook on 1', 'close'])
})

t.test('onRouteHooksOf and onErrorHooksOf: the hooks of the server and of a scope, in order', async (t) => {
  const [onRoute, inScope] = [() => {}, () => {}]
  const heard = []
  const app = Fastify().addHook('onRoute', onRoute)
  app.addHook('onError', async () => heard.push('server'))
  app.register(async (scope) => {
    scope.addHook('onRoute', inScope)
    t.strictSame(internals.onRouteHooksOf(scope), [onRoute, inScope])
    scope.get('/', { onError: async () => heard.push('route') }, async (request) => {
      for (const hook of internals.onErrorHooksOf(request)) await hook()
      return heard
    })
  })
  t.strictSame((await app.inject('/')).json(), ['server', 'route'])
})

t.test('deriveProperty: replaces a property that Fastify assigns or inherits, in one scope', async (t) => {
  const app = Fastify()
  const show = async ({ params, is404 }) => [params, is404]
  app.get('/outer/:id', show)
  app.register(async (scope) => {
    t.throws(() => scope.decorateRequest('params', null), { code: 'FST_ERR_DEC_ALREADY_PRESENT' })
    internals.deriveProperty(scope, 'Request', 'params', (request, { id }) => `${request.method} ${id}`)
    internals.deriveProperty(scope, 'Request', 'is404', (_request, stock) => !stock)
    scope.get('/inner/:id', show)
  })
  t.strictSame((await app.inject('/inner/7')).json(), ['GET 7', true])
  t.strictSame((await app.inject('/outer/7')).json(), [{ id: '7' }, false])
})

t.test('decorateByDefault: a method that a decorator may replace', async (t) => {
  const stock = Fastify().decorate('describe', () => 'ours')
  t.throws(() => stock.decorate('describe', () => 'theirs'), { code: 'FST_ERR_DEC_ALREADY_PRESENT' })
  const app = Fastify()
  internals.decorateByDefault(app, 'describe', () => 'ours')
  t.strictSame([app.describe(), app.hasDecorator('describe')], ['ours', false])
  app.decorate('describe', () => 'theirs')
  t.strictSame([app.describe(), app.hasDecorator('describe')], ['theirs', true])
})
