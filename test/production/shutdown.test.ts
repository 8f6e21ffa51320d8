import fastify from 'fastify'
import t from 'tap'
import { prepareShutdown } from '../../server/production/shutdown.js'
import { PendingRequests } from '../../server/request/pending.js'
import { COMMAND, TestApp } from '../support/app.js'
import { classWith, configWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { head, RawClient } from './raw.js'

const LONG = 32 * 1024 * 1024

t.test('SIGTERM lets running requests end, and the exit code is 0', async (t) => {
  const app = new TestApp(t, {
    'wayfold.config.ts': configWith(`{ on: { 'app.close': () => console.log('closed') } }`),
    'controllers/WorkController.ts': classWith(
      `index() { return 'quick' }
       long() { return 'x'.repeat(${LONG}) }
       async slow() { console.log('began'); await once(process.stdin, 'data'); return 'finished' }
       post(ctx) { return ctx.body }`,
      `import { once } from 'node:events'; import { onDispose } from 'wayfold'
       setInterval(() => {}, 1000); onDispose(() => console.log('disposed'))`,
    ),
  })
  const server = await app.serve('start')
  const open = async (text) => (await RawClient.open(server.port)).write(text)
  const unused = await open('')
  const uploading = await open(`${head('POST /work', { 'content-type': 'text/plain', 'content-length': 4 })}ha`)
  const idle = await (await open(head('GET /work'))).receives(/quick/)
  const downloading = await open(head('GET /work/long'))
  await new Promise((resolve) => downloading.socket.once('data', () => resolve(downloading.socket.pause())))
  const slow = await open(head('GET /work/slow'))
  await server.printed(/began/)

  const ended = server.stop()
  await unused.closed
  t.equal(unused.received, '', 'a connection that sent nothing is closed')
  await t.rejects(server.send('/work'), { code: 'ECONNREFUSED' }, 'no new connection is taken')
  server.process.kill('SIGTERM')

  downloading.socket.resume()
  await Promise.all([downloading.closed, idle.closed])
  t.equal(downloading.received.split('\r\n\r\n')[1].length, LONG, 'a slow client gets all of a long answer')
  await uploading.write('lf').closed
  t.match(uploading.received, /200 OK[^]*half$/, 'a body that was still coming is read')
  t.notMatch(server.output, /closed/, 'the app stays open meanwhile')
  server.process.stdin.write('go\n')
  await slow.closed
  t.match(slow.received, /200 OK[^]*finished$/)
  t.strictSame(await ended, [0, null], 'it exits 0, though a timer is left')
  t.match(server.output, /closed\ndisposed\n$/)
})

t.test('a signal while the app loads exits 0 too', async (t) => {
  const config = configWith('{}', `console.log('loading'); await new Promise(() => setInterval(() => {}, 1000))`)
  const child = new TestApp(t, { 'wayfold.config.ts': config }).spawn([COMMAND, 'start'])
  await child.printed(/loading/)
  t.strictSame(await child.stop('SIGINT'), [0, null])
})

t.test('a request that never ends is cut off, and the app is still closed', async (t) => {
  const seen = []
  const pending = new PendingRequests()
  const app = fastify().get('/', () => {
    pending.begin()
    seen.push('began')
  })
  app.addHook('onClose', async () => void seen.push('closed'))
  const shutDown = prepareShutdown(app, pending, 20)
  await app.listen({ port: 0, host: '127.0.0.1' })
  const client = (await RawClient.open(app.server.address().port)).write(head('GET /'))
  await until(() => seen.length > 0)
  await Promise.all([shutDown(), client.closed])
  t.strictSame([seen, client.received], [['began', 'closed'], ''])
})
