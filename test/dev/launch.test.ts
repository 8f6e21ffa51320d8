import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { configWith } from '../support/sources.js'
import { becomes, LOADED_PROBE, loadedBy, PROBED, saying } from './support.js'

const SETUP = `{
  setup(app) {
    const headers = { type: 'object', required: ['X-Key'], properties: { 'X-Key': { type: 'integer' } } }
    const response = { 200: { type: 'object', properties: { key: { type: 'integer' } } } }
    app.get('/keyed', { schema: { headers, response } }, async (request) => ({ key: request.headers['x-key'], secret: 1 }))
  },
}`

inBothModes(
  t,
  'a launch loads only what its first answer needs',
  {
    'probe.cjs': LOADED_PROBE,
    'wayfold.config.ts': configWith('{ setup() {} }'),
    'controllers/HomeController.ts': saying('home'),
  },
  async (t, server) => {
    t.equal((await server.send('/')).brief, '200 home')
    const loaded = await loadedBy(server)
    t.ok(loaded.includes('fastify'))
    const needless = [
      ...(server.mode === 'dev' ? ['commander'] : []),
      'fastify-static.js',
      '@fastify/ajv-compiler',
      'ajv',
      'esbuild',
      'light-my-request',
      'undici',
      'ws',
    ]
    t.strictSame(
      loaded.filter((name) => needless.includes(name)),
      [],
    )
  },
  PROBED,
)

inBothModes(
  t,
  'what loads late works from its first use',
  { 'probe.cjs': LOADED_PROBE, 'wayfold.config.ts': configWith(SETUP), 'public/a.txt': 'a', 'public/b.txt': 'b' },
  async (t, server) => {
    const files = await Promise.all(['/a.txt', '/b.txt'].map((url) => server.send(url)))
    t.strictSame(
      files.map(({ brief }) => brief),
      ['200 a', '200 b'],
    )
    const keyed = (key) => server.send('/keyed', { headers: { 'x-key': key } })
    t.equal((await keyed('7')).brief, '200 {"key":7}')
    t.equal((await keyed('seven')).status, 400)
    const loaded = await loadedBy(server)
    for (const name of ['fastify-static.js', '@fastify/ajv-compiler']) t.ok(loaded.includes(name), name)
  },
  PROBED,
)

t.test('a logger option that pino refuses is a problem in the config', async (t) => {
  const config = (redact) => ({ 'wayfold.config.ts': configWith(`{ fastify: { logger: { redact: ${redact} } } }`) })
  const app = new TestApp(t, { ...config('5'), 'controllers/HomeController.ts': saying('home') })
  const problem = /wayfold\.config\.ts:2 +bad-value\s+pino refuses "fastify\.logger": .*redact/
  hasFields(t, await app.run(['start', '--port', '0', '--host', '127.0.0.1']), { code: 1, err: problem })

  const server = await app.serve('dev')
  await server.printed(problem)
  t.match((await server.send('/')).brief, /^500 .*pino refuses/s)
  app.write(config("['password']"))
  await becomes(t, server, '/', '200 home')
})
