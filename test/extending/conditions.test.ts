import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { failsWith } from '../support/failures.js'
import { configWith, routesWith } from '../support/sources.js'

const files = {
  '.env': 'STAGE=preview\n',
  'wayfold.config.ts': configWith(`{
    trustProxy: true,
    conditions: { plan: async (wanted, ctx) => ctx.query.plan === wanted },
  }`),
  'stored.json': JSON.stringify({
    '/stored': [{ when: { query: { id: { matches: '^\\d+$' } } }, redirect: '/items/{query.id}' }, { status: 410 }],
  }),
  'views/fallback.njk': 'page',
  'routes.ts': routesWith(
    `{
      routes: {
        ...JSON.parse(readFileSync('stored.json', 'utf8')),
        '/equal': rule({ query: { a: 'x' } }),
        '/list': rule({ query: { a: ['x', 2, /^z/] } }),
        '/sticky': rule({ query: { a: /x/gy } }),
        '/filled': rule({ query: { a: true } }),
        '/contains': rule({ query: { a: { contains: 'a.c' } } }),
        '/any-case': rule({ query: { a: { equalsIgnoreCase: 'Éa' } } }),
        '/anything': rule({ any: [{ query: { a: /.*/ } }, { query: { a: '' } }, { query: { toString: /.*/ } }] }),
        '/header': rule({ header: { 'X-Team': 'red' } }),
        '/cookie': rule({ cookie: { theme: 'dark blue' } }),
        '/body': rule({ body: { 'user.age': '7', kind: 'pet' } }),
        '/method': rule({ method: ['get', 'PUT'] }),
        '/type': rule({ contentType: 'Application/JSON' }),
        '/env': rule({ env: { STAGE: 'preview' }, not: { env: { NEVER_SET: /.*/ } } }),
        '/url/:name': rule({ url: { scheme: 'https', host: 'Shop.localhost', port: 443, path: '/url/café', query: 'a=1' } }),
        '/combined': rule({ all: [{ query: { a: true } }, { not: { any: [{ query: { b: true } }, { cookie: { c: true } }] } }] }),
        '/function/:n': rule(async (ctx) => ctx.params.n === '1'),
        '/custom': rule({ plan: 'gold', query: { a: true } }),
        '/first': [{ when: { query: { a: true } }, use: () => 'a' }, { when: { query: { b: true } }, use: () => 'b' }],
        '/fallback': { when: { query: { a: true } }, use: () => 'rule' },
        '/shop/sale': { when: { header: { 'x-sale': true } }, use: () => 'sale' },
        '/shop/:item': (ctx) => 'item ' + ctx.params.item,
        '/own-vary': { when: { not: { cookie: { a: true } } }, status: 200, headers: { Vary: 'Accept-Language, Cookie' } },
        '/throws': rule(() => { throw new Error('broken') }),
      },
    }`,
    `import { readFileSync } from 'node:fs'; const rule = (when) => [{ method: '*', when, status: 200 }, { method: '*', status: 202 }]`,
  ),
}

inBothModes(t, 'when', files, async (t, server) => {
  const status = async (line, options) => (await server.send(line, options)).status

  for (const [test, holding, failing] of [
    ['a string is equal', '/equal?a=x', '/equal?a=X'],
    ['any of a repeated value may pass', '/equal?a=y&a=x', '/equal?a=y&a=z'],
    ['a list is one of its tests', '/list?a=zed', '/list?a=y'],
    ['a number is compared as text', '/list?a=2', '/list?a=02'],
    ['true is not empty', '/filled?a=0', '/filled?a='],
    ['contains takes plain text', '/contains?a=-a.c-', '/contains?a=abc'],
    ['equalsIgnoreCase', '/any-case?a=%C3%A9A', '/any-case?a=ea'],
    ['an absent value fails every test', '/anything?a=', '/anything'],
    ['all, any and not nest', '/combined?a=1', '/combined?a=1&b=1'],
    ['a function sees the parameters, and may be async', '/function/1', '/function/2'],
    ["the config's conditions add keys", '/custom?plan=gold&a=1', '/custom?plan=tin&a=1'],
    ['all keys must hold', '/custom?plan=gold&a=1', '/custom?plan=gold'],
    ['HEAD counts as GET', 'HEAD /method', 'POST /method'],
    ['the method is the overridden one', 'POST /method?_method=PUT', 'DELETE /method'],
  ]) {
    t.strictSame([await status(holding), await status(failing)], [200, 202], test)
  }

  await t.test('a RegExp keeps no place between requests', async (t) => {
    for (const turn of [1, 2]) t.equal((await server.send('/sticky?a=ax')).status, 200, `request ${turn}`)
  })

  await t.test('each source reads its part of the request', async (t) => {
    t.equal(await status('/header', { headers: { 'x-team': 'red' } }), 200)
    t.equal(await status('/header', { headers: { 'x-team': 'blue' } }), 202)
    t.equal(await status('/cookie', { headers: { cookie: 'a=1; theme=dark%20blue' } }), 200)
    t.equal(await status('POST /body', { json: { kind: 'pet', user: { age: 7 } } }), 200)
    t.equal(await status('POST /body', { form: 'kind=pet&user.age=7' }), 200)
    t.equal(await status('POST /body', { json: { kind: 'pet', user: null } }), 202)
    t.equal(await status('POST /body', { json: null }), 202)
    t.equal(await status('/body'), 202)
    t.equal(await status('POST /body', { body: '{', headers: { 'content-type': 'application/json' } }), 400)
    t.equal(
      await status('POST /type', { json: 1, headers: { 'content-type': 'application/json; charset=utf-8' } }),
      200,
    )
    t.equal(await status('POST /type', { form: 'a=1' }), 202)
    t.equal(await status('/env'), 200)
    const secure = { host: 'SHOP.localhost', headers: { 'x-forwarded-proto': 'https' } }
    t.equal(await status('/%75rl/caf%C3%A9?a=1', secure), 200, 'the path is decoded')
    t.equal(await status('/url/caf%C3%A9?a=1', { host: secure.host }), 202)
  })

  await t.test('the first rule that holds answers, and with none matching goes on', async (t) => {
    t.equal((await server.send('/first?b=1&a=1')).text, 'a')
    t.equal((await server.send('/first?b=1')).text, 'b')
    t.equal((await server.send('/first')).status, 404)
    t.equal((await server.send('/fallback?a=1')).text, 'rule')
    t.equal((await server.send('/fallback')).text, 'page')
    t.equal((await server.send('/shop/sale')).text, 'item sale')
  })

  await t.test('Vary lists what was read, whichever route answers', async (t) => {
    const vary = async (line) => (await server.send(line)).headers.vary
    t.equal(await vary('/shop/sale'), 'x-sale')
    t.equal(await vary('/combined'), 'cookie')
    t.equal(await vary('/type'), 'content-type')
    t.equal(await vary('/equal'), undefined)
    t.equal(await vary('/own-vary'), 'cookie, accept-language')
  })

  await t.test('rules can come from JSON', async (t) => {
    t.equal((await server.send('/stored?id=12')).headers.location, '/items/12')
    t.equal((await server.send('/stored?id=x')).status, 410)
  })

  await t.test('a condition that throws does not pass to the next rule', (t) =>
    failsWith(t, server, '/throws', /"message":"broken"/),
  )
})

t.test('routes shows the conditions, and explain says which one failed', async (t) => {
  const app = new TestApp(t, {
    'routes.ts': routesWith(`{ routes: { '/a': { when: { query: { x: true, y: ['1', '2'] } }, status: 204 } } }`),
  })
  contains(t, (await app.run(['routes'])).out, "query.x is not empty and query.y is one of '1', '2'")
  const { code, output } = await app.run(['explain', '/a?x=1'])
  t.equal(code, 1)
  contains(t, output, "query.y is one of '1', '2'")
  t.notMatch(output, 'query.x')
})
