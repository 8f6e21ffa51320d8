import { once } from 'node:events'
import t from 'tap'
import { inBothModes } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { AUTH, request, SIGNED_IN } from './support.js'

const files = {
  ...AUTH,
  'routes.ts': routesWith(`{ bodyLimit: 3e6, routes: { '/old': { method: 'PUT', forward: 'tapes.put' } } }`),
  'controllers/TapesController.ts': classWith(
    `static middleware = ['auth']
    index() { return seen }
    async put(body: Readable, ctx) {
      seen.bytes = 0
      try { for await (const chunk of body) seen.bytes += chunk.length } catch (error) { seen.error = error.message; throw error }
      return [seen.bytes, ctx.request.headers['content-type']]
    }
    async putPiped(body: Readable) { await once(body.pipe(new PassThrough().resume()), 'finish') }
    putIgnored(body: Readable) { return 'ignored' }
    postEcho(body: Readable) { return body }`,
    `import { once } from 'node:events'; import { PassThrough, type Readable } from 'node:stream'; const seen = {}`,
  ),
}

inBothModes(t, 'a body of the type Readable is streamed to the action', files, async (t, server) => {
  const send = (line, body, headers) => server.send(line, { headers: { ...SIGNED_IN, ...headers }, body })
  const seen = async () => (await send('/tapes')).json
  const begin = (path, headers = SIGNED_IN) => {
    const outgoing = request(server, path, { method: 'PUT', headers })
    outgoing.write('first')
    return outgoing
  }

  for (const type of ['video/mp4', 'application/json', 'multipart/form-data'])
    t.strictSame((await send('PUT /tapes', Buffer.alloc(2e6), { 'content-type': type })).json, [2e6, type])
  t.strictSame((await send('PUT /tapes')).json, [0, null], 'with no body')
  t.strictSame(
    (await send('PUT /old', 'abc', { 'content-type': 'text/plain' })).json,
    [3, 'text/plain'],
    'after a forward',
  )
  t.equal((await send('POST /tapes/echo', 'abc')).brief, '200 abc')
  t.equal((await send('PUT /tapes/ignored', Buffer.alloc(2e6))).brief, '200 ignored')
  t.equal((await send('POST /tapes/echo', 'abc', { origin: 'https://elsewhere.example' })).status, 403)

  await t.test('a guard refuses before the body has come', async (t) => {
    const outgoing = begin('/tapes', { connection: 'keep-alive' })
    const [response] = await once(outgoing, 'response')
    t.strictSame([response.statusCode, response.headers.connection], [401, 'close'])
    outgoing.destroy()
  })

  await t.test('the action gets each chunk as it comes, and an error if the client leaves', async (t) => {
    const outgoing = begin('/tapes')
    await until(async () => (await seen()).bytes === 5)
    outgoing.destroy()
    t.equal(await until(async () => (await seen()).error), 'The body was cut short.')
  })

  await t.test('the limit holds, whether or not the length is declared', async (t) => {
    t.equal((await send('PUT /tapes', Buffer.alloc(4e6))).status, 413)
    for (const path of ['/tapes', '/tapes/piped']) {
      const [response] = await once(begin(path).end(Buffer.alloc(4e6)), 'response')
      t.equal(response.resume().statusCode, 413, path)
    }
  })
})
