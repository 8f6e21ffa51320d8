import t from 'tap'
import { TestApp } from '../support/app.js'
import { failsWith, failure } from '../support/failures.js'
import { classWith, routesWith } from '../support/sources.js'
import { answers } from './helpers.js'

// Each must stop the request with a 500, written as a plain step and as an async one.
const MISTAKES = [
  ['return false', /returned false/],
  ['return true', /returned true/],
  ['return null', /returned null/],
  ['return 0', /returned 0/],
  ['return 401', /returned 401/],
  ['return "no"', /returned 'no'/],
  ['return { error: "no" }', /returned \{ error: 'no' \}/],
  ['return new Error("no")', /returned Error: no/],
  ['ctx.redirect("/in")', /made a result and went on/],
  ['ctx.json({})', /made a result and went on/],
  ['ctx.text("no")', /made a result and went on/],
  ['ctx.html("no")', /made a result and went on/],
  ['ctx.view("page")', /made a result and went on/],
  ['ctx.file("views", "page.njk")', /made a result and went on/],
  ['ctx.forward("page")', /made a result and went on/],
  ['ctx.status(300)', /set the status 300 and went on/],
  ['ctx.reply.code(403)', /set the status 403 and went on/],
]
const mistaken = MISTAKES.flatMap(([code], index) => [
  `'/mistake/sync/${index}': guarded({ before(ctx) { ${code} } }),`,
  `'/mistake/async/${index}': guarded({ async before(ctx) { await 0; ${code} } }),`,
  `'/mistake/around/${index}': guarded(async (ctx, next) => { ${code}; await next() }),`,
])

const server = await new TestApp(t, {
  'middleware/log/steps.ts': `export default class {
    async before(ctx, name) { this.name = name; (ctx.state.steps ??= []).push('in:' + name) }
    between(ctx) { ctx.state.steps.push('mid:' + this.name) }
    after = (ctx) => { ctx.state.steps.push('out:' + this.name); ctx.header('x-steps', ctx.state.steps.join(' ')) }
  }`,
  'controllers/ToursController.ts': classWith(`static middleware = ['log/steps:class']\nindex() { return { n: 1 } }`),
  'views/tours/index.njk': 'n is {{ n }}',
  'views/page.njk': 'page',
  'routes.ts': routesWith(
    `{ middleware: ['log/steps:app'], blocks: [
    { prefix: '/tours', middleware: ['log/steps:block'] },
    { prefix: '/caught', routes: { '/fails': fails },
      middleware: [(ctx, next) => next().catch((error) => ctx.text('caught ' + error.message))] },
  ], routes: {
    '/tours': { use: 'ToursController@index', middleware: ['log/steps:route', { between(ctx) { ctx.data.n++ } }] },
    '/runs': () => runs,
    ${mistaken.join('\n')}
    '/stop/throw': guarded('log/steps:a', { before() { throw new HttpError(402) } }, 'log/steps:b'),
    '/stop/result': guarded({ before: (ctx) => ctx.text('result') }),
    '/stop/response': guarded({ before: async () => new Response('response', { status: 401 }) }),
    '/stop/reply': guarded({ before(ctx) { ctx.reply.code(403).send('reply') } }),
    '/stop/later': guarded({ before(ctx) { setImmediate(() => ctx.reply.send('later')); return ctx.reply } }),
    '/stop/around': guarded((ctx) => ctx.text('around')),
    '/stop/sent-then-next': guarded((ctx, next) => { ctx.reply.send('sent'); return next() }),
    '/stop/forgetful': guarded(async () => {}),
    '/stop/factory': guarded(() => (ctx, next) => next()),
    '/stop/late': guarded((ctx, next) => { setImmediate(next) }),
    '/status': open({ before(ctx) { ctx.status(202) } }),
    '/inherited': open(class extends class { before = (ctx) => ctx.text('field') } {}),
    '/between': open({ between: (ctx) => ctx.text('replaced') }),
    '/between/false': open({ between: () => false }),
    '/after': open({ after(ctx) { ctx.status(201); ctx.output += '!' } }),
    '/after/false': open({ after: () => false }),
    '/after/throws': open('log/steps:a', { after() { throw new HttpError(409) } }),
    '/after/rescue': { use: fails, middleware: [{ after: (ctx) => ctx.text('saw ' + ctx.error.message) }] },
    '/fails': { use: fails, middleware: ['log/steps:a'] },
    '/around/wraps': open(async (ctx, next) => { await next(); ctx.output = '[' + ctx.output + ']' }),
    '/around/unawaited': open((ctx, next) => { next() }),
    '/around/twice': open(async (ctx, next) => { await next(); await next() }),
    '/around/swallows': { use: fails, middleware: [(ctx, next) => next().catch(() => {})] },
  } }`,
    `import { HttpError } from 'wayfold'
    let runs = 0
    const guarded = (...middleware) => ({ use: () => String(++runs), middleware })
    const open = (...middleware) => ({ use: () => 'body', middleware })
    const fails = () => { throw new Error('boom') }`,
  ),
}).serve('start')

const stepsOf = async (line) => (await server.send(line)).headers['x-steps']

t.test('before and between run outside in, and after runs inside out', async (t) => {
  const order = ['app', 'block', 'class', 'route']
  const steps = (step, names) => names.map((name) => `${step}:${name}`)
  const wanted = [...steps('in', order), ...steps('mid', order), ...steps('out', order.toReversed())]
  t.equal(await stepsOf('/tours'), wanted.join(' '))
})

t.test('the after of each layer that was entered runs, whatever happens inside', async (t) => {
  t.equal(await stepsOf('/stop/throw'), 'in:app in:a out:a out:app')
  t.equal(await stepsOf('/stop/result'), 'in:app out:app')
  t.equal(await stepsOf('/fails'), 'in:app in:a out:a out:app')
  t.equal(await stepsOf('/after/throws'), 'in:app in:a mid:app mid:a out:a out:app')
})

t.test('a step answers by throwing, returning or sending', (t) =>
  answers(t, server, {
    '/stop/throw': 402,
    '/stop/result': '200 result',
    '/stop/response': '401 response',
    '/stop/reply': '403 reply',
    '/stop/later': '200 later',
    '/stop/around': '200 around',
    '/stop/sent-then-next': '200 sent',
    '/inherited': '200 field',
  }),
)

t.test('a guard that is written wrongly fails closed', async (t) => {
  for (const [index, [, reason]] of MISTAKES.entries()) {
    for (const form of ['sync', 'async', 'around']) await failsWith(t, server, `/mistake/${form}/${index}`, reason)
  }
  await answers(t, server, {
    '/stop/forgetful': failure(/neither answered nor called next/),
    '/stop/factory': failure(/returned \[Function/),
    '/stop/late': failure(/neither answered nor called next/),
  })
  await server.printed(/routes\.ts:\d+\) made a result and went on/)
})

t.test('no stopped request reached its action', (t) => answers(t, server, { '/runs': '200 0' }))

t.test('a status below 300 is no attempt to stop', (t) => answers(t, server, { '/status': '202 body' }))

t.test('between and after change or replace the answer', (t) =>
  answers(t, server, {
    '/tours': '200 n is 2',
    '/between': '200 replaced',
    '/between/false': failure(/returned false/),
    '/after': '201 body!',
    '/after/false': failure(/returned false/),
    '/after/throws': 409,
    '/after/rescue': '200 saw boom',
  }),
)

t.test('next() runs the inside once, and rejects with what it throws', (t) =>
  answers(t, server, {
    '/around/wraps': '200 [body]',
    '/around/unawaited': '200 body',
    '/around/twice': failure(/called next\(\) twice/),
    '/around/swallows': failure(/boom/),
    '/caught/fails': '200 caught boom',
    '/caught/nowhere': '200 caught Not Found',
  }),
)
