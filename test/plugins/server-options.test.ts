import { Agent } from 'node:http'
import { once } from 'node:events'
import { connect } from 'node:net'
import t from 'tap'
import { checkOutput, inBothModes, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { until } from '../support/wait.js'

const routes = `export default { routes: {
  '/id': (ctx) => { ctx.log.info({ user: { name: 'Ada', password: 'hunter2' } }, 'Seen'); return ctx.request.log.bindings() },
  '/slow': (ctx) => new Promise((resolve) => ctx.signal.addEventListener('abort', () => { ctx.log.info('Told to stop'); resolve('late') })),
} }`

const files = {
  'routes.ts': routes,
  'wayfold.config.ts': `export default {
    fastify: {
      logger: { redact: ['user.password'] },
      requestIdHeader: 'x-trace',
      requestIdLogLabel: 'trace',
      genReqId: () => 'made',
      keepAliveTimeout: 9000,
      handlerTimeout: 1000,
      connectionTimeout: 2000,
      ajv: { customOptions: { coerceTypes: false } },
    },
    setup(app) {
      app.get('/own', { schema: { querystring: { type: 'object', properties: { n: { type: 'number' } } } } }, () => 'own')
    },
  }`,
}

inBothModes(t, "the config's fastify key reaches the server", files, async (t, server) => {
  const idle = once(connect(server.port, '127.0.0.1').resume(), 'close')
  t.strictSame((await server.send('/id', { headers: { 'x-trace': 'abc' } })).json, { trace: 'abc' })
  const agent = new Agent({ keepAlive: true })
  t.teardown(() => agent.destroy())
  const { json, headers } = await server.send('/id', { agent })
  t.strictSame([json, headers['keep-alive']], [{ trace: 'made' }, 'timeout=9'])
  contains(t, (await server.printed(/.*Seen.*/))[0], /Ada.*\[Redacted\]/)
  t.notMatch(server.output, /hunter2/)
  t.equal((await server.send('/own?n=1')).status, 400)

  hasFields(t, (await server.send('/slow')).json, { statusCode: 503 })
  await t.resolves(server.printed(/Told to stop/))
  await t.resolves(idle, 'a silent connection is closed')
  t.notMatch(server.output, /already sent/)
})

t.test('request lines can be logged at the usual level, to a file', async (t) => {
  const app = new TestApp(t, {
    'routes.ts': routes,
    'wayfold.config.ts': `import { appendFileSync } from 'node:fs'
      const stream = { write(line) { appendFileSync('app.log', line); process.stdout.write(line) } }
      export default { fastify: { disableRequestLogging: ({ url }) => url === '/health', logger: { stream } } }`,
  })
  const server = await app.serve('start')
  await server.send('/health')
  await server.send('/id')
  await until(
    () => app.read('app.log').includes('request completed'),
    () => 'the last line',
  )
  const lines = app.read('app.log').trim().split('\n').map(JSON.parse)
  t.strictSame(
    lines.filter(({ reqId }) => reqId).map(({ reqId, msg }) => `${reqId} ${msg}`),
    ['req-2 incoming request', 'req-2 Seen', 'req-2 request completed'],
  )
})

t.test('any other option is a problem that says what to use', async (t) => {
  const output = await checkOutput(t, {
    'wayfold.config.ts': `export default {
      fastify: { bodyLimit: 5, https: {}, genReqID: () => '', logger: { level: 'warn' }, handlerTimeout: '5s', http2: undefined },
      environments: { test: { fastify: { trustProxy: true, logger: false } } },
    }`,
  })
  contains(t, output, /"bodyLimit" on to the server\.\s+Use "limits\.body"/)
  contains(t, output, /"https" on to the server\.\s+Choose from: logger.*register wayfold's plugin/)
  contains(t, output, 'Did you mean "genReqId"?')
  contains(t, output, /how much is logged\.\s+Use "logLevel"/)
  contains(t, output, '"handlerTimeout" must be a whole number of milliseconds')
  contains(t, output, 'Use "trustProxy", outside "fastify".')
  contains(t, output, '7 problems')
})
