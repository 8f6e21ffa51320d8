import t from 'tap'
import { hasFields } from '../support/assert.js'
import { failsWith, failure } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { testRules } from './expect.js'

const files = {
  'wayfold.config.ts': configWith(`{ url: 'https://books.test', trustProxy: true, settings: { shelves: 4 } }`),
  'routes.ts': routesWith(`{ blocks: [{ subdomain: 'shop', routes: { '/': () => 'shop' } }] }`),
  'controllers/DeskController.ts': classWith(`
    static meta = { area: 'front' }
    parts(id: number, ctx) {
      const { params, query, cookies, settings, route } = ctx
      return { params, query, cookies, settings, route, url: ctx.url('desk.parts', { id: 2 }), is: ctx.isRoute('desk.*') }
    }
    fastify(ctx) { ctx.log.error('from the action'); return [ctx.request.method, ctx.reply.statusCode] }
    state(ctx) { ctx.state.n = (ctx.state.n ?? 0) + 1; return ctx.state.n }
    postBody(ctx) { return { body: ctx.body, raw: ctx.rawBody?.toString() } }
    setters(ctx) {
      const given = [ctx.status(201), ctx.header('x-note', ctx.query.note), ctx.cookie('a', 'b')]
      return given.every((value) => value === undefined)
    }
    badStatus(ctx) { ctx.status(99) }
    postCookie(ctx) { ctx.cookie('seen', 'a; b', { httpOnly: undefined, ...ctx.body }) }
    go(ctx) { return ctx.redirect(ctx.query.to) }
    postGo(ctx) { return ctx.redirect('/done', ctx.body) }
    deleteGo(ctx) { return ctx.redirect('/done') }
    leave(ctx) { return ctx.redirect('https://other.test/a', { external: true }) }
  `),
}

async function redirected(server, line, options) {
  const { status, headers } = await server.send(line, options)
  return `${status} ${headers.location ?? ''}`.trim()
}
const goTo = (server, to) => redirected(server, `/desk/go?to=${encodeURIComponent(to)}`)

async function cookieParts(server, options) {
  const { headers } = await server.send('POST /desk/cookie', options)
  return headers['set-cookie'][0].split('; ').sort()
}

testRules(t, files, {
  'the context describes the request and its route': async (t, server) => {
    const { json } = await server.send('/desk/parts/01?a=1&a=2&b=c+d', { headers: { cookie: 'x=a%20b; y=%; junk' } })
    t.strictSame(json, {
      params: { id: '01' },
      query: { a: ['1', '2'], b: 'c d' },
      cookies: { x: 'a b', y: '%' },
      settings: { shelves: 4 },
      route: {
        name: 'desk.parts',
        pattern: '/desk/parts/:id',
        controller: 'DeskController',
        action: 'parts',
        meta: { area: 'front' },
      },
      url: '/desk/parts/2',
      is: true,
    })
  },
  "it has a log and Fastify's request and reply": async (t, server) => {
    t.strictSame((await server.send('/desk/fastify')).json, ['GET', 200])
    await t.resolves(server.printed(/from the action/))
  },
  "state is one request's own": { '/desk/state': '200 1', '/desk/state?again': '200 1' },
  'the body is JSON, a form or text, and its bytes are kept': async (t, server) => {
    const read = async (options) => (await server.send('POST /desk/body', options)).json
    t.strictSame(await read({ json: { a: [1] } }), { body: { a: [1] }, raw: '{"a":[1]}' })
    t.strictSame(await read({ form: 'a=1+2&b=3&b=4' }), { body: { a: '1 2', b: ['3', '4'] }, raw: 'a=1+2&b=3&b=4' })
    t.strictSame(await read({ body: 'é', headers: { 'content-type': 'text/plain' } }), { body: 'é', raw: 'é' })
    t.equal((await read()).body, undefined)
  },
  'a malformed body is a 400': async (t, server) => {
    const options = { body: '{"a":', headers: { 'content-type': 'application/json' } }
    hasFields(t, (await server.send('POST /desk/body', options)).json, { statusCode: 400, error: 'Bad Request' })
  },
  'status, header and cookie return nothing': {
    '/desk/setters': '201 true',
    '/desk/bad-status': failure(/from 200 to 599, not 99/),
  },
  "a header's text cannot add another header": async (t, server) => {
    const { headers } = await server.send('/desk/setters?note=%C3%A9%0D%0Ax-other:%201')
    t.strictSame([headers['x-note'], headers['x-other']], ['%C3%A9%0D%0Ax-other: 1', undefined])
  },

  'cookies have safe defaults': async (t, server) => {
    t.strictSame(await cookieParts(server), ['HttpOnly', 'Path=/', 'SameSite=Lax', 'seen=a%3B%20b'])
  },
  'they are Secure on https': async (t, server) => {
    t.ok((await cookieParts(server, { headers: { 'x-forwarded-proto': 'https' } })).includes('Secure'))
    t.ok((await cookieParts(server, { host: 'books.test' })).includes('Secure'))
  },
  'options replace the defaults': async (t, server) => {
    const json = { httpOnly: false, secure: false, sameSite: 'strict', path: '/desk', maxAge: 60 }
    const parts = await cookieParts(server, { json, host: 'books.test' })
    t.strictSame(parts, ['Max-Age=60', 'Path=/desk', 'SameSite=Strict', 'seen=a%3B%20b'])
  },
  'a cookie is never sent unsigned when signing was asked for': async (t, server) => {
    const { headers } = await failsWith(t, server, 'POST /desk/cookie', /To sign the cookie/, {
      json: { signed: true },
    })
    t.equal(headers['set-cookie'], undefined)
  },

  'the status of a redirect follows the verb, unless one is given': async (t, server) => {
    t.equal(await goTo(server, '/a'), '302 /a')
    t.equal(await redirected(server, 'HEAD /desk/go?to=/a'), '302 /a')
    t.equal(await redirected(server, 'POST /desk/go'), '303 /done')
    t.equal(await redirected(server, 'DELETE /desk/go'), '303 /done')
    t.equal(await redirected(server, 'POST /desk/go', { json: { status: 307 } }), '307 /done')
    await failsWith(t, server, 'POST /desk/go', /from 300 to 399, not 200/, { json: { status: 200 } })
  },
  'it encodes what a header cannot hold, once': async (t, server) => {
    t.equal(await goTo(server, '/é 🦉?a=%20&b=5%#c'), '302 /%C3%A9%20%F0%9F%A6%89?a=%20&b=5%25#c')
    t.equal(await goTo(server, '/a\r\nb: c'), '302 /a%0D%0Ab:%20c')
  },
  "it may go to any of the app's hosts": async (t, server) => {
    for (const to of ['https://books.test/a', 'https://shop.books.test/', '//BOOKS.test', 'next', '?page=2']) {
      t.equal(await goTo(server, to), `302 ${to}`)
    }
  },
  'it leaves them only with external': async (t, server) => {
    const hosts = ['other.test', 'books.test.other.test', 'mybooks.test', 'books.test@other.test', 'x.books.test']
    const odd = ['//other.test', '///other.test', 'https:other.test', 'https://books.test\\@other.test', 'mailto:a', '']
    for (const to of [...hosts.map((host) => `https://${host}/`), ...odd]) t.equal(await goTo(server, to), '400', to)
    t.equal(await redirected(server, '/desk/go'), '400')
    t.equal(await redirected(server, '/desk/leave'), '302 https://other.test/a')
  },
  'what a browser would read as another host becomes a path': async (t, server) => {
    t.equal(await goTo(server, '/\\other.test'), '302 /%5Cother.test')
    t.equal(await goTo(server, '/\t/other.test'), '302 /%09/other.test')
    t.equal(await goTo(server, ' //other.test'), '302 %20//other.test')
  },
})
