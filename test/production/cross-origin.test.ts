import t from 'tap'
import { TestApp } from '../support/app.js'
import { configWith, routesWith } from '../support/sources.js'

const FORM = 'application/x-www-form-urlencoded'
const FOREIGN = 'https://other.example'

const app = new TestApp(t, {
  '.env': 'APP_URL=https://shop.example:8443',
  'wayfold.config.ts': configWith(`{
    trustedOrigins: ['https://Partner.example/'],
    setup(app) { app.post('/passed-on', (request, reply) => reply.callNotFound()) },
  }`),
  'routes.ts': routesWith(`{ routes: {
    '/save': { subdomain: '*', method: ['GET', 'POST', 'PUT', 'DELETE'], use: () => 'saved' },
    '/passed-on': { method: 'POST', use: () => 'saved' },
  } }`),
})
const server = await app.serve('start')

async function statusOf(headers, line = 'POST /save') {
  const all = Object.entries({ host: 'site.example', 'content-type': FORM, ...headers })
  return (await server.send(line, { headers: Object.fromEntries(all.filter(([, value]) => value)) })).status
}

t.test('Sec-Fetch-Site decides where it is sent', async (t) => {
  const statuses = { 'same-origin': 200, none: 200, 'same-site': 403, 'cross-site': 403, unheard: 403 }
  for (const [site, status] of Object.entries(statuses)) {
    t.equal(await statusOf({ 'sec-fetch-site': site }), status, site)
  }
  t.equal(await statusOf({ 'sec-fetch-site': 'same-origin', origin: FOREIGN }), 200)
  t.equal(await statusOf({ 'sec-fetch-site': 'cross-site', origin: 'http://site.example' }), 403)
})

t.test('else Origin is compared with the host', async (t) => {
  t.equal(await statusOf({ origin: 'http://site.example' }), 200)
  t.equal(await statusOf({ origin: 'https://site.example', host: 'Site.Example:443' }), 200)
  const others = ['http://site.example:81', 'http://a.site.example', 'http://site.example.org', 'null', 'file://', '%']
  for (const origin of others) t.equal(await statusOf({ origin }), 403, origin)
})

t.test('a POST with neither header passes', async (t) => {
  t.equal(await statusOf({}), 200)
})

t.test('behind a proxy that changes the host, APP_URL is the own origin', async (t) => {
  const origin = 'https://shop.example:8443'
  t.equal(await statusOf({ origin, host: 'backend:3000' }), 200)
  t.equal(await statusOf({ origin, host: 'shop.example' }), 200, 'also if it only drops the port')
  t.equal(await statusOf({ origin, host: 'admin.shop.example:8443' }), 403, 'but not for a subdomain')
})

t.test('a trusted origin passes, and only that one', async (t) => {
  t.equal(await statusOf({ origin: 'https://partner.example', 'sec-fetch-site': 'cross-site' }), 200)
  t.equal(await statusOf({ origin: 'http://partner.example' }), 403)
})

t.test('every type that needs no preflight is checked', async (t) => {
  const types = ['', 'TEXT/Plain; charset=utf-8', 'multipart/form-data; boundary=x', 'application/json; a="b,c"']
  for (const type of types) t.equal(await statusOf({ origin: FOREIGN, 'content-type': type }), 403, type)
})

t.test('what a browser would ask leave for first is left to CORS', async (t) => {
  t.equal(await statusOf({ origin: FOREIGN, 'content-type': 'application/json' }), 200)
  t.equal(await statusOf({ origin: FOREIGN }, 'PUT /save'), 200)
  t.equal(await statusOf({ origin: FOREIGN }, 'GET /save'), 200)
})

t.test('there is no way round it', async (t) => {
  t.equal(await statusOf({ origin: FOREIGN }, 'POST /save?_method=DELETE'), 403)
  t.equal(await statusOf({ origin: FOREIGN, 'x-forwarded-host': 'other.example' }), 403)
  t.equal(await statusOf({ origin: FOREIGN, 'content-type': '' }, 'POST /passed-on'), 403)
})

t.test('credentials that only a script can set pass, unless a cookie or a form comes with them', async (t) => {
  const foreign = { origin: FOREIGN, 'sec-fetch-site': 'cross-site' }
  for (const authorization of ['Bearer abc', 'token abc', 'AWS4-HMAC-SHA256 Credential=a'])
    t.equal(await statusOf({ ...foreign, authorization, 'sec-fetch-mode': 'cors' }), 200, authorization)
  for (const authorization of ['Basic YTpi', 'DIGEST username="a"', 'NTLM abc', 'Negotiate abc', 'Bearer', 'abc'])
    t.equal(await statusOf({ ...foreign, authorization }), 403, authorization)
  for (const sign of [
    { cookie: 'proxy=1' },
    { 'sec-fetch-mode': 'navigate' },
    { 'sec-fetch-mode': 'no-cors' },
    { 'upgrade-insecure-requests': '1' },
  ])
    t.equal(await statusOf({ ...foreign, authorization: 'Bearer abc', ...sign }), 403, Object.keys(sign)[0])
})
