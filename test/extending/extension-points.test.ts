import t from 'tap'
import { inBothModes } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const INJECTED = 'constructor({ greeting }) { this.greeting = greeting }'
const files = {
  'money.ts': 'export class Money { constructor(readonly cents: number) {} }',
  'wayfold.config.ts': configWith(
    `{
      async create(Class, ctx) {
        const scope = container.createScope().register({ who: asValue(ctx.query.who ?? 'nobody') })
        return scope.build(Class)
      },
      matchers: [
        async (ctx) => stored(ctx)[ctx.request.url.split('?')[0]],
        (ctx) => (ctx.request.url.startsWith('/cms/') ? () => 'second matcher' : undefined),
      ],
      results: [
        (value, ctx) => (value instanceof Money ? ctx.text('$' + value.cents / 100) : undefined),
        async (value, ctx) => (value instanceof URL ? ctx.redirect(value.pathname) : undefined),
      ],
      on: {
        '*': ({ name, ctx, error, files }) => console.log(['heard', name, ctx?.request.url, ctx?.route.name, error?.message, files?.join()].filter(Boolean).join(' ') + '.'),
        'request.matched': async ({ ctx }) => { if (ctx.query.deaf) throw new Error('deaf listener') },
      },
    }`,
    `import { asFunction, asValue, createContainer } from 'awilix'; import { z } from 'zod'
    import { Money } from './money'; import Stories from './controllers/StoriesController'
    const container = createContainer().register({ greeting: asFunction(({ who }) => 'Hello ' + who).scoped() })
    const stored = (ctx) => ({
      '/cms/action': { use: 'StoriesController@show', defaults: { id: '4' } },
      '/cms/class': { use: [Stories, 'show'], defaults: { id: '5' } },
      '/cms/template': 'partials/story',
      '/cms/moved': { redirect: '/cms/action', status: 301 },
      '/cms/rule': { when: { query: { on: true } }, use: () => 'on' },
      '/cms/checked': { query: z.object({ n: z.coerce.number() }), use: (ctx) => 'checked' },
      '/cms/wrong': { use: 'StoriesController@none' },
      '/cms/name': (ctx) => ctx.route.name,
      '/members/page': () => 'members only',
      '/open': () => 'never asked',
    })`,
  ),
  'routes.ts': routesWith(
    `{
      middleware: [{ use: { before: (ctx) => ctx.header('x-guard', 'ran') }, except: 'index' }],
      routes: {
        '/': () => 'home',
        '/open': () => 'open',
        '/price': () => new Money(250),
        '/link': async () => new URL('http://localhost/open'),
        '/other': () => ({ cents: 1 }),
        '/broken': () => { throw new Error('boom') },
      },
      blocks: [
        { prefix: '/members', middleware: [{ status: 401 }], routes: { '/': () => 'members' } },
        { prefix: '/tagged', meta: { a: 'block', b: 'block', c: 'block', map: { x: 1 } }, routes: {
          '/': { use: 'StoriesController@meta', meta: { c: 'route', map: { y: 2 } } },
        } },
      ],
    }`,
    `import { Money } from './money'`,
  ),
  'controllers/StoriesController.ts': classWith(`
    static meta = { b: 'class', c: 'class' }
    show(id: number) { return { id } }
    meta(ctx) { return ctx.route.meta }`),
  'controllers/GreetController.ts': classWith(
    `static middleware = ['greet']; ${INJECTED} index() { return { fromAction: this.greeting } }`,
  ),
  'middleware/greet.ts': classWith(`${INJECTED} before(ctx) { ctx.state.greeting = this.greeting }`),
  'views/greet/index.njk': '{{ fromAction }}, {{ state.greeting }}, {{ fromView }}',
  'views/greet/index.view.ts': classWith(`${INJECTED} data() { return { fromView: this.greeting } }`),
  'views/partials/story.njk': 'A story',
  'commands/GreetCommand.ts': classWith(`${INJECTED} index() { return this.greeting }`),
}

inBothModes(t, 'extension points', files, async (t, server) => {
  const brief = async (line) => (await server.send(line)).brief

  await t.test('create lets a container build controllers, middleware, views and commands', async (t) => {
    t.equal(await brief('/greet?who=Ada'), '200 Hello Ada, Hello Ada, Hello Ada')
    t.equal(await brief('/greet?who=Bo'), '200 Hello Bo, Hello Bo, Hello Bo')
    if (server.mode === 'start') contains(t, (await server.app.run(['run', 'greet'])).out, 'Hello nobody')
  })

  await t.test('a matcher gives any kind of route', async (t) => {
    t.equal(await brief('/cms/action'), '200 {"id":4}')
    t.equal(await brief('/cms/class'), '200 {"id":5}')
    t.equal(await brief('/cms/template'), '200 A story')
    hasFields(t, await server.send('/cms/moved'), { status: 301, headers: { location: '/cms/action' } })
    t.match(await brief('/cms/checked?n=x'), /^400/)
    t.equal(await brief('POST /cms/any'), '200 second matcher', 'a function takes any verb')
    await failsWith(t, server, '/cms/wrong', /has no public method/)
  })

  await t.test('matchers are tried in order, and only when nothing else matches', async (t) => {
    t.equal(await brief('/cms/rule?on=1'), '200 on')
    t.equal(await brief('/cms/rule'), '200 second matcher')
    t.equal(await brief('/open'), '200 open')
    t.match(await brief('POST /open'), /^405/)
    t.match(await brief('/none'), /^404/)
  })

  await t.test("a matcher's route gets the guards of its place, and no other route's exemption", async (t) => {
    t.match(await brief('/members/page'), /^401/)
    hasFields(t, await server.send('/cms/name'), { text: 'matched', headers: { 'x-guard': 'ran' } })
  })

  await t.test("results turn the app's own values into answers", async (t) => {
    t.equal(await brief('/price'), '200 $2.5')
    t.equal((await server.send('/link')).headers.location, '/open')
    t.equal(await brief('/other'), '200 {"cents":1}')
  })

  const { json: meta } = await server.send('/tagged')
  t.strictSame(meta, { a: 'block', b: 'class', c: 'route', map: { x: 1, y: 2 } }, 'meta merges, inner over outer')

  await t.test('listeners hear each event, and one that fails changes nothing', async (t) => {
    t.equal(await brief('/open?deaf=1'), '200 open')
    await server.printed(/A listener for request\.matched failed/)
    await server.send('/broken')
    await server.printed(/heard request\.failed \/broken broken boom\./)
    if (server.mode === 'dev') {
      server.app.write({ 'views/partials/story.njk': 'Another story' })
      await server.printed(/heard app\.reload .*story\.njk/)
    }
    await server.stop()
    for (const event of ['app.ready', 'request.matched /open open', 'request.missed /none', 'app.close'])
      t.equal(server.out.split(`heard ${event}.`).length, 2, `${event}, once`)
    t.notMatch(server.out, 'request.failed /none', 'a miss is not a failure')
  })
})
