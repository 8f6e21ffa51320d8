import t from 'tap'
import { inBothModes, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { isValid, jsonOf, NUMBER, objectOf, printedBy, TEXT } from './support.js'

const TOKEN = { type: 'http', scheme: 'bearer' }
const FILES = {
  'package.json': '{ "name": "shop", "version": "1.0.0", "type": "module" }',
  'wayfold.config.ts': configWith(`{
    openapi: { info: { title: 'The shop' }, components: { securitySchemes: { token: ${JSON.stringify(TOKEN)} } } },
    async setup(app) {
      const early = await app.openapi()
      app.get('/early', () => early)
      app.get('/spec', () => app.openapi())
      app.get('/spoil', async () => { delete (await app.openapi()).paths; return 'done' })
    },
  }`),
  'lib/item.ts': 'export interface Item { id: number }',
  'controllers/ItemsController.ts': classWith(
    `static meta = { openapi: { security: [{ token: [] }], responses: { 401: { description: 'No token' } } } }
    get(id: number): Item { return { id } }
    post(body: Item): Item { return body }`,
    `import type { Item } from '../lib/item'`,
  ),
  'controllers/TotalsController.ts': classWith('index(): Total {}', `import type { Total } from '../lib/total'`),
  'lib/total.ts': 'export interface Total { sum: number }',
  'routes.ts': routesWith(`{ routes: {
    '/open/:id': { use: 'ItemsController@get', meta: { openapi: {
      security: [], parameters: [{ name: 'x-key', in: 'header', schema: { type: 'string' } }, { name: 'id', in: 'path', example: 7 }],
    } } },
    '/flag': { use: (): number => 1, meta: { openapi: false } },
    '/word': { use: (): number => 1, meta: { openapi: 'internal' } },
  } }`),
}

inBothModes(t, 'app.openapi() gives the document', FILES, async (t, server) => {
  await server.send('/spoil')
  const { json: document } = await server.send('/spec')
  const { paths, components } = document
  await isValid(t, document)
  t.strictSame(document.servers, [{ url: server.origin }])
  t.strictSame((await server.send('/early')).json.paths, paths, 'also inside setup')
  t.strictSame((await printedBy(t, server.app)).document.paths, paths, 'as the command does')

  t.strictSame(document.info, { title: 'The shop', version: '1.0.0' })
  t.strictSame([components.securitySchemes, Object.keys(components.schemas)], [{ token: TOKEN }, ['InputError']])
  t.strictSame(paths['/items'].post.security, [{ token: [] }])
  t.strictSame(Object.keys(paths['/items'].post.responses), ['200', '400', '401'])
  t.strictSame(paths['/open/{id}'].get.security, [])
  t.strictSame(paths['/open/{id}'].get.parameters, [
    { name: 'id', in: 'path', required: true, schema: NUMBER, example: 7 },
    { name: 'x-key', in: 'header', schema: TEXT },
  ])
  for (const path of ['/flag', '/word']) t.strictSame(Object.keys(paths[path].get), ['operationId', 'responses'])
  if (server.mode !== 'dev') return

  server.app.write({ 'lib/total.ts': 'export interface Total { text: string }' })
  const edited = await server.settles('/spec', /"text"/)
  t.strictSame(jsonOf(edited.json.paths['/totals'].get.responses[200]), objectOf({ text: TEXT }))
  server.app.write({ 'controllers/NewController.ts': classWith('index(): number {}') })
  t.ok((await server.settles('/spec', /newIndex/)).json.paths['/new'], 'it follows the route table')
  server.app.write({ 'controllers/NewController.ts': 'export default class {' })
  await server.settles('/spec', /NewController/)
  await failsWith(t, server, '/spec', /NewController.ts/)
})

t.test('a mounted app has its prefix in servers, and an openapi of the app or its host wins', async (t) => {
  const app = new TestApp(t, {
    ...FILES,
    'own/wayfold.config.ts': configWith(`{ async setup(app) {
      const plugin = async (scope) => { if (!scope.hasDecorator('openapi')) scope.decorate('openapi', 'own') }
      await app.register(Object.assign(plugin, { [Symbol.for('skip-override')]: true }))
      app.get('/spec', () => app.openapi)
    } }`),
    'bare/wayfold.config.ts': configWith(`{ setup(app) { app.get('/spec', () => app.openapi()) } }`),
    'main.js': `import Fastify from 'fastify'
      import wayfold, { createApp } from 'wayfold'
      const host = Fastify().register(wayfold, { prefix: '/v1' }).register(wayfold, { root: 'own', prefix: '/own' })
      const decorated = Fastify().decorate('openapi', () => 'host').register(wayfold, { root: 'bare' })
      const late = (await createApp({ root: 'bare' })).decorate('openapi', () => 'late')
      const asked = [[host, '/v1/spec'], [host, '/own/spec'], [await createApp({ root: 'own' }), '/spec'], [decorated, '/spec'], [late, '/spec']]
      const bodies = []
      for (const [server, url] of asked) bodies.push((await server.inject(url)).body)
      console.log(JSON.stringify(bodies))`,
  })
  const { out, err } = await app.node(['main.js'])
  t.equal(err, '')
  const [mounted, ...others] = JSON.parse(out)
  t.strictSame(JSON.parse(mounted).servers, [{ url: 'http://localhost:3000/v1' }])
  t.ok(JSON.parse(mounted).paths['/items'])
  t.strictSame(others, ['own', 'own', 'host', 'late'])
})

for (const [name, code] of Object.entries({
  ours: `const version: string = (await app.openapi()).openapi
    // @ts-expect-error It takes nothing.
    app.openapi(version)`,
  "the app's own": `declare module 'fastify' { interface FastifyInstance { openapi: { title: string } } }
    app.decorate('openapi', { title: 'a' })
    app.openapi = { title: app.openapi.title }
    // @ts-expect-error It is no function.
    app.openapi()`,
})) {
  t.test(`the type of app.openapi is ${name}`, async (t) => {
    const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, types: ['node'] }
    const app = new TestApp(t, {
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'main.ts': `import { createApp } from 'wayfold'\nconst app = await createApp()\n${code}`,
    })
    hasFields(t, await app.typeCheck(), { code: 0, out: '' })
  })
}
