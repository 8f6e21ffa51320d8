import { once } from 'node:events'
import { request } from 'node:http'
import { createServer } from 'node:net'
import t from 'tap'
import { COMMAND, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { send } from '../support/client.js'
import { classWith, configWith } from '../support/sources.js'
import { becomes, saying } from './support.js'

const CONFIG = `{
  url: 'https://shop.example',
  allowedHosts: ['Tunnel.example', '.team.example', '*.wild.example'],
  setup(app) { app.server.on('upgrade', (request, socket) => socket.end('HTTP/1.1 418 Own\\r\\n\\r\\n')) },
}`
const app = new TestApp(t, {
  'controllers/HomeController.ts': saying('home'),
  'controllers/EchoController.ts': classWith('post(ctx) { return ctx.body }'),
  'public/file.txt': 'file',
  'wayfold.config.ts': configWith(CONFIG),
})
const server = await app.serve('dev')

function upgradeStatus(headers, path = '/__wayfold/socket') {
  const handshake = {
    connection: 'upgrade',
    upgrade: 'websocket',
    'sec-websocket-version': '13',
    'sec-websocket-key': Buffer.alloc(16).toString('base64'),
  }
  return new Promise((resolve, reject) => {
    const settle = (response) => {
      resolve(response.statusCode)
      response.socket.destroy()
    }
    const options = { host: '127.0.0.1', port: server.port, path, agent: false, headers: { ...handshake, ...headers } }
    request(options).on('upgrade', settle).on('response', settle).on('error', reject).end()
  })
}

t.test("addresses, localhost, the app's URL and the listed hosts are answered", async (t) => {
  const own = ['127.0.0.1', '[::1]:80', 'LOCALHOST.:1', 'a.b.localhost', 'shop.example', 'eu.shop.example:8']
  for (const host of [...own, 'tunnel.example', 'team.example', 'a.team.example', 'a.b.wild.example'])
    t.equal((await server.send('/', { host })).brief, '200 home', host)
})

t.test('any other host gets 403, whatever it asks for', async (t) => {
  const alike = ['notlocalhost', 'localhost.example', '127.0.0.1.example', 'myshop.example', 'a.tunnel.example']
  for (const host of [...alike, 'other.example/.localhost', 'other.example@localhost'])
    t.equal((await server.send('/', { host })).status, 403, host)
  for (const line of ['/file.txt', '/missing', '/__wayfold/client.js?version=1', 'POST /echo']) {
    const answer = await server.send(line, { host: 'other.example', headers: { 'x-forwarded-host': 'localhost' } })
    t.match(answer.brief, /^403 .*other\.example.*allowedHosts/, line)
  }
})

t.test('the reload socket opens only for its own pages', async (t) => {
  const host = `localhost:${server.port}`
  for (const origin of [server.origin, 'https://shop.example', 'https://tunnel.example'])
    t.equal(await upgradeStatus({ host, origin }), 101, origin)
  for (const origin of ['https://other.example', 'http://localhost:1', 'null', 'https://a.team.example'])
    t.equal(await upgradeStatus({ host, origin }), 403, origin)
  t.equal(await upgradeStatus({ host: 'other.example', origin: 'http://other.example' }), 403)
})

t.test("other sockets go to the app's own listener, behind the same check of the host", async (t) => {
  t.equal(await upgradeStatus({}, '/chat'), 418)
  t.equal(await upgradeStatus({ host: 'other.example' }, '/chat'), 403)
})

t.test('a request that offers HTTP/2 gets its plain answer', async (t) => {
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
  t.equal((await server.send('POST /echo', { headers, json: { a: 1 } })).brief, '200 {"a":1}')
})

t.test('a listed host sees the error of a broken config, and is refused once it leaves the list', async (t) => {
  app.write({ 'wayfold.config.ts': 'export default {' })
  await becomes(t, server, '/', /^500.*wayfold\.config\.ts:1 +syntax-error/, { host: 'tunnel.example' })
  app.write({ 'wayfold.config.ts': configWith('{}') })
  await becomes(t, server, '/', /^403/, { host: 'tunnel.example' })
})

t.test('a raised URL limit holds without a restart', async (t) => {
  app.write({ 'wayfold.config.ts': configWith('{ limits: { url: 40_000 } }') })
  await becomes(t, server, `/?${'a'.repeat(30_000)}`, '200 home')
})

t.test('a taken port is an error when .env asks for it', async (t) => {
  const { code, output } = await new TestApp(t, { '.env': `PORT=${server.port}` }).run(['dev'])
  t.equal(code, 1)
  t.match(output, new RegExp(`^Port ${server.port} is in use\\..*--port\\.\n$`))
})

t.test('a taken default port is left for a free one, which URLs then use', async (t) => {
  // If this fails, something else holds the port, which does as well.
  const holder = createServer().listen(3000, '127.0.0.1')
  await once(holder, 'listening').catch(() => {})
  t.teardown(() => holder.close())
  const other = new TestApp(t, { 'views/index.njk': `{{ url('index', {}, { absolute: true }) }}` })
  const moved = other.spawn([COMMAND, 'dev'])
  const [url, port] = await moved.printed(/http:\/\/localhost:(\d+)/)
  t.ok(Number(port) > 3000)
  contains(t, moved.output, 'Port 3000 is in use.')
  t.equal((await send(Number(port), '/')).text, `${url}/`)

  other.write({ '.env': 'PORT=4000' })
  await moved.printed(/port has changed\. Restart/)
  t.equal((await send(Number(port), '/')).status, 200)
})
