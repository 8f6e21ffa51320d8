import t from 'tap'
import { hasFields } from '../support/assert.js'
import { failsWith, failure } from '../support/failures.js'
import { classWith } from '../support/sources.js'
import { testRules } from './expect.js'

const VALUES = `{
  nothing: () => {},
  null: () => null,
  object: () => ({ title: 'Emma' }),
  later: async () => ({ title: 'Emma' }),
  array: () => [1],
  zero: () => 0,
  false: () => false,
  big: () => ({ title: 2n ** 64n }),
  string: () => '<b>',
  empty: () => '',
  status: (ctx) => ctx.status(202),
  ok: (ctx) => ctx.status(200),
  created: (ctx) => { ctx.status(201); return { title: 'Emma' } },
  csv: (ctx) => { ctx.header('content-type', 'text/csv'); return 'a,b' },
  html: (ctx) => ctx.html('<b>'),
  text: (ctx) => ctx.text('<b>'),
  json: (ctx) => ctx.json({ title: 'Emma' }),
  jsonText: (ctx) => ctx.json('Emma'),
  view: (ctx) => ctx.view('partials/card', { title: 'Emma' }),
  dropped: (ctx) => { ctx.text('unused'); return 'used' },
  buffer: () => Buffer.from('ab'),
  part: () => new TextEncoder().encode('abcd').subarray(1, 3),
  arrayBuffer: () => new TextEncoder().encode('ab').buffer,
  blob: () => new Blob(['ab'], { type: 'text/csv' }),
  stream: () => Readable.from(['a', 'b']),
  webStream: () => new Blob(['ab']).stream(),
  response: () => new Response('ab', { status: 203, headers: { 'content-type': 'text/csv' } }),
  emptyResponse: () => new Response(null, { status: 205 }),
  cookies: (ctx) => {
    ctx.cookie('a', '1')
    return new Response('', { headers: [['set-cookie', 'b=2'], ['set-cookie', 'c=3']] })
  },
  reply: (ctx) => ctx.reply.code(202).send('own'),
  function: () => () => {},
  error: () => new Error('returned'),
  circular: (ctx) => { const a = {}; a.a = a; return ctx.json(a) },
  brokenStream: () => new Readable({ read() { this.destroy(new Error('SECRET')) } }),
}`

const files = {
  'controllers/GiveController.ts': classWith(
    `
    bare(name: string, ctx) { return values[name](ctx) }
    owner(name: string, ctx) { return values[name](ctx) }
  `,
    `import { Readable } from 'node:stream'; const values = ${VALUES}`,
  ),
  'views/give/owner.njk': 'page {{ title }}',
  'views/partials/card.njk': 'card {{ title }}',
}

/** Asserts `{ value: 'status type body' }` for each action. */
const gives = (actions, table) => async (t, server) => {
  for (const action of actions) {
    for (const [name, wanted] of Object.entries(table)) {
      const { status, headers, text } = await server.send(`/give/${action}/${name}`)
      const type = headers['content-type']?.split(';')[0]
      t.equal([status, type, text.trim()].filter(Boolean).join(' '), wanted, `${action}: ${name}`)
    }
  }
}
const EITHER = ['bare', 'owner']

testRules(t, files, {
  'nothing, or an object of data, renders the template': gives(['owner'], {
    nothing: '200 text/html page',
    null: '200 text/html page',
    object: '200 text/html page Emma',
    later: '200 text/html page Emma',
    created: '201 text/html page Emma',
  }),
  'with no template, an object is JSON': gives(['bare'], {
    object: '200 application/json {"title":"Emma"}',
    later: '200 application/json {"title":"Emma"}',
    created: '201 application/json {"title":"Emma"}',
    big: '200 application/json {"title":"18446744073709551616"}',
  }),
  'with no template, nothing is 204 unless a status was set': gives(['bare'], {
    nothing: '204',
    null: '204',
    status: '202',
    ok: '200',
  }),
  'arrays, numbers and booleans are always JSON': gives(EITHER, {
    array: '200 application/json [1]',
    zero: '200 application/json 0',
    false: '200 application/json false',
  }),
  'a string is plain text, unless the action set a type': gives(EITHER, {
    string: '200 text/plain <b>',
    empty: '200 text/plain',
    csv: '200 text/csv a,b',
  }),
  'a result counts when it is returned': gives(EITHER, {
    html: '200 text/html <b>',
    text: '200 text/plain <b>',
    json: '200 application/json {"title":"Emma"}',
    jsonText: '200 application/json "Emma"',
    view: '200 text/html card Emma',
    dropped: '200 text/plain used',
  }),
  'bytes and streams are sent as they are': gives(EITHER, {
    buffer: '200 application/octet-stream ab',
    part: '200 application/octet-stream bc',
    arrayBuffer: '200 application/octet-stream ab',
    stream: '200 application/octet-stream ab',
    webStream: '200 application/octet-stream ab',
    blob: '200 text/csv ab',
  }),
  'so is a Response, and what the action sends itself': gives(EITHER, {
    response: '203 text/csv ab',
    emptyResponse: '205',
    reply: '202 text/plain own',
  }),
  "a Response's cookies join the context's": async (t, server) => {
    hasFields(t, (await server.send('/give/bare/cookies')).headers['set-cookie'], [/^a=1;/, 'b=2', 'c=3'])
  },
  'HEAD gets the status alone': {
    'HEAD /give/bare/stream': '200',
    'HEAD /give/bare/webStream': '200',
    'HEAD /give/bare/response': '203',
    'HEAD /give/owner/object': '200',
  },
  'what cannot be sent is a 500': {
    '/give/bare/function': failure(/cannot answer with \[Function/),
    '/give/owner/error': failure(/"message":"returned"/),
    '/give/bare/circular': failure(/circular structure/),
  },
  'so is a stream that fails before its first byte': async (t, server) => {
    const { text } = await failsWith(t, server, '/give/bare/brokenStream', /SECRET/)
    t.equal(text.includes('SECRET'), server.mode === 'dev')
  },
})
