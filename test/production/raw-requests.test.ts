import fc from 'fast-check'
import t from 'tap'
import { parseUrl } from '../../conventions/router/urls/parse.js'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { configWith, routesWith } from '../support/sources.js'
import { exchange, head, RawClient } from './raw.js'

const SEED = 20_260_101
const PIECES = '/ / / a say any . .. % %2F %2e %00 %zz %C3%A9 %C3 %25 ? # & = ; * \\ : @ [ __proto__'.split(' ')
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 8 }).map((pieces) => pieces.join(''))
const starts = fc.constantFrom('/', '/', '/say/', '/any/', 'http://localhost/', 'HTTPS://a', 'ftp://a/', '*')
const targets = fc.tuple(starts, text).map((parts) => parts.join(''))

const server = await new TestApp(t, {
  'wayfold.config.ts': configWith(`{ setup(app) {
    app.addHook('preHandler', async (request, reply) => { reply.header('x-hook', request.headers['content-type'] ?? 'none') })
    app.get('/own/:id', async () => 'own')
  } }`),
  'routes.ts': routesWith(`{
    middleware: [{ after(ctx) { ctx.header('x-global', encodeURI(ctx.request.url)) } }],
    routes: {
      '/': () => 'home',
      '/say/:word': (ctx) => ctx.params.word,
      '/any/*rest': { method: '*', use: (ctx) => ({ body: ctx.body ?? null, bytes: ctx.rawBody?.length }) },
    },
  }`),
  'views/errors/error.njk': 'Sorry: {{ statusCode }}',
}).serve('start')

/** The rule, written plainly. Gives nothing for a path that must be refused. */
function plainSegments(url) {
  const parts = url.split(/[?#]/)[0].split('/').slice(1)
  if (parts.at(-1) === '') parts.pop()
  try {
    const segments = parts.map(decodeURIComponent)
    return segments.some((one) => one === '.' || one === '..' || one.includes('\0')) ? undefined : segments
  } catch {
    return undefined
  }
}

t.test('the URL parser agrees with a plain one, for paths and absolute targets', async (t) => {
  const agrees = fc.property(text, fc.constantFrom('', 'http://host:80'), (rest, origin) => {
    const target = parseUrl(`${origin}/${rest}`)
    return JSON.stringify(target.segments) === JSON.stringify(plainSegments(`/${rest}`))
  })
  t.doesNotThrow(() => fc.assert(agrees, { seed: SEED, numRuns: 5000 }))
})

t.test('the URL parser gives a target or a reason for any text', async (t) => {
  const answers = fc.property(fc.oneof(targets, fc.string({ unit: 'binary' })), (url) => {
    const target = parseUrl(url)
    return typeof target === 'string' || Array.isArray(target.segments)
  })
  t.doesNotThrow(() => fc.assert(answers, { seed: SEED, numRuns: 5000 }))
})

t.test('what Fastify would answer by itself gets the error page, the hooks and the global middleware', async (t) => {
  const requests = [
    [400, 'GET /say/%zz'],
    [400, 'POST /say/%C3'],
    [400, 'PROPFIND /%'],
    [400, 'GET /own/%zz'],
    [400, 'GET ftp://host/say/a'],
    [400, 'GET http://host/say/a#b'],
    [400, 'GET *'],
    [404, 'GET //say/a'],
    [404, 'GET /__wayfold/bad-url'],
    [404, 'POST /nowhere', 'not a type'],
    [405, 'PROPFIND /say/a'],
    [405, 'POST /say/a', 'application/json'],
  ]
  for (const [status, line, type] of requests) {
    const answer = await server.send(line, { headers: { ...HTML, ...(type && { 'content-type': type }) } })
    const { 'x-global': url, 'x-hook': seenType } = answer.headers
    const wanted = [`${status} Sorry: ${status}`, encodeURI(line.split(' ')[1]), type ?? 'none']
    t.strictSame([answer.brief, url, seenType], wanted, line)
  }
})

t.test('an absolute target is matched by its path', async (t) => {
  t.equal((await server.send('http://other.example/say/a%2Fb?c')).brief, '200 a/b')
  t.equal((await server.send('http://other.example')).brief, '200 home')
})

t.test('OPTIONS * is answered as for the root', async (t) => {
  hasFields(t, await server.send('OPTIONS *'), { status: 204, headers: { allow: /GET/, 'x-global': '*' } })
})

t.test('an unknown type is left as bytes, and one that is no type is refused', async (t) => {
  const post = (type) => server.send('POST /any', { headers: { ...HTML, 'content-type': type }, body: 'abc' })
  t.strictSame((await post('application/x-unheard')).json, { body: null, bytes: 3 })
  hasFields(t, await post('nonsense'), { brief: '415 Sorry: 415', headers: { 'x-global': '/any' } })
})

const BODIES = ['', '{"a":1}', '{"a"', '{"__proto__":1}', 'a=%zz&=', '\xff\x00', '--x\r\n', '--x\r\n\r\n\r\n--x--']
const TYPES = [
  ...['application/json', 'application/x-www-form-urlencoded', 'multipart/form-data', 'a/b', ';', ''],
  ...['multipart/form-data; boundary=x', 'text/plain; charset=nope', 'text/html; charset=utf-16le'],
]
const requests = fc.record({
  verb: fc.constantFrom('GET', 'HEAD', 'POST', 'POST', 'POST', 'PUT', 'DELETE', 'OPTIONS', 'TRACE', 'PURGE'),
  target: fc.oneof(targets, fc.constant('/any')),
  type: fc.constantFrom(...TYPES),
  host: fc.constantFrom('localhost', 'a.localhost', '[::1]:80', '%', ''),
  body: fc.constantFrom(...BODIES),
})
const headersOf = ({ type, host, body }) => ({ host, 'content-type': type, 'content-length': body.length })

t.test('no request gets a 500, and all that Node can read get the global middleware', async (t) => {
  const faults = []
  for (const request of fc.sample(requests, { seed: SEED, numRuns: 600 })) {
    const line = `${request.verb} ${request.target}`
    const { status, received } = await exchange(server.port, line, headersOf(request), request.body)
    const isOurs = received.includes('x-global:') || received.includes('"message":"Client Error"')
    if (!(status < 500) || !isOurs) faults.push({ ...request, received })
  }
  t.strictSame(faults.slice(0, 5), [])
})

t.test('requests that are broken off anywhere leave the server well', async (t) => {
  const cuts = fc.tuple(requests, fc.nat(12), fc.constantFrom('end', 'destroy', 'resetAndDestroy'))
  for (const [request, missing, way] of fc.sample(cuts, { seed: SEED, numRuns: 200 })) {
    const whole = head(`${request.verb} ${request.target}`, headersOf(request)) + request.body
    const { socket, closed } = await RawClient.open(server.port)
    socket.write(whole.slice(0, whole.length - missing), 'latin1', () => socket[way]())
    await closed
  }
  t.equal((await server.send('/')).brief, '200 home')
  t.notMatch(server.output, /"level":[56]0/, 'and nothing is logged as an error')
})
