import t from 'tap'
import { inBothModes } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, routesWith } from '../support/sources.js'

const files = {
  'papers/notice.txt': 'Notice',
  'views/errors/410.njk': 'Long gone',
  'views/teapot.njk': 'Short and stout',
  'controllers/JobsController.ts': classWith(`queue() { return { queued: true } }`),
  'routes.ts': routesWith(`{
    middleware: [{ when: { header: { 'x-closed': true } }, status: 503, headers: { 'retry-after': '120' } }],
    routes: {
      '/action': { use: 'JobsController@queue', status: 202, headers: { 'x-job': '1' } },
      '/template': { template: 'teapot', status: 418 },
      '/own-status': { use: (ctx) => ctx.status(201), status: 202 },
      '/gone': { status: 410, headers: { 'x-why': 'sold' } },
      '/empty': { status: 200 },
      '/file': { file: 'papers/notice.txt', cookies: { read: 'yes' } },
      '/file-status': { file: 'papers/notice.txt', status: 451 },
      '/plain': { name: 'plain', use: () => 'plain' },
      '/forwarded': { forward: 'plain', status: 203, headers: { 'x-via': 'rule' } },
      '/cookies/:id': { status: 204, method: '*', cookies: { id: 'n{id}{body.more}', open: { value: '1', httpOnly: false, maxAge: 60, path: '/x' } } },
      '/headers/:id': { status: 204, headers: {
        'x-seen': '{id} {method} {header.X-From} {cookie.c} {query.none}.',
        'report-to': '{"group":"a"}',
        'content-disposition': 'attachment; filename="{id}.txt"',
        link: '<https://example.com{url.path}?q={query.q}>; rel=canonical',
        refresh: '5; url=/{query.q}',
      } },
      '/created/:id': { status: 201, headers: { Location: '/items/:id' } },
    },
    blocks: [
      { prefix: '/v1', middleware: [{ redirect: '/v2{url.path}', status: 308 }], routes: { '/a': () => 'old' } },
      { prefix: '/staff', middleware: [{ when: { not: { cookie: { staff: true } } }, file: 'papers/notice.txt' }], routes: { '/a': () => 'inside' } },
    ],
  }`),
}

inBothModes(t, 'what a rule answers', files, async (t, server) => {
  await t.test('status, headers and cookies go with any target', async (t) => {
    hasFields(t, await server.send('/action'), { brief: '202 {"queued":true}', headers: { 'x-job': '1' } })
    t.equal((await server.send('/template')).brief, '418 Short and stout')
    hasFields(t, await server.send('/forwarded'), { brief: '203 plain', headers: { 'x-via': 'rule' } })
    hasFields(t, await server.send('/file'), { brief: '200 Notice', headers: { 'set-cookie': [/^read=yes;/] } })
    t.equal((await server.send('/file-status')).brief, '451 Notice')
    t.equal((await server.send('/own-status')).status, 201, 'the action has the last word')
  })

  await t.test('a status alone is a target', async (t) => {
    hasFields(t, await server.send('/gone', { headers: HTML }), {
      brief: '410 Long gone',
      headers: { 'x-why': 'sold' },
    })
    t.equal((await server.send('/empty')).brief, '200')
  })

  await t.test('a cookie has the safe defaults, its own options, and an encoded value', async (t) => {
    t.strictSame((await server.send('/cookies/a;%20Domain=x')).headers['set-cookie'], [
      'id=na%3B%20Domain%3Dx; Path=/; HttpOnly; SameSite=Lax',
      'open=1; Max-Age=60; Path=/x; SameSite=Lax',
    ])
    const { headers } = await server.send('POST /cookies/1', { json: { more: '\ud800' } })
    contains(t, headers['set-cookie'][0], 'id=n1%EF%BF%BD;', 'half a surrogate pair is replaced')
  })

  await t.test('a placeholder is encoded for its header', async (t) => {
    const { headers } = await server.send('/headers/a%22%0D%0Ab?q=/x%3E', {
      headers: { 'x-from': 'me', cookie: 'c=3' },
    })
    hasFields(t, headers, {
      'x-seen': 'a"%0D%0Ab GET me 3 .',
      'report-to': '{"group":"a"}',
      'content-disposition': 'attachment; filename="a%22%0D%0Ab.txt"',
      link: '<https://example.com/headers/a%22%0D%0Ab?q=%2Fx%3E>; rel=canonical',
      refresh: '5; url=/%2Fx%3E',
      vary: 'x-closed, x-from, cookie',
    })
    hasFields(t, await server.send('/created/a%20b'), { status: 201, headers: { location: '/items/a%20b' } })
  })

  await t.test('a rule in a middleware list covers a block or the site, misses too', async (t) => {
    hasFields(t, await server.send('/v1/a'), { status: 308, headers: { location: '/v2/v1/a' } })
    hasFields(t, await server.send('/v1/none'), { status: 308, headers: { location: '/v2/v1/none' } })
    t.equal((await server.send('/staff/a')).text, 'Notice')
    t.equal((await server.send('/staff/a', { headers: { cookie: 'staff=1' } })).text, 'inside')
    for (const url of ['/plain', '/none']) {
      const answer = await server.send(url, { headers: { 'x-closed': '1' } })
      hasFields(t, answer, { status: 503, headers: { 'retry-after': '120' } })
    }
  })
})
