import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { failsWith } from '../support/failures.js'

const files = {
  'wayfold.config.ts': `const errors = []
    export default {
      setup(app) {
        app.addHook('onRequest', async (request, reply) => void reply.header('x-early', String(request.routeOptions.url)))
        app.addHook('onSend', async (request, reply) => void reply.header('x-late', String(request.routeOptions.url)))
        app.addHook('onError', async (request, reply, error) => {
          errors.push(error.message)
          if (request.query.break) throw new Error('The hook broke')
        })
        app.addHook('onRoute', (route) => {
          const add = (hook) => (route.preHandler = [route.preHandler ?? [], hook].flat())
          if (route.url === '/*') add(async (request, reply) => { if (request.query.banned) return reply.code(403).send('banned') })
          if (route.url.startsWith('/staff')) add((request, reply, done) => (request.query.key ? done() : reply.code(401).send('key')))
          if (route.method === 'DELETE' && route.url === '/notes/:id') add(async (_request, reply) => reply.code(423).send('locked'))
          if (route.url === '/shout') route.onSend = async (_request, _reply, payload) => payload.toUpperCase()
          if (route.url === '/odd') throw new Error('No odd routes')
        })
        app.get('/errors', () => errors.splice(0))
      },
    }`,
  'routes.ts': `export default { routes: {
    '/staff/list': () => 'staff',
    '/shout': () => 'hello',
    '/odd': { name: 'odd', use: () => 'odd' },
    '/onward': (ctx) => ctx.forward('odd'),
    '/notes/:id': { method: 'DELETE', use: () => 'deleted' },
    '/same': [{ when: { query: { v: '2' } }, use: () => 'two' }, () => 'one'],
    '/page/open': { when: { query: { v: '2' } }, use: () => 'open' },
    '/page/:name': () => 'named',
    '/text': () => { throw 'just text' },
    '/mended': { middleware: [{ after: (ctx) => ctx.text('mended') }], use: () => { throw new Error('caught') } },
  } }`,
  'public/page/logo.svg': '<svg/>',
}

inBothModes(t, 'hooks and the routes that they are told of', files, async (t, server) => {
  const labels = async (line) => {
    const { headers } = await server.send(line)
    return [headers['x-early'], headers['x-late']]
  }
  t.strictSame(await labels('/page/x'), ['/page/:name', '/page/:name'])
  t.strictSame(await labels('/page/logo.svg'), ['/*', '/*'], 'a public file is no route')
  t.strictSame(await labels('/onward'), ['/onward', '/onward'])
  t.strictSame(await labels('/same?v=2'), ['/same', '/same'])
  t.strictSame(await labels('/page/open?v=2'), ['/*', '/page/open'], 'no pattern is named while a condition decides')
  t.strictSame(await labels('/page/open'), ['/*', '/page/:name'])
  t.strictSame(await labels('PUT /shout'), ['undefined', 'undefined'])
  t.strictSame(await labels('POST /notes/1?_method=DELETE'), ['/notes/:id', '/notes/:id'])

  const briefs = async (...lines) => Promise.all(lines.map(async (line) => (await server.send(line)).brief))
  t.strictSame(await briefs('/staff/list', '/staff/list?key=1', '/shout', '/odd'), [
    '401 key',
    '200 staff',
    '200 HELLO',
    '200 odd',
  ])
  t.strictSame(await briefs('/staff/list?key=1&banned=1', '/shout?banned=1'), ['403 banned', '403 BANNED'])
  t.strictSame(await briefs('DELETE /notes/1', 'POST /notes/1?_method=DELETE'), ['423 locked', '423 locked'])
  await t.resolves(server.printed(/An onRoute hook failed for GET \/odd/))

  await failsWith(t, server, '/text', /just text/)
  await failsWith(t, server, '/text?break=1', /just text/)
  await t.resolves(server.printed(/An onError hook failed/))
  await briefs('/mended', '/absent')
  t.strictSame((await server.send('/errors')).json, ['just text', 'just text'])
  await server.send('POST /notes/1?_method=PUT')
  t.equal((await server.send('/%c0')).status, 400)
  t.strictSame((await server.send('/errors')).json.length, 1, 'a bad URL is an error, and a 405 is not')

  if (server.mode !== 'dev') return
  server.app.write({
    'controllers/StaffController.ts': "export default class StaffController { pay() { return 'pay' } }",
  })
  await server.settles('/staff/pay?key=1', '200 pay')
  t.equal((await server.send('/staff/pay')).brief, '401 key', 'a route that a save adds is announced too')
})

t.test('a wrapped handler can wait for an async action', async (t) => {
  const server = await new TestApp(t, {
    'wayfold.config.ts': `export default { setup(app) {
      app.addHook('onRoute', (route) => {
        const { handler, url } = route
        route.handler = async function (request, reply) {
          await handler.call(this, request, reply)
          request.log.info({ url, sent: reply.sent }, 'handled')
        }
      })
    } }`,
    'routes.ts':
      "export default { routes: { '/slow/:id': async () => { await new Promise(setImmediate); return 'done' } } }",
  }).serve('start')
  t.equal((await server.send('/slow/1')).brief, '200 done')
  const [line] = await server.printed(/.*"handled".*/)
  hasFields(t, JSON.parse(line), { url: '/slow/:id', sent: true, reqId: 'req-1' })
})
