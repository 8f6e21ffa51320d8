import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { configWith, routesWith } from '../support/sources.js'
import { exchange, head, RawClient } from './raw.js'

const MIB = 1024 * 1024
const JSON_TYPE = { 'content-type': 'application/json' }
const FILES = {
  'routes.ts': routesWith(
    `{
      middleware: [{ after: (ctx) => ctx.header('x-global', 'ran') }],
      routes: {
        '/say/:word': () => 'ok',
        '/size': { method: 'POST', use: size },
        '/large': { method: 'POST', use: size, bodyLimit: ${2 * MIB} },
        '/rule': [
          { method: 'POST', when: { query: { large: true } }, use: size, bodyLimit: 20 },
          { method: 'POST', use: size, bodyLimit: 5 },
        ],
      },
      blocks: [{ prefix: '/small', bodyLimit: 10, routes: { '/size': { method: 'POST', use: size } } }],
    }`,
    'const size = (ctx) => String(ctx.rawBody.length)',
  ),
  'views/errors/error.njk': 'Sorry: {{ statusCode }}',
}

const urlOf = (length) => '/say/'.padEnd(length, 'x')
const nested = (depth) => ({ headers: JSON_TYPE, body: '['.repeat(depth) + ']'.repeat(depth) })
const bytes = (length) => ({ body: Buffer.alloc(length, 'x') })

t.test('the default limits', async (t) => {
  const server = await new TestApp(t, FILES).serve('start')
  const statusOf = async (line, options) => (await server.send(line, options)).status

  t.test('a URL may be 8 KiB, query included', async (t) => {
    t.equal(await statusOf(urlOf(8192)), 200)
    t.equal(await statusOf(urlOf(8193)), 414)
    t.equal(await statusOf(`/say/a?${'q'.repeat(8192)}`), 414)
    t.equal(await statusOf(urlOf(17_000)), 431)
  })

  t.test('a badly encoded URL is measured as it was sent', async (t) => {
    t.equal(await statusOf(`/say/${'%'.repeat(8000)}`), 400)
  })

  t.test('a body may be 1 MiB', async (t) => {
    t.equal((await server.send('POST /size', bytes(MIB))).brief, `200 ${MIB}`)
    hasFields(t, (await server.send('POST /size', bytes(MIB + 1))).json, {
      statusCode: 413,
      message: `The body is larger than ${MIB} bytes.`,
    })
  })

  t.test('a route or a block sets its own body limit', async (t) => {
    t.equal(await statusOf('POST /large', bytes(2 * MIB)), 200)
    t.equal(await statusOf('POST /large', bytes(2 * MIB + 1)), 413)
    t.equal(await statusOf('POST /small/size', bytes(10)), 200)
    t.equal(await statusOf('POST /small/size', bytes(11)), 413)
  })

  t.test('among rules, the limit is that of the one that answers', async (t) => {
    t.equal(await statusOf('POST /rule?large=1', bytes(20)), 200)
    t.equal(await statusOf('POST /rule', bytes(6)), 413)
  })

  t.test('a declared length past the limit is refused before the body comes', async (t) => {
    t.equal((await exchange(server.port, 'POST /size', { 'content-length': 1e12 })).status, 413)
  })

  t.test('a chunked body is refused as it passes the limit', async (t) => {
    const chunks = '6\r\nabcdef\r\n'.repeat(2)
    t.equal((await exchange(server.port, 'POST /small/size', { 'transfer-encoding': 'chunked' }, chunks)).status, 413)
  })

  t.test('a client that writes all before it reads still gets its refusal', async (t) => {
    for (const [path, status] of Object.entries({ '/size': 413, '/nowhere': 404 })) {
      const client = await RawClient.open(server.port)
      const request = head(`POST ${path}`, { 'content-length': 16 * MIB, connection: 'close' }) + 'x'.repeat(16 * MIB)
      client.socket.pause().write(request, () => client.socket.resume())
      await client.closed
      t.strictSame([client.status, client.error], [status, undefined])
    }
  })

  t.test('a miss is answered without waiting for its body', async (t) => {
    t.equal((await exchange(server.port, 'POST /nowhere', { ...JSON_TYPE, 'content-length': 5 })).status, 404)
  })

  t.test('JSON may nest 64 deep, and brackets in a string do not count', async (t) => {
    t.equal(await statusOf('POST /size', nested(64)), 200)
    t.equal(await statusOf('POST /size', nested(65)), 400)
    t.equal(await statusOf('POST /size', nested(500_000)), 400)
    t.equal(await statusOf('POST /size', { json: `"${'['.repeat(100)}` }), 200)
  })

  t.test('a refusal gets the error page and the global middleware', async (t) => {
    const headers = { ...HTML, ...JSON_TYPE }
    const refusals = [
      [414, urlOf(9000)],
      [413, 'POST /size', bytes(MIB + 1)],
      [400, 'POST /size', nested(65)],
    ]
    for (const [status, line, options] of refusals) {
      const answer = await server.send(line, { ...options, headers })
      t.strictSame([answer.brief, answer.headers['x-global']], [`${status} Sorry: ${status}`, 'ran'])
    }
  })
})

t.test('limits from the config', async (t) => {
  const config = configWith('{ limits: { url: 20_000, body: 8, depth: 2, requestTime: 1500 } }')
  const server = await new TestApp(t, { ...FILES, 'wayfold.config.ts': config }).serve('start')

  t.equal((await server.send(urlOf(20_000))).status, 200, "a URL limit may be past Node's own")
  t.equal((await server.send(urlOf(20_001))).status, 414)
  t.equal((await server.send('POST /size', bytes(9))).status, 413)
  t.equal((await server.send('POST /large', bytes(9))).status, 200, "a route's limit beats the config's")
  t.equal((await server.send('POST /size', nested(2))).status, 200)
  t.equal((await server.send('POST /size', nested(3))).status, 400)

  const unfinished = ['GET /say/a HTTP/1.1\r\nhost: loc', `${head('POST /size', { 'content-length': 5 })}ab`]
  const clients = await Promise.all(unfinished.map(async (text) => (await RawClient.open(server.port)).write(text)))
  for (const client of clients) {
    await client.closed
    t.equal(client.status, 408, 'a request that is not sent in time is refused')
  }
  t.notMatch(server.output, /"level":50/, 'none of it is logged as an error')
})
