// The same plugins watch the same routes, once in wayfold and once in plain Fastify.
import t from 'tap'
import { TestApp } from '../support/app.js'

const files = {
  'controllers/BooksController.ts': `import { HttpError } from 'wayfold'
    export default class BooksController {
      index() { return [] }
      async get(id: number) { await new Promise(setImmediate); return { id } }
      post(body: { title: string }) { return body }
      async torn() { throw new Error('A page is torn') }
      lent() { throw new HttpError(409, 'It is lent') }
    }`,
  'plain.mjs': `export default async function routes(app) {
    app.get('/books', () => [])
    app.get('/books/:id', async ({ params }) => ({ id: Number(params.id) }))
    app.post('/books', ({ body }) => body)
    app.get('/books/torn', async () => { throw new Error('A page is torn') })
    app.get('/books/lent', () => { throw Object.assign(new Error('It is lent'), { statusCode: 409 }) })
  }`,
  'plugins.mjs': `import { FastifyOtelInstrumentation } from '@fastify/otel'
    import swagger from '@fastify/swagger'
    import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
    import metrics from 'fastify-metrics'

    export const exporter = new InMemorySpanExporter()
    export const seen = { routes: [], hooks: [], errors: [], own: [] }
    export async function setup(app) {
      new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register()
      await app.register(new FastifyOtelInstrumentation().plugin())
      await app.register(metrics.default ?? metrics, { defaultMetrics: { enabled: false } })
      await app.register(swagger)
      app.addHook('onRoute', (route) => {
        const label = route.method + ' ' + route.url
        seen.routes.push(label)
        route.config = { ...route.config, label }
        if (route.url.endsWith('/:id')) route.preHandler = async () => void seen.own.push(label)
      })
      for (const name of ['onRequest', 'preHandler', 'onSend']) {
        app.addHook(name, async (request, reply) => {
          const { routeOptions: { url, method, config }, params, is404 } = request
          const hasId = [request.log, reply.log].map((log) => log.bindings().reqId === request.id)
          seen.hooks.push([name, request.url, is404, hasId, url, config.url, ...(is404 ? [] : [method, config.label, params])])
        })
      }
      app.addHook('onError', (request, _reply, error, done) => {
        seen.errors.push([request.routeOptions.url, error.message])
        done()
      })
      app.get('/own', () => 'own')
    }`,
  'run.mjs': `import fastify from 'fastify'
    import { writeFileSync } from 'node:fs'
    import wayfold, { createApp } from 'wayfold'
    import plain from './plain.mjs'
    import { exporter, seen, setup } from './plugins.mjs'

    const [kind, prefix = ''] = process.argv.slice(2)
    const app = kind === 'app' ? await createApp() : fastify({ logger: { level: 'silent' } })
    if (kind !== 'app') {
      await setup(app)
      await app.register(kind === 'plain' ? plain : wayfold, { prefix })
    }
    for (const line of ['GET /books', 'GET /books/7', 'HEAD /books/8', 'POST /books', 'GET /books/torn', 'GET /books/lent', 'GET /absent']) {
      const [method, path] = line.split(' ')
      await app.inject({ method, url: prefix + path, ...(method === 'POST' && { body: { title: 'Emma' } }) })
    }
    await new Promise(setImmediate)
    const spans = exporter.getFinishedSpans()
    const brief = ({ attributes, status, events }) => [attributes['http.route'], attributes['http.response.status_code'], status, events.map(({ name }) => name)]
    const hooks = [...seen.hooks]
    writeFileSync('seen.json', JSON.stringify({
      ...seen,
      hooks,
      routes: seen.routes.filter((label) => label.includes('books')).sort(),
      requestSpans: spans.filter(({ name }) => name === 'request').map(brief),
      handlerSpans: spans.filter(({ name }) => name.startsWith('handler')).map(({ attributes }) => attributes['http.route']).filter((url) => url.includes('books')).sort(),
      wildcardSpans: spans.filter(({ attributes }) => attributes['http.route']?.includes('*')).length,
      counts: (await app.inject('/metrics')).body.match(/^http_request_duration_seconds_count.*/gm),
      documented: Object.keys(app.swagger().paths).filter((path) => !path.includes('books')),
    }))
    await app.close()`,
}

async function watch(t, args, more = {}) {
  const app = new TestApp(t, { ...files, ...more })
  const { code, output } = await app.node(['run.mjs', ...args])
  t.equal(code, 0, `${args[0]} runs`, { output })
  return JSON.parse(app.read('seen.json'))
}

const config = { 'wayfold.config.ts': "import { setup } from './plugins.mjs'\nexport default { setup }" }

for (const [name, kind, prefix, more] of [
  ['from setup', 'app', '', config],
  ['from the server that the app is mounted on', 'plugin', '/shop', {}],
]) {
  t.test(`plugins see the routes as Fastify's, ${name}`, async (t) => {
    const [ours, plain] = await Promise.all([watch(t, [kind, prefix], more), watch(t, ['plain', prefix])])
    t.equal(plain.counts.length, 5)
    t.strictSame(plain.errors[0], [`${prefix}/books/torn`, 'A page is torn'])
    // A miss passes the wildcard's handler, where Fastify has its not-found handler.
    t.equal(ours.wildcardSpans, 1)
    for (const key of Object.keys(plain).filter((key) => key !== 'wildcardSpans'))
      t.strictSame(ours[key], plain[key], key)
  })
}
