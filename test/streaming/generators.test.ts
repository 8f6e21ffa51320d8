import { once } from 'node:events'
import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { AUTH, openStream, request, SIGNED_IN } from './support.js'

const head = `import { once } from 'node:events'; import { HttpError } from 'wayfold'; import { word } from '../lib/word'
  const seen = { began: 0, closed: 0, made: 0, aborted: 0 }`
const files = {
  ...AUTH,
  'lib/word.ts': `export const word = 'one'`,
  'views/partials/row.njk': '<li>{{ text }}</li>\n<hr>',
  'routes.ts': routesWith(`{ routes: { '/ticks': async function* () { yield 1; yield 2 } } }`),
  'controllers/KettleController.ts': classWith(
    `static middleware = [{ use: 'auth', only: ['locked'] }, { after: (ctx) => ctx.header('x-after', 'ran') }]
    index() { return seen }
    async *locked() { yield 'in' }
    async *all(ctx) {
      yield 'a\\n\\ndata: forged\\revent: forged'
      yield { big: 1n }
      yield ctx.view('partials/row', { text: '<' })
      yield ctx.event({ name: 'x\\ndata: forged', id: '7\\r\\0', retry: 500, data: ctx.view('partials/row', { text: 'b' }) })
      yield ctx.event({ name: 'ping' })
      yield ctx.event({ id: 8 })
      yield ' spaced'
    }
    async *gone() { throw new HttpError(404) }
    async *moved(ctx) { return ctx.redirect('/kettle') }
    async *none() {}
    async *wrong(ctx) { yield ctx.redirect('/') }
    async *misspelt(ctx) { yield ctx.event({ date: 1 }) }
    async *breaks() { yield 'first'; throw new Error('boiled dry') }
    async *csv(ctx) { ctx.header('content-type', 'text/csv'); ctx.status(201); yield 'a,b\\n'; yield; yield Buffer.from('1,2\\n') }
    async *lines(ctx) { ctx.header('content-type', 'application/x-ndjson'); yield { a: 1 }; yield [2] }
    async *waits(ctx) { try { yield; await once(process, 'never', { signal: ctx.signal }) } finally { seen.closed++ } }
    async *slow(ctx) { seen.began++; try { await once(ctx.signal, 'abort'); yield 'late' } finally { seen.closed++ } }
    async *stuck(ctx) { if (ctx.query.csv) ctx.header('content-type', 'text/csv'); yield word; await new Promise(() => {}) }
    async *flood() { try { for (;;) { seen.made++; yield 'x'.repeat(10_000) } } finally { seen.closed++ } }
    async plain(ctx) { seen.began++; await once(ctx.signal, 'abort'); seen.aborted++ }
    quick(ctx) { ctx.signal.onabort = () => seen.aborted++ }`,
    head,
  ),
}
const seen = async (server) => (await server.send('/kettle')).json
const counts = (server, name, count) => until(async () => (await seen(server))[name] === count)

inBothModes(t, 'an async generator is an event stream', files, async (t, server) => {
  const all = await server.send('/kettle/all')
  hasFields(t, all.headers, {
    'content-type': 'text/event-stream; charset=utf-8',
    'cache-control': 'no-cache, no-transform',
    'x-after': 'ran',
  })
  t.strictSame(all.text.split('\n\n'), [
    'data: a\ndata: \ndata: data: forged\ndata: event: forged',
    'data: {"big":"1"}',
    'data: <li>&lt;</li>\ndata: <hr>',
    'event: x%0Adata: forged\nid: 7%0D%00\nretry: 500\ndata: <li>b</li>\ndata: <hr>',
    'event: ping\ndata: ',
    'id: 8',
    'data:  spaced',
    '',
  ])
  t.equal((await server.send('/ticks')).text, 'data: 1\n\ndata: 2\n\n', 'a route function too')
  t.equal((await server.send('/kettle/locked')).status, 401)
  t.equal((await server.send('/kettle/locked', { headers: SIGNED_IN })).text, 'data: in\n\n')

  await t.test('before the first yield, the response is an ordinary one', async (t) => {
    hasFields(t, await server.send('/kettle/gone'), { status: 404, headers: { 'content-type': /json/ } })
    hasFields(t, await server.send('/kettle/moved'), { status: 302, headers: { location: '/kettle' } })
    t.equal((await server.send('/kettle/none')).brief, '204')
    await failsWith(t, server, '/kettle/wrong', /cannot yield RedirectResult/)
    await failsWith(t, server, '/kettle/misspelt', /has no field ..?date/)
  })

  await t.test('an error after it cuts the connection, and is logged', async (t) => {
    const response = await openStream(server, '/kettle/breaks')
    t.strictSame([await response.outcome, response.statusCode, response.text], ['cut', 200, 'data: first\n\n'])
    await server.printed(/boiled dry/)
  })

  await t.test('with another content type, the yields are plain chunks', async (t) => {
    hasFields(t, await server.send('/kettle/csv'), {
      status: 201,
      text: 'a,b\n1,2\n',
      headers: { 'content-type': 'text/csv' },
    })
    t.equal((await server.send('/kettle/lines')).text, '{"a":1}\n[2]\n')
  })

  await t.test('ctx.signal aborts when the client leaves, and finally runs', async (t) => {
    ;(await openStream(server, '/kettle/waits')).destroy()
    await counts(server, 'closed', 1)
    t.equal((await server.send('HEAD /kettle/waits')).brief, '200')
    await counts(server, 'closed', 2)
    t.notMatch(server.output, /prematurely/, 'leaving is not logged')
    await server.send('/kettle/quick')
    for (const [index, path] of ['/kettle/slow', '/kettle/plain'].entries()) {
      const leaving = request(server, path).end()
      await counts(server, 'began', index + 1)
      leaving.destroy()
    }
    await counts(server, 'aborted', 1)
    hasFields(t, await seen(server), { closed: 3, aborted: 1 })
    t.notMatch(server.output, /AbortError/)
  })

  await t.test('a client that does not read holds the generator up', async (t) => {
    const [response] = await once(request(server, '/kettle/flood').end(), 'response')
    let last
    const made = await until(async () => last === (last = (await seen(server)).made) && last)
    t.ok(made < 5000, `it stopped after ${made} events of 10 kB`)
    response.destroy()
    await counts(server, 'closed', 4)
  })
})

t.test('a quiet stream gets a comment now and then', async (t) => {
  const fast = configWith(
    `{}`,
    `const { setInterval } = globalThis; globalThis.setInterval = (run, ms) => setInterval(run, ms === 15000 ? 5 : ms)`,
  )
  const server = await new TestApp(t, { ...files, 'wayfold.config.ts': fast }).serve('start')
  const response = await openStream(server, '/kettle/stuck')
  await until(() => response.text.length > 20)
  t.match(response.text, /^data: one\n\n(:\n\n){3,}$/)
})

t.test('open streams do not hold up SIGTERM', async (t) => {
  const server = await new TestApp(t, files).serve('start')
  const waiting = openStream(server, '/kettle/slow', { accept: 'text/event-stream' })
  await counts(server, 'began', 1)
  const open = [await openStream(server, '/kettle/stuck'), await openStream(server, '/kettle/stuck?csv=1')]
  t.strictSame(await server.stop(), [0, null])
  t.notMatch(server.output, /Ending the requests|"level":50/)
  open.push(await waiting)
  t.strictSame(await Promise.all(open.map(({ outcome }) => outcome)), ['ended', 'cut', 'ended'])
  t.equal(open[2].statusCode, 200, 'so that a browser reconnects')
})

t.test('a stream ends when its code is swapped, and not for other saves', async (t) => {
  const app = new TestApp(t, { ...files, 'controllers/OtherController.ts': classWith(`index() { return 'old' }`) })
  const server = await app.serve('dev')
  const response = await openStream(server, '/kettle/stuck')
  app.write({ 'controllers/OtherController.ts': classWith(`index() { return 'new' }`) })
  await server.settles('/other', '200 new')
  t.equal(response.complete, false)
  app.write({ 'lib/word.ts': `export const word = 'two'` })
  t.equal(await response.outcome, 'ended')
  const again = await openStream(server, '/kettle/stuck')
  t.equal(await until(() => again.text), 'data: two\n\n')
})

t.test("the app's own ctx.signal, ctx.event and converter win", async (t) => {
  const server = await new TestApp(t, {
    'wayfold.config.ts': configWith(
      `{ results: [(value, ctx) => (value.next ? ctx.text(ctx.signal + ctx.event) : undefined)] }`,
    ),
    'routes.ts': routesWith(`{ middleware: [{ before(ctx) { ctx.signal = 'red '; ctx.event = 'party' } }],
      routes: { '/': async function* () { yield 1 } } }`),
  }).serve('start')
  t.equal((await server.send('/')).brief, '200 red party')
})

t.test('routes, explain and OpenAPI show what streams', async (t) => {
  const app = new TestApp(t, {
    'controllers/LiveController.ts': classWith(
      `async *news() { yield 1 }
      async *csv(ctx) { ctx.header('content-type', 'text/csv'); yield '' }
      chat(room: number, socket: WebSocket) {}
      put(body: Readable) {}`,
      `import type { Readable } from 'node:stream'; import type { WebSocket } from 'wayfold'`,
    ),
  })
  const listed = JSON.parse((await app.run(['routes', '--json'])).out).map(({ path, stream }) => `${path} ${stream}`)
  t.strictSame(listed, ['/live upload', '/live/chat/:room websocket', '/live/csv events', '/live/news events'])
  t.match((await app.run(['explain', '/live/chat/1'])).out, /stream +websocket/)
  const { paths } = JSON.parse((await app.run(['openapi'])).out)
  const typesOf = ({ content }) => Object.keys(content)
  t.strictSame(typesOf(paths['/live/news'].get.responses[200]), ['text/event-stream'])
  t.strictSame(typesOf(paths['/live/csv'].get.responses[200]), ['text/csv'])
  t.strictSame(Object.keys(paths['/live/chat/{room}'].get.responses), ['101', '426'])
  t.strictSame(typesOf(paths['/live'].put.requestBody), ['application/octet-stream'])
})
