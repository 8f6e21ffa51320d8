import t from 'tap'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { failsWith, failure } from '../support/failures.js'
import { classWith, routesWith } from '../support/sources.js'
import { expectAnswers, testRules } from './expect.js'

const failing = classWith(
  `
  get(status: number, ctx) { throw new HttpError(status, ctx.query.message) }
  async crash() { await null; throw new Error('SECRET') }
  text() { throw 'SECRET' }
  nothing() { throw undefined }
  foreign() { throw Object.assign(new Error('SECRET'), { statusCode: 401 }) }
  template() { return { boom() { throw new Error('SECRET') } } }
  late(ctx) {
    for (const [name, value] of Object.entries(ctx.query)) ctx.header(name, value)
    throw new HttpError(503)
  }
`,
  `import { HttpError } from 'wayfold'`,
)

const files = {
  'routes.ts': routesWith(`{ blocks: [{ prefix: '/shop', dir: 'shop' }] }`),
  'controllers/FailController.ts': failing,
  'views/fail/template.njk': '{{ boom() }}',
  'views/errors/403.njk': 'site 403: {{ message }}',
  'views/errors/404.njk': 'site 404 for {{ query.q }}',
  'views/errors/409.njk': '{{ missing() }}',
  'shop/controllers/FailController.ts': failing,
  'shop/views/errors/404.njk': 'shop 404',
  'shop/views/errors/error.njk': 'shop {{ statusCode }} {{ error }}: {{ message }}',
}

const asBrowser = (table) => (t, server) => expectAnswers(t, server, table, { headers: HTML })
const CRASHES = ['crash', 'text', 'foreign', 'template']

testRules(t, files, {
  'an HttpError sets the status, and is JSON by default': {
    '/fail/403?message=No': '403 {"statusCode":403,"error":"Forbidden","message":"No"}',
    '/fail/410': '410 {"statusCode":410,"error":"Gone","message":"Gone"}',
    '/fail/503?message=Soon': '503 {"statusCode":503,"error":"Service Unavailable","message":"Soon"}',
    '/fail/302': failure(/An HttpError needs a status from 400 to 599, not 302/),
  },
  "a browser gets the nearest block's page for the status": asBrowser({
    '/fail/403?message=%3Cb%3E': '403 site 403: &lt;b&gt;',
    '/nowhere?q=owls': '404 site 404 for owls',
    '/shop/fail/404': '404 shop 404',
    '/shop/nowhere': '404 shop 404',
    '/shop/fail/403?message=No': '403 site 403: No',
  }),
  'else the general error page': asBrowser({ '/shop/fail/410?message=Sold': '410 shop 410 Gone: Sold' }),
  'else a plain page': asBrowser({ '/fail/410?message=%3Cb%3E': /^410 <!doctype.*<h1>410 Gone<\/h1><p>&lt;b&gt;</ }),
  'only an Accept that names text/html gets a page': async (t, server) => {
    const typeFor = async (accept) => (await server.send('/fail/403', { headers: { accept } })).headers['content-type']
    for (const accept of ['application/json, TEXT/HTML', 'text/html,*/*;q=0.8']) {
      t.match(await typeFor(accept), /^text\/html/, accept)
    }
    for (const accept of ['*/*', 'text/*', 'text/htmlx', 'text/html;q=0', 'text/html;level=1; q=0.0']) {
      t.match(await typeFor(accept), /^application\/json/, accept)
    }
  },
  'a broken error page keeps the status': asBrowser({ '/fail/409': 409 }),
  'any other error is a 500, which only dev explains': async (t, server) => {
    await failsWith(t, server, '/fail/nothing', server.mode === 'dev' ? /undefined/ : /"route":"fail\.nothing"/)
    for (const name of CRASHES) {
      for (const headers of [{}, HTML]) {
        const { text } = await failsWith(t, server, `/fail/${name}`, /SECRET/, { headers })
        t.equal(/SECRET|Controller|\.njk/.test(text), server.mode === 'dev', name)
      }
    }
    if (server.mode === 'dev') return
    const hidden = 'Internal Server Error'
    t.strictSame((await server.send('/fail/crash')).json, { statusCode: 500, error: hidden, message: hidden })
    t.equal((await server.send('/shop/fail/crash', { headers: HTML })).text, `shop 500 ${hidden}: ${hidden}`)
  },
  'a failure drops the headers of the answer that it replaces, and keeps the others': async (t, server) => {
    const query = 'content-type=text/csv&content-disposition=attachment&etag=1&cache-control=max-age=999&retry-after=5'
    const { headers } = await server.send(`/fail/late?${query}`)
    hasFields(t, headers, { 'content-type': /^application\/json/, 'retry-after': '5' })
    t.strictSame([headers['content-disposition'], headers.etag], [undefined, undefined])
    t.equal(headers['cache-control'], undefined)
    t.equal((await server.send('/fail/late?cache-control=no-store')).headers['cache-control'], 'no-store')
  },
})
