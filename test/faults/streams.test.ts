import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { HTML } from '../support/client.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { FILES } from './app.js'

const PLAIN_500 = '500 {"statusCode":500,"error":"Internal Server Error","message":"Internal Server Error"}'
const server = await new TestApp(t, FILES).serve('start')
const brief = async (line, options) => (await server.send(line, options)).brief
const get = ({ port }, path) => http.get({ host: '127.0.0.1', port, path, agent: false }).on('error', () => {})

t.test('a stream that fails before its first bytes gets the error page, and is logged', async (t) => {
  for (const result of ['missingFile', 'destroyed', 'closed', 'clientError', 'objects', 'webObjects', 'webFails']) {
    for (const outer of ['none', 'waitsAround', 'pipes'])
      t.equal(
        await brief(`/async?result=${result}&outer=${outer}`, { headers: HTML }),
        '500 Sorry: 500',
        result + outer,
      )
  }
  await server.printed(/ENOENT.*secret\.csv.*"msg":"The request failed"/)
  await server.printed(/must yield text or bytes, but this one yielded \{ id: 1 \}/)
})

t.test('one that fails later cuts the connection, and is logged', async (t) => {
  await t.rejects(server.send('/sync?result=lateObjects'), { code: 'ECONNRESET' })
  await server.printed(/this one yielded 7.*"msg":"The request failed"/)
})

t.test('a stream that was replaced cannot fail its replacement', async (t) => {
  for (const outer of ['replacesAfter', 'replacesWithStream', 'replacesOutput'])
    t.equal(await brief(`/sync?result=missingFile&inner=waitsAfter&outer=${outer}`), '200 other', outer)
})

t.test('a generator is sent as a stream', async (t) => {
  const app = await new TestApp(t, {
    'controllers/RowsController.ts': classWith(`
      *all() { yield 'id\\n'; yield Buffer.from('7') }
      *plain() { yield 'a'; yield 'b' }
      *objects() { yield { id: 1 } }
      *fails() { throw new Error('no database') }
      *endless() { try { for (;;) yield 'row'.repeat(1000) } finally { console.log('cursor closed') } }`),
    'views/rows/plain.njk': 'not data for this template',
  }).serve('start')
  t.equal((await app.send('/rows/all')).text, 'id\n7')
  t.equal((await app.send('/rows/plain')).brief, '200 ab')
  t.equal((await app.send('HEAD /rows/endless')).brief, '200')
  t.equal((await app.send('/rows/objects')).brief, PLAIN_500)
  await app.printed(/must yield text or bytes/)
  t.equal((await app.send('/rows/fails')).brief, PLAIN_500)
  await app.printed(/no database/)
  const request = get(app, '/rows/endless')
  await once(request, 'response')
  request.destroy()
  await app.printed(/cursor closed/)
})

t.test('HEAD and a 304 do not wait for a body', async (t) => {
  for (const result of ['silent', 'events', 'endless', 'endlessResponse']) {
    t.equal(await brief(`HEAD /sync?result=${result}`), '200', result)
    t.equal(await brief(`/sync?result=${result}&outer=notModified`), '304', result)
  }
  t.equal((await server.send('HEAD /sync?result=events')).headers['content-type'], 'text/event-stream')
})

t.test('an error that cannot be shown is a plain 500', async (t) => {
  for (const query of ['result=throwsProxy', 'result=throwsBadMessage', 'result=throwsBadStatus'])
    t.equal(await brief(`/later?${query}`), PLAIN_500, query)
  t.equal(await brief('/sync?result=stream&hook=throws', { headers: HTML }), PLAIN_500)
})

t.test('a failure after the app took ctx.reply still ends the request', async (t) => {
  t.equal(await brief('/sync?result=sendsNumber', { headers: HTML }), '500 Sorry: 500')
  t.equal(await brief('/sync?result=hijacksAndThrows'), PLAIN_500)
  await t.rejects(server.send('/sync?result=writesAndThrows'), { code: 'ECONNRESET' })
  t.equal(await brief('/sync?result=sendsTwice&hook=waits'), '200 whole')
  await server.printed(/The reply was sent already/)
})

t.test('an error that cannot be logged, or a header that cannot be sent, gets the error page', async (t) => {
  for (const query of ['result=throwsGetter', 'result=text&outer=setsBadHeader', 'result=stream&outer=setsBadHeader'])
    t.equal(await brief(`/sync?${query}&hook=waits`, { headers: HTML }), '500 Sorry: 500', query)
})

const events = {
  'wayfold.config.ts': configWith(
    `{ setup: (app) => app.addHook('onSend', async (request, reply) => { await setImmediate(); reply.header('x-late', 'yes') }) }`,
    `import { setImmediate } from 'node:timers/promises'`,
  ),
  'controllers/NewsController.ts': classWith(
    `node(ctx) { ctx.header('content-type', 'text/event-stream'); return new PassThrough() }
    web() { return new Response(new ReadableStream(), { headers: { 'content-type': 'text/event-stream; charset=utf-8' } }) }`,
    `import { PassThrough } from 'node:stream'`,
  ),
}

inBothModes(t, "an event stream sends its headers at once, with the hooks' own", events, async (t, server) => {
  for (const path of ['/news/node', '/news/web']) {
    const [response] = await once(get(server, path), 'response')
    t.strictSame([response.statusCode, response.headers['x-late']], [200, 'yes'], path)
    response.destroy()
  }
})

t.test('SIGTERM waits for an action whose client has gone, before anything is closed', async (t) => {
  const app = new TestApp(t, {
    'wayfold.config.ts': configWith(`{ on: { 'app.close': () => console.log('closed') } }`),
    'routes.ts': routesWith(
      `{ routes: { '/pay': async (ctx) => {
        console.log('begun')
        await once(ctx.reply.raw, 'close')
        console.log('client gone')
        while (!fs.existsSync('go')) await setTimeout(5)
        console.log('paid')
      } } }`,
      `import fs from 'node:fs'; import { once } from 'node:events'; import { setTimeout } from 'node:timers/promises'`,
    ),
  })
  const server = await app.serve('start')
  const request = get(server, '/pay')
  await server.printed(/begun/)
  request.destroy()
  await server.printed(/client gone/)
  const stopped = server.stop()
  await until(() => server.send('/none').then(() => false, Boolean))
  fs.writeFileSync(app.path('go'), '')
  t.strictSame(await stopped, [0, null])
  t.strictSame(server.out.match(/^(paid|closed)$/gm), ['paid', 'closed'])
})

const passing = {
  'routes.ts': routesWith(
    `{ middleware: [(ctx, next) => next(values[ctx.query.pass](ctx))], routes: { '/vault': () => 'open' } }`,
    `import { HttpError } from 'wayfold'
    const values = { http: () => new HttpError(401), error: () => new Error('no'), text: () => 'no', status: () => ({ status: 403 }),
      nothing: () => null, ctx: (ctx) => ctx, user: () => ({ status: 'active' }) }`,
  ),
}

inBothModes(t, 'next(error) throws that error', passing, async (t, server) => {
  const expected = { http: 401, error: 500, text: 500, status: 500, nothing: 200, ctx: 200, user: 200 }
  for (const [pass, status] of Object.entries(expected))
    t.equal((await server.send(`/vault?pass=${pass}`)).status, status, pass)
})
