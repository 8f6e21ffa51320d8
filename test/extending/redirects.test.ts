import fc from 'fast-check'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { configWith, routesWith } from '../support/sources.js'

// A route's pattern, its redirect, a request, and the Location or else the status that it gets.
const CASES = [
  ['/:id', '/new/:id', '/a%2Fb%20c', '/new/a%2Fb%20c'],
  ['/{id:[0-9]{2}}', '/new/{id:[0-9]{2}}', '/42', '/new/42'],
  ['/:größe', '/new/:größe/{größe}', '/9', '/new/9/9'],
  ['/*rest', '/new/*rest', '/a/b%2Fc', '/new/a/b%2Fc'],
  ['/*rest', '/new/*rest', '', '/new'],
  ['/*rest', '/*rest', '', '/'],
  ['/:id?', '/new/:id?/edit', '', '/new/edit'],
  ['/:id?', '/new/{id}?/edit', '/1', '/new/1/edit'],
  ['/:name.:type?', '/new/:name.:type?', '/a', '/new/a'],
  ['[/:year[/:month]]', '/log[/:year[/m/:month]]?from=old', '/1999', '/log/1999?from=old'],
  ['/:id', '/new/:id?tab=1#{id}', '/a%26b', '/new/a%26b?tab=1#a%26b'],
  ['', '/new', '?a=1', '/new'],
  ['', '/new?{url.query}', '?a=1&b=%20', '/new?a=1&b=%20'],
  ['', '/new?x=1&{url.query}#top', '', '/new?x=1#top'],
  ['', '/new?was={url.query}', '?a=1&b', '/new?was=a%3D1%26b'],
  ['', '/new?q={query.f[q]}', '?f[q]=a&f[q]=b', '/new?q=a'],
  ['', '?page=1', '', '?page=1'],
  ['', '/wiki/Help\\:Café', '', '/wiki/Help:Caf%C3%A9'],
  ['', '/{query.a}/example.org', '', '/example.org'],
  ['', '{query.to}', '?to=https://example.org', 'https%3A%2F%2Fexample.org'],
  ['', '/files/{query.a}/x', '?a=..', 400],
  ['/:id', 'https://example.org:8443/:id', '/1', 'https://example.org:8443/1'],
  ['/:id', 'http://[2001:db8:0:1:a:b:c:d]/:id', '/1', 'http://[2001:db8:0:1:a:b:c:d]/1'],
  ['/:id', '//example.org[:id]', '/.example.net', '//example.org/.example.net'],
  ['', '{url.scheme}://example.org', '', 'http://example.org'],
  ['/:id', 'mailto:desk@example.org?subject={id}', '/a%20b', 'mailto:desk@example.org?subject=a%20b'],
  ['/:to', 'https://:to/', '/example.org', 400],
  ['/:to', 'https://example.org{to}', '/.example.net', 400],
  ['/:to', 'https:{to}', '/example.org', 400],
  ['/:team', 'https://:team.example.com/', '/red', 'https://red.example.com/'],
]

const LOCAL = [
  '/{query.a}',
  '/{query.a}/{query.b}',
  '{query.a}{query.b}',
  '{query.a}/{query.b}',
  '{query.a}:{query.b}',
  '{query.a}://{query.b}',
  '[/{query.a}][/{query.b}]/x',
  '/*rest',
  '{url.path}',
  '/{url.path}?{url.query}#{query.a}',
]
const WRITTEN_OUT = ['https://example.org{url.path}', 'https://example.org[{query.a}]', '//example.org/*rest']

const routes = {
  '/post': { method: ['GET', 'POST'], redirect: '/new' },
  '/moved': { redirect: '/new', status: 301 },
  '/copy/*rest': {
    status: 204,
    headers: { 'x-copy': '{query.a}{rest}', refresh: '0; url=/{query.a}/{query.b}', 'set-cookie': 'raw={query.a}' },
    cookies: { copy: '{query.b}' },
  },
}
for (const [index, [pattern, redirect]] of CASES.entries()) routes[`/case${index}${pattern}`] = { redirect }
for (const [index, redirect] of [...LOCAL, ...WRITTEN_OUT].entries()) routes[`/any${index}/*rest`] = { redirect }
const middleware = [{ when: { query: { all: true } }, redirect: '{url.path}' }]
const blocks = [{ subdomain: ':team', routes: { '/': { status: 204 } } }]

const server = await new TestApp(t, {
  'wayfold.config.ts': configWith(`{ url: 'https://example.com' }`),
  'routes.ts': routesWith(JSON.stringify({ middleware, routes, blocks })),
}).serve('start')

t.test('a redirect is a pattern, filled from the request', async (t) => {
  for (const [index, [, redirect, request, wanted]] of CASES.entries()) {
    const { status, headers } = await server.send(`/case${index}${request}`)
    t.equal(headers.location ?? status, wanted, `${redirect} for '${request}'`)
  }
})

t.test('its status is 302 for GET and 303 otherwise, unless one is given', async (t) => {
  t.equal((await server.send('/post')).status, 302)
  t.equal((await server.send('HEAD /post')).status, 302)
  t.equal((await server.send('POST /post')).status, 303)
  t.equal((await server.send('/moved')).status, 301)
})

const fragments = ['/', '//', '\\', '.', '..', ':', '@', '?', '#', '%2f', '%', '\t', '\r\n', ' ', ';', ',', '"', '。']
const words = ['example.net', 'https', 'https://', 'javascript', 'x-added: 1', '{query.b}', '$&', '[', ']']
const text = fc
  .array(
    fc.oneof(
      { weight: 6, arbitrary: fc.constantFrom(...fragments, ...words) },
      fc.string({ unit: 'grapheme', maxLength: 2 }),
    ),
    { maxLength: 4 },
  )
  .map((parts) => encodeURIComponent(parts.join('')))
const request = fc
  .tuple(fc.array(text, { maxLength: 2 }), text, text)
  .map(([rest, a, b]) => `${['', ...rest].join('/')}?a=${a}&b=${b}`)
const always = (t, property) => t.resolves(fc.assert(property, { seed: 6, numRuns: 400 }))
const originOf = (location) => new URL(location, 'https://example.com/here/').origin

t.test('no value takes a redirect to another site', async (t) => {
  const prefixes = [...LOCAL, ...WRITTEN_OUT].map((_, index) => `/any${index}`)
  let redirected = 0
  const property = fc.asyncProperty(fc.nat(prefixes.length - 1), request, async (index, rest) => {
    const { status, headers } = await server.send(prefixes[index] + rest)
    if (status !== 302) return [308, 400, 404].includes(status)
    redirected++
    return originOf(headers.location) === (index < LOCAL.length ? 'https://example.com' : 'https://example.org')
  })
  await always(t, property)
  t.ok(redirected > 150, 'and most requests were redirected')
  t.equal((await server.send('//example.net?all=1')).headers.location, '/example.net')
})

t.test('no value adds a header, a cookie or an attribute', async (t) => {
  const namesOf = ({ headers }) => Object.keys(headers).sort().join()
  const usual = namesOf(await server.send('/copy/a?a=a&b=b'))
  let answered = 0
  const property = fc.asyncProperty(request, async (rest) => {
    const answer = await server.send(`/copy${rest}`)
    if (answer.status !== 204) return [308, 400, 404].includes(answer.status)
    answered++
    const { refresh, 'set-cookie': cookies } = answer.headers
    return (
      namesOf(answer) === usual &&
      /^raw=[^;]*\ncopy=[^;]*; Path=\/; HttpOnly; SameSite=Lax$/.test(cookies.join('\n')) &&
      originOf(refresh.slice('0; url='.length)) === 'https://example.com'
    )
  })
  await always(t, property)
  t.ok(answered > 150, 'and most requests were answered')
})
