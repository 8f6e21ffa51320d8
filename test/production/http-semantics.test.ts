// What RFC 9110 asks of a response.
import { utimesSync } from 'node:fs'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'

const MODIFIED = 'Sun, 01 Mar 2020 12:00:00 GMT'
const [EARLIER, LATER] = ['Sat, 29 Feb 2020 12:00:00 GMT', 'Mon, 02 Mar 2020 12:00:00 GMT']

const app = new TestApp(t, {
  'public/digits.txt': '0123456789',
  'public/empty.txt': '',
  'public/future.txt': 'soon',
  'routes.ts': `const file = (ctx) => ctx.file('public', 'digits.txt')
    export default { routes: {
      '/tagged': (ctx) => { ctx.header('etag', '"v,1"'); ctx.header('last-modified', '${LATER}'); ctx.header('cache-control', 'max-age=60'); return file(ctx) },
      '/export': { method: 'POST', use: file },
      '/gone': (ctx) => { ctx.status(410); return file(ctx) },
      '/reset': (ctx) => { ctx.status(205); return 'text' },
      '/varied': (ctx) => { ctx.header('vary', 'origin'); ctx.header('content-range', 'bytes 0-1/2'); throw new Error('x') },
      '/proxied': () => new Response('hi', { headers: { connection: 'X-Hop', 'x-hop': '1', te: 'trailers', 'x-kept': '1' } }),
    } }`,
})
utimesSync(app.path('public/digits.txt'), new Date(MODIFIED), new Date(MODIFIED))
utimesSync(app.path('public/future.txt'), new Date('2100-01-01'), new Date('2100-01-01'))
const server = await app.serve('start', { env: { TZ: 'Asia/Tokyo' } })
const { etag: weak } = (await server.send('/digits.txt')).headers

async function expect(t, line, cases) {
  for (const [headers, wanted] of cases) {
    const { status, text } = await server.send(line, { headers })
    t.equal(
      status < 300 || status === 410 ? `${status} ${text}`.trim() : String(status),
      wanted,
      JSON.stringify(headers),
    )
  }
}

const WHOLE = '200 0123456789'

t.test('conditions', (t) =>
  expect(t, '/digits.txt', [
    [{ 'if-none-match': weak }, '304'],
    [{ 'if-none-match': `"other", ${weak.slice(2)}`, 'cache-control': 'no-cache' }, '304'],
    [{ 'if-none-match': '*' }, '304'],
    [{ 'if-none-match': '"other"', 'if-modified-since': LATER }, WHOLE],
    [{ 'if-modified-since': MODIFIED }, '304'],
    [{ 'if-modified-since': 'Sunday, 01-Mar-20 12:00:00 GMT' }, '304'],
    [{ 'if-modified-since': 'Sun Mar  1 12:00:00 2020' }, '304'],
    [{ 'if-modified-since': EARLIER }, WHOLE],
    [{ 'if-modified-since': '2099' }, WHOLE],
    [{ 'if-match': weak }, '412'],
    [{ 'if-match': '*', 'if-unmodified-since': EARLIER }, WHOLE],
    [{ 'if-unmodified-since': EARLIER, 'if-none-match': weak }, '412'],
    [{ 'if-unmodified-since': MODIFIED }, WHOLE],
  ]),
)

t.test('ranges', async (t) => {
  await expect(t, '/digits.txt', [
    [{ range: 'bytes=2-4' }, '206 234'],
    [{ range: 'Bytes=8-99' }, '206 89'],
    [{ range: 'bytes=-3' }, '206 789'],
    [{ range: 'bytes=-99' }, '206 0123456789'],
    [{ range: 'bytes=50-60, 0-1' }, '206 01'],
    [{ range: 'bytes=0-1, 5-6' }, WHOLE],
    [{ range: 'bytes=10-' }, '416'],
    [{ range: 'bytes=-0' }, '416'],
    [{ range: 'bytes=4-2' }, WHOLE],
    [{ range: 'lines=1-2' }, WHOLE],
    [{ range: 'bytes=0-1', 'if-range': MODIFIED }, '206 01'],
    [{ range: 'bytes=0-1', 'if-range': LATER }, WHOLE],
    [{ range: 'bytes=0-1', 'if-range': weak }, WHOLE],
    [{ range: 'bytes=99-', 'if-none-match': weak }, '304'],
  ])
  await expect(t, '/empty.txt', [[{ range: 'bytes=0-' }, '200']])
  const head = await server.send('HEAD /digits.txt', { headers: { range: 'bytes=0-1' } })
  t.strictSame([head.status, head.headers['content-length']], [200, '10'], 'only GET has ranges')
  const { headers } = await server.send('/tagged', { headers: { range: 'bytes=10-' } })
  t.strictSame([headers['content-range'], headers['cache-control']], ['bytes */10', undefined])
})

t.test("the app's own validators are sent, and asked", async (t) => {
  await expect(t, '/tagged', [
    [{ 'if-none-match': weak }, WHOLE],
    [{ 'if-modified-since': MODIFIED }, WHOLE],
    [{ 'if-match': '"v0", "v,1"' }, WHOLE],
    [{ 'if-match': '"v0"' }, '412'],
    [{ range: 'bytes=0-1', 'if-range': '"v,1"' }, '206 01'],
  ])
  const { status, headers } = await server.send('/tagged', { headers: { 'if-none-match': 'W/"v,1"' } })
  t.strictSame(
    [status, headers.etag, headers['cache-control'], headers['content-type']],
    [304, '"v,1"', 'max-age=60', undefined],
  )
  const future = (await server.send('/future.txt')).headers['last-modified']
  t.ok(Date.parse(future) <= Date.now(), 'no file was modified in the future')
})

t.test('neither applies after another verb, or to another status', async (t) => {
  const sent = [
    { 'if-none-match': '*' },
    { 'if-match': '"v0"' },
    { 'if-unmodified-since': EARLIER },
    { range: 'bytes=0-1' },
  ]
  await expect(
    t,
    'POST /export',
    sent.map((headers) => [headers, WHOLE]),
  )
  await expect(
    t,
    '/gone',
    sent.map((headers) => [headers, '410 0123456789']),
  )
})

t.test('an error is chosen by Accept, and says so', async (t) => {
  for (const [accept, type] of [
    ['*/*', 'application/json'],
    ['text/html;q=0.5, application/json', 'application/json'],
    ['text/html;q=0', 'application/json'],
    ['application/json;q=0.5, TEXT/HTML', 'text/html'],
    ['text/html,application/xhtml+xml,*/*;q=0.8', 'text/html'],
  ]) {
    const { headers } = await server.send('/absent', { headers: { accept } })
    contains(t, headers['content-type'], type, accept)
    t.equal(headers.vary, 'accept')
  }
  const { headers } = await server.send('/varied')
  t.strictSame([headers.vary, headers['content-range']], ['origin, accept', undefined])
})

t.test("a 205 has no content, and a Response's connection headers are not passed on", async (t) => {
  const reset = await server.send('/reset')
  t.strictSame([reset.brief, reset.headers['content-length']], ['205', '0'])
  const { headers } = await server.send('/proxied')
  t.strictSame([headers['x-hop'], headers.te, headers['x-kept']], [undefined, undefined, '1'])
})

t.test('a 415 for a content coding names those that would do', async (t) => {
  const { status, headers } = await server.send('POST /export', { json: {}, headers: { 'content-encoding': 'lzma' } })
  t.equal(status, 415)
  contains(t, headers['accept-encoding'], /^gzip, /)
})
