import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import t from 'tap'
import { inBothModes } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { failsWith } from '../support/failures.js'

const statuses = {
  'wayfold.config.ts': `import jwt from '@fastify/jwt'
    export default { async setup(app) {
      await app.register(jwt, { secret: 'for tests' })
      app.addHook('onRequest', async (request) => {
        if (request.url === '/hook') throw Object.assign(new Error('Upstream'), { headers: { 'x-upstream': 'secret' } })
      })
      app.get('/token', () => app.jwt.sign({ name: 'Ada' }))
      app.get('/plain', { onRequest: (request) => request.jwtVerify() }, () => 'in')
    } }`,
  'routes.ts': `const verify = { async before({ request }) { await request.jwtVerify() } }
    const rethrow = async (ctx, next) => next().catch((error) => { ctx.header('x-code', error.code); throw error })
    export default { routes: {
      '/me': { middleware: [rethrow, verify], use: (ctx) => ctx.request.user.name },
      '/throw': (ctx) => { throw Object.assign(new Error('Some words'), JSON.parse(ctx.query.fields)) },
    } }`,
  'views/errors/401.njk': 'Log in: {{ message }}',
}

inBothModes(t, "a library's error keeps its status only if it was made for the client", statuses, async (t, server) => {
  for (const headers of [{}, { authorization: 'Bearer a.b.c' }, { authorization: 'Bearer' }]) {
    const [ours, plain] = await Promise.all(['/me', '/plain'].map((path) => server.send(path, { headers })))
    t.strictSame([ours.status, ours.json.message], [plain.status, plain.json.message])
    t.equal(ours.headers['x-code'], plain.json.code, 'middleware catches the error itself')
  }
  const authorization = `Bearer ${(await server.send('/token')).text}`
  t.equal((await server.send('/me', { headers: { authorization } })).brief, '200 Ada')
  contains(t, (await server.send('/me', { headers: HTML })).brief, /^401 Log in: No Authorization/)

  const line = (fields) => `/throw?fields=${encodeURIComponent(JSON.stringify(fields))}`
  const headers = { 'retry-after': '3' }
  for (const [fields, status, message, retry] of [
    [{ status: 410, expose: true, headers }, 410, 'Some words', '3'],
    [{ statusCode: 413, code: 'FST_REQ_FILE_TOO_LARGE' }, 413, 'Some words', undefined],
    [{ statusCode: 403, code: 'FST_OTHER', expose: false }, 403, 'Forbidden', undefined],
    [{ statusCode: 429, headers }, 429, 'Too Many Requests', undefined],
    [{ status: 429 }, 429, 'Too Many Requests', undefined],
  ]) {
    const { json, headers: sent } = await server.send(line(fields))
    t.strictSame([json.statusCode, json.message, sent['retry-after']], [status, message, retry])
  }
  t.notMatch(server.output, /Some words/, 'none of them is logged as a failure')
  for (const fields of [
    { statusCode: 401, headers },
    { status: 404, expose: 'yes' },
    { statusCode: 502, expose: true },
    { statusCode: 500, code: 'FST_ERR_ANY' },
    { statusCode: '401', code: 'FST_ERR_ANY' },
  ]) {
    const answer = await failsWith(t, server, line(fields), /Some words/)
    t.equal(answer.headers['retry-after'], undefined)
    if (server.mode === 'start') t.equal(answer.json.message, 'Internal Server Error')
  }
  t.equal((await failsWith(t, server, '/hook', /Upstream/)).headers['x-upstream'], undefined)
})

const formatted = {
  'wayfold.config.ts': `import { HttpError, InputError } from 'wayfold'
    export default {
      limits: { body: 30, url: 100 },
      setup(app) {
        app.addHook('onRequest', async ({ url }) => {
          if (url === '/busy') throw Object.assign(new Error('Slow down'), { statusCode: 429 })
        })
        app.addHook('onSend', async ({ url }) => {
          if (url === '/unsendable') throw new Error('No sending')
        })
      },
      async formatError(error, ctx) {
        if (ctx.query.as === 'default') return undefined
        if (ctx.query.as === 'result') return ctx.json({ result: error.statusCode })
        ctx.header('content-type', 'application/problem+json')
        if (ctx.query.as === 'broken') throw new Error('The format broke')
        if (ctx.query.as === 'page') return ctx.html('<p>')
        if (error instanceof InputError) {
          ctx.status(422)
          return { invalid: error.errors.map(({ field }) => field) }
        }
        return { is: error instanceof HttpError && error.statusCode, says: error.message, cause: error.cause?.name }
      },
    }`,
  'controllers/NotesController.ts': `import { InputError } from 'wayfold'
    export default class NotesController {
      post(body: { text: string }) { return body }
      get() { throw new RangeError('password=x') }
      taken() { throw new InputError([{ field: 'name', message: 'is taken' }]) }
      empty() { throw new InputError([]) }
      file(ctx) { return ctx.file('.', 'routes.ts') }
    }`,
  'routes.ts': `import { InputError } from 'wayfold'
    export default { routes: {
      '/unsendable': () => 'text',
      '/mended': { middleware: [{ after: (ctx) => ctx.text('mended') }], use: () => { throw new InputError([{ field: 'a', message: 'b' }]) } },
    } }`,
}

inBothModes(t, 'formatError gives the body of every JSON error', formatted, async (t, server) => {
  for (const [line, options, status, body] of [
    ['/notes', {}, 500, { is: 500, says: 'Internal Server Error', cause: 'RangeError' }],
    ['POST /notes', { json: {} }, 422, { invalid: ['text'] }],
    ['/notes/taken', {}, 422, { invalid: ['name'] }],
    ['/notes/empty', {}, 500, { is: 500, says: 'Internal Server Error', cause: 'TypeError' }],
    ['/absent', {}, 404, { is: 404, says: 'Not Found' }],
    ['PUT /notes', {}, 405, { is: 405, says: 'Method Not Allowed' }],
    ['POST /notes', { json: { text: 'x'.repeat(40) } }, 413, { is: 413 }],
    [`/${'x'.repeat(200)}`, {}, 414, { is: 414 }],
    [`/${'x'.repeat(20_000)}`, {}, 431, { is: 431 }],
    ['/%c0', {}, 400, { is: 400 }],
    ['/busy', {}, 429, { is: 429, says: 'Slow down', cause: 'Error' }],
    ['/notes/file', { headers: { range: 'bytes=9999-' } }, 416, { is: 416 }],
  ]) {
    const answer = await server.send(line, options)
    hasFields(t, [answer.status, answer.json], [status, body], line.slice(0, 30))
    contains(t, answer.headers['content-type'], /^application\/problem\+json/)
  }
  await t.resolves(server.printed(/password=x/), 'the cause is still logged')
  hasFields(t, (await server.send('/unsendable')).json, { is: 500 })
  const socket = connect(server.port, '127.0.0.1')
  socket.write('NOT HTTP\r\n\r\n')
  contains(t, await text(socket), /^HTTP\/1.1 400 [^]*\{"is":400,/)

  const standard = '404 {"statusCode":404,"error":"Not Found","message":"Not Found"}'
  for (const as of ['default', 'broken', 'page']) {
    const { brief, headers } = await server.send(`/absent?as=${as}`)
    t.strictSame([brief, headers['content-type']], [standard, 'application/json; charset=utf-8'], as)
  }
  await t.resolves(server.printed(/The format broke[^]*Return the data to send as JSON/))
  t.equal((await server.send('/absent?as=result')).brief, '404 {"result":404}')
  t.equal((await server.send('/mended')).brief, '200 mended', 'the status goes with the error')
  contains(t, (await server.send('/absent', { headers: HTML })).text, '<!doctype html>')
})
