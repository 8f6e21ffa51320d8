// An app whose one route does what its query says, and that counts the streams which are still open.
import { configWith } from '../support/sources.js'

const routes = `
import fs from 'node:fs'
import { PassThrough, Readable, Writable } from 'node:stream'
import { setImmediate as turn } from 'node:timers/promises'
import { HttpError } from 'wayfold'

const open = new Map()
const begun = new Set()
let running = 0
const track = (ctx, stream) => (open.set(stream, ctx.request.url), stream.once('close', () => open.delete(stream)))
const from = (ctx, items) => track(ctx, Readable.from(items))
const web = (ctx, start) => new ReadableStream({ start, cancel: () => void open.delete(ctx) })
const endlessWeb = (ctx) => (open.set(ctx, ctx.request.url), web(ctx, (controller) => controller.enqueue(Buffer.from('whole'))))
const broken = (target, name) => Object.defineProperty(target, name, { enumerable: true, get() { throw new Error('secret') } })
const boom = () => new Error('secret')

const results = {
  text: () => 'whole',
  json: (ctx) => ctx.json({ toJSON: () => 'whole' }),
  view: (ctx) => ctx.view('partials/whole'),
  file: (ctx) => ctx.file('views/partials', 'whole.njk'),
  forward: (ctx) => ctx.forward('whole'),
  buffer: () => Buffer.from('whole'),
  blob: () => new Blob(['wh', 'ole']),
  response: () => new Response('whole'),
  stream: (ctx) => from(ctx, ['wh', Buffer.from('ole')]),
  slowStream: (ctx) => from(ctx, (async function* () { await turn(); yield 'wh'; await turn(); yield 'ole' })()),
  sendsTwice: (ctx) => { ctx.reply.send('whole'); ctx.reply.send('again') },
  webStream: (ctx) => web(ctx, (controller) => { controller.enqueue('whole'); controller.close() }),

  endless: (ctx) => from(ctx, (function* () { for (;;) yield 'whole'.repeat(1000) })()),
  endlessWeb,
  endlessResponse: (ctx) => new Response(endlessWeb(ctx)),
  events: (ctx) => (ctx.header('content-type', 'text/event-stream'), track(ctx, new PassThrough())),
  silent: (ctx) => track(ctx, new PassThrough()),

  throws: () => { throw boom() },
  throwsNothing: () => { throw undefined },
  throwsProxy: () => { const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); throw proxy },
  throwsGetter: () => { throw broken(boom(), 'detail') },
  throwsBadMessage: () => { throw broken(new HttpError(400), 'message') },
  throwsBadStatus: () => { throw Object.assign(new HttpError(400), { statusCode: 9999 }) },
  sendsNumber: (ctx) => void ctx.reply.type('text/plain').send(7),
  sendsError: (ctx) => void ctx.reply.send(boom()),
  writesAndThrows: (ctx) => { ctx.reply.raw.write('wh'); throw boom() },
  hijacksAndThrows: (ctx) => { ctx.reply.hijack(); throw boom() },
  circular: () => { const loop = {}; return (loop.loop = loop) },
  missingFile: (ctx) => track(ctx, fs.createReadStream('secret.csv')),
  destroyed: (ctx) => track(ctx, new PassThrough()).destroy(boom()),
  closed: (ctx) => track(ctx, new PassThrough()).destroy(),
  clientError: (ctx) => track(ctx, new PassThrough()).destroy(Object.assign(boom(), { statusCode: 404 })),
  writable: (ctx) => track(ctx, new Writable()),
  objects: (ctx) => from(ctx, [{ id: 1 }]),
  lateObjects: (ctx) => from(ctx, (async function* () { yield 'wh'; await turn(); await turn(); yield 7 })()),
  failsLate: (ctx) => from(ctx, (async function* () { yield 'wh'; await turn(); await turn(); throw boom() })()),
  webObjects: (ctx) => web(ctx, (controller) => { controller.enqueue({ id: 1 }); controller.close() }),
  webFails: (ctx) => web(ctx, (controller) => controller.error(boom())),
  webLocked: (ctx) => { const stream = new ReadableStream(); stream.getReader(); return stream },
}

// What is done to a reply after sending it by hand is between the app and Fastify.
const hasSent = ({ query }) => [query.result, query.inner].some((name) => name?.startsWith('sends'))
const turns = async () => { for (let count = 0; count < 20; count++) await turn() }
const middleware = {
  waitsBefore: { before: turns },
  waitsBetween: { between: turns },
  waitsAfter: { after: turns },
  waitsAround: async (ctx, next) => { try { await next() } finally { await turns() } },
  forgetsAwait: (ctx, next) => void next(),
  pipes: { after(ctx) { if (ctx.output instanceof Readable) ctx.output.pipe((ctx.output = track(ctx, new PassThrough({ objectMode: true })))) } },

  replacesBetween: { between: (ctx) => ctx.text('other') },
  replacesAfter: { after: (ctx) => ctx.text('other') },
  replacesWithStream: { after: (ctx) => new Response(Readable.toWeb(from(ctx, [Buffer.from('other')]))) },
  replacesOutput: { after(ctx) { ctx.output = 'other' } },
  sendsReply: { async after(ctx) { if (!ctx.reply.sent) ctx.reply.send('other') } },
  notModified: { after: (ctx) => ctx.status(304) },

  throwsBefore: { before() { throw boom() } },
  throwsBetween: { between() { throw boom() } },
  throwsAfter: { async after() { await turns(); throw boom() } },
  passesError: (ctx, next) => next(boom()),
  returnsStream: { after: (ctx) => track(ctx, fs.createReadStream('secret.csv')) },
  setsLostFile: { async after(ctx) { ctx.output = track(ctx, fs.createReadStream('secret.csv')); await turns() } },
  setsBadHeader: { after(ctx) { if (!hasSent(ctx)) ctx.reply.header('x-bad', 'a\\nb') } },
}

const counts = async (ctx, next) => {
  begun.add(ctx.query.id)
  running++
  try { await next() } finally { running-- }
}
const slots = ['outer', 'inner'].flatMap((slot) =>
  Object.entries(middleware).map(([name, use]) => ({ use, when: { query: { [slot]: name } } })))
const route = (use) => ({ method: '*', use, middleware: [counts, ...slots] })

export default { routes: {
  '/sync': route((ctx) => results[ctx.query.result](ctx)),
  '/async': route(async (ctx) => results[ctx.query.result](ctx)),
  '/later': route(async (ctx) => { await turns(); return results[ctx.query.result](ctx) }),
  '/whole': { name: 'whole', use: () => 'whole' },
  '/status': (ctx) => ({ open: [...open.values()], running, hasBegun: begun.has(ctx.query.id) }),
} }`

export const FILES = {
  'routes.ts': routes,
  'wayfold.config.ts': configWith(`{ setup(app) {
    app.addHook('onSend', (request, reply, payload, done) => {
      if (request.query.hook === 'throws') done(new Error('secret'))
      else if (request.query.hook === 'waits') setImmediate(done)
      else done()
    })
  } }`),
  'views/partials/whole.njk': 'whole',
  'views/errors/error.njk': 'Sorry: {{ statusCode }}{{ missing() if query.page == "broken" }}',
}

/** The results, by what they do. */
export const RESULTS = {
  whole: 'text json view file forward buffer blob response stream slowStream sendsTwice webStream'.split(' '),
  endless: 'endless endlessWeb endlessResponse events silent'.split(' '),
  failing:
    `throws throwsNothing throwsProxy throwsGetter throwsBadMessage throwsBadStatus circular missingFile destroyed
    closed clientError writable objects lateObjects failsLate webObjects webFails webLocked
    sendsError writesAndThrows hijacksAndThrows`.split(/\s+/),
}

export const MIDDLEWARE = {
  passing: 'none waitsBefore waitsBetween waitsAfter waitsAround forgetsAwait pipes'.split(' '),
  replacing: 'replacesBetween replacesAfter replacesWithStream replacesOutput sendsReply notModified'.split(' '),
  failing: 'throwsBefore throwsBetween throwsAfter passesError returnsStream setsLostFile setsBadHeader'.split(' '),
}
