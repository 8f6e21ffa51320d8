import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { configWith, routesWith } from '../support/sources.js'

const files = {
  'wayfold.config.ts': configWith(`{ setup(app) {
    app.addHook('onRequest', async (request) => request.log.info('from a hook'))
    app.get('/plain', async (request) => request.log.info('from a Fastify route') ?? 'plain')
  } }`),
  'routes.ts': routesWith(`{ routes: { '/own': (ctx) => ctx.log.info('from an action') ?? 'own' } }`),
}

async function linesAfterRequests(t, env) {
  const server = await new TestApp(t, files).serve('start', { env })
  await server.send('/own')
  await server.send('/plain')
  await server.printed(/from a Fastify route.*\n/)
  await server.stop()
  return server.out
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
}

t.test('start logs what the app and its hooks write, as JSON, and no line for each request', async (t) => {
  const lines = await linesAfterRequests(t)
  const withMessage = (message) => lines.filter(({ msg }) => msg === message)
  t.equal(withMessage('from a hook').length, 2)
  hasFields(t, withMessage('from an action'), [{ level: 30, reqId: 'req-1' }])
  hasFields(t, withMessage('from a Fastify route'), [{ level: 30, reqId: 'req-2' }])
  t.strictSame(withMessage('request completed'), [])
})

t.test('at the debug level, each request is logged', async (t) => {
  const lines = await linesAfterRequests(t, { LOG_LEVEL: 'debug' })
  hasFields(
    t,
    lines.find(({ msg }) => msg === 'request completed'),
    { reqId: 'req-1', res: { statusCode: 200 } },
  )
})
