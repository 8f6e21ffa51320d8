import t from 'tap'
import { checkOutput, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const warningsIn = (output) => [...output.matchAll(/^(\S+) {2}warning: (\S+)/gm)].map(([, at, code]) => `${at} ${code}`)

t.test('a route function with several parameters', async (t) => {
  const routes = routesWith(`{ routes: {
    '/a/:x/:y': (x, y) => [x, y],
    '/b': { use: { GET: (ctx) => 1, POST: async function (request, reply) {} } },
    '/c': ({ params, query }, clock = Date) => 1,
  } }`)
  const output = await checkOutput(t, { 'routes.ts': routes }, 0)
  t.strictSame(warningsIn(output), ['routes.ts:3 function-parameters', 'routes.ts:4 function-parameters'])
  t.match(output, /'\/a\/:x\/:y' has 2 parameters.*\n.*ctx\.params/)
})

const CLASSES = {
  'controllers/OwnController.ts': classWith(
    '\nconstructor(private store: object, { a }: object, b = 1) {}\nindex() {}',
  ),
  'controllers/BaseController.ts': 'export default class Base { constructor(store) {} }',
  'controllers/HeirController.ts': `import Base from './BaseController'\nexport default class extends Base { index() {} }`,
  'controllers/FineController.ts': `import Base from './BaseController'
    export default class extends Base { constructor(a?: number, private b = 1, ...c: number[]) { super(1) }\n index() {} }`,
  'commands/SendCommand.ts': classWith('constructor(mailer) {}\nindex() {}\nagain() {}'),
  'middleware/audit.ts': classWith('constructor(log) {}\nbefore() {}'),
  'middleware/limit.ts': classWith('constructor(most) {}\nbefore() {}'),
  'views/card.njk': 'card',
  'views/card.view.ts': classWith('constructor(store) {}\ndata() {}'),
  'routes.ts': routesWith(`{ middleware: ['audit', new Limit(5)] }`, `import Limit from './middleware/limit'`),
}

t.test('a constructor that needs arguments', async (t) => {
  const output = await checkOutput(t, CLASSES, 0)
  const places = [
    'commands/SendCommand.ts:2',
    'controllers/HeirController.ts:2',
    'controllers/OwnController.ts:3',
    'middleware/audit.ts:2',
    'views/card.view.ts:2',
  ]
  t.strictSame(
    warningsIn(output),
    places.map((place) => `${place} constructor-arguments`),
  )
  contains(t, output, 'This constructor needs "store" and "{ a }", but the config has no "create"')
  contains(t, output, 'inherits from Base needs "store"')
})

t.test('`create` can give them', async (t) => {
  const files = { ...CLASSES, 'wayfold.config.ts': configWith('{ create: (Class) => new Class({}, {}) }') }
  t.strictSame(warningsIn(await checkOutput(t, files, 0)), [])
})

t.test('dev tells of one that a save adds', async (t) => {
  const app = new TestApp(t, { 'controllers/AController.ts': classWith('index() {}') })
  const server = await app.serve('dev')
  app.write({ 'controllers/AController.ts': classWith('constructor(store) {}\nindex() {}') })
  await t.resolves(server.printed(/constructor-arguments/))
})

t.test('the fix for an unreadable parameter suits its type', async (t) => {
  const controller = classWith(
    `postA(file: Readable) {}
    postB(body: ReadableStream) {}
    c(signal: AbortSignal) {}
    d(request: FastifyRequest) {}
    postE({ stars }: z.infer<typeof Review>) {}
    postF(review: z.infer<typeof Review>) {}`,
    `import type { Readable } from 'node:stream'; import type { FastifyRequest } from 'fastify'; import { z } from 'zod'
    export const Review = z.object({ stars: z.number() })`,
  )
  const output = await checkOutput(t, { 'controllers/AController.ts': controller })
  const fixOf = (method) => new RegExp(`\\b${method}\\(\\).*\n +(.*)`).exec(output)[1]
  for (const method of ['postA', 'postB']) t.match(fixOf(method), /^To stream the request's body, write body: Readable/)
  t.equal(fixOf('c'), 'Take ctx, and read ctx.signal.')
  t.equal(fixOf('d'), 'Take ctx, and read ctx.request.')
  t.equal(fixOf('postE'), 'Name it "ctx", "query" or "body", or give it the type Context.')
  t.match(fixOf('postF'), /For checked input, name it "query" or "body"\.$/)
})
