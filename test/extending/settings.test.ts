import t from 'tap'
import { COMMAND, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { configWith, routesWith } from '../support/sources.js'

const files = {
  'wayfold.config.ts': configWith(`{
    url: 'https://config.example',
    logLevel: 'debug',
    trustedOrigins: ['https://a.example'],
    limits: { url: 100, body: 10 },
    settings: { name: process.env.SITE_NAME, list: [1, 2], map: { a: 1, inner: { b: 2 } } },
    environments: {
      staging: { trustedOrigins: ['https://B.example/'], limits: { body: 20 }, settings: { list: [3], map: { inner: { c: 3 } } } },
      production: { settings: { list: 'production' } },
    },
  }`),
  'routes.ts': routesWith(`{ routes: { '/': { method: '*', use: (ctx) => ({
    ...ctx.settings,
    nodeEnv: process.env.NODE_ENV,
    url: ctx.url('index', {}, { absolute: true }),
    level: ctx.log.level,
  }) } } }`),
}
const ask = async (server) => (await server.send('/')).json

t.test('NODE_ENV is development in dev, and production elsewhere', async (t) => {
  const app = new TestApp(t, files)
  hasFields(t, await ask(await app.serve('dev')), { nodeEnv: 'development', list: [1, 2] })
  const server = await app.serve('start', { env: { NODE_ENV: '' } })
  hasFields(t, await ask(server), { nodeEnv: 'production', list: 'production', url: 'https://config.example/' })
})

t.test('.env beats the config, and can pick the environment', async (t) => {
  const text =
    '\uFEFFSITE_NAME="Café"\r\n  \r\nNODE_ENV=staging\r\nAPP_URL=https://file.example/\r\nLOG_LEVEL=INFO\r\nPORT=flag-wins'
  const app = new TestApp(t, { ...files, '.env': Buffer.from(text, 'utf16le') })
  const server = await app.serve('start', { env: { APP_URL: '' } })
  const answer = await ask(server)
  hasFields(t, answer, { name: 'Café', nodeEnv: 'staging', url: 'https://file.example/', level: 'info' })

  t.strictSame([answer.list, answer.map], [[3], { a: 1, inner: { b: 2, c: 3 } }], 'maps merge, and lists replace')
  const post = async (options) => (await server.send('POST /', { form: 'a=1', ...options })).status
  t.equal(await post({ form: 'a='.padEnd(20, 'x') }), 200, "the environment's limit holds")
  t.equal((await server.send('/?'.padEnd(101, 'x'))).status, 414, 'beside the one that it left alone')
  t.equal(await post({ headers: { origin: 'https://b.example' } }), 200)
  t.equal(await post({ headers: { origin: 'https://a.example' } }), 403)
})

t.test('the environment beats .env', async (t) => {
  const app = new TestApp(t, {
    ...files,
    '.env': 'SITE_NAME=file\nNODE_ENV=staging\nAPP_URL=https://file.example\nPORT=none\nHOST=127.0.0.1\nLOG_LEVEL=info',
  })
  const env = { SITE_NAME: '', NODE_ENV: 'test', APP_URL: 'https://real.example', PORT: '0' }
  const server = app.spawn([COMMAND, 'start'], { env })
  server.port = Number((await server.printed(/(?:localhost|127\.0\.0\.1):(\d+)/))[1])
  hasFields(t, await ask(server), { name: '', nodeEnv: 'test', list: [1, 2], url: 'https://real.example/' })
})

t.test("two apps in one process do not take each other's .env for the environment", async (t) => {
  const app = new TestApp(t, {
    'a/.env': 'APP_URL=https://a.example',
    'b/.env': 'APP_URL=https://b.example',
    ...Object.fromEntries(['a', 'b', 'c'].map((name) => [`${name}/views/index.njk`, name])),
    'all.mjs': `import { createApp } from 'wayfold'
      for (const root of ['a', 'b', 'c']) console.log((await createApp({ root })).url('index', {}, { absolute: true }))`,
  })
  t.equal((await app.node(['all.mjs'])).output, 'https://a.example/\nhttps://b.example/\nhttp://localhost:3000/\n')
})
