import t from 'tap'
import { findings, findsJust } from '../blocks/helpers.js'
import { inBothModes } from '../support/app.js'
import { failsWith } from '../support/failures.js'
import { classWith, routesWith } from '../support/sources.js'

const files = {
  'middleware/note.ts': `export default {
    before(ctx, word) { (ctx.state.notes ??= []).push(word) },
    after(ctx) { ctx.header('x-notes', ctx.state.notes.join(' ')) },
  }`,
  'controllers/shop/ItemsController.ts': classWith(`
    static middleware = ['note:class']
    show(id: number, ctx) { return { id, params: ctx.params, name: ctx.route.name } }
    edit(id: number, ctx) { return { id, sent: ctx.body?.title } }
    postEdit(id: number, ctx) { ctx.status(422); return ctx.forward('shop.items.edit', { id }) }
    postSave(ctx) { return 'saved' }`),
  'views/shop/items/edit.njk': 'Form {{ id }} {{ sent }}',
  'routes.ts': routesWith(
    `{
      middleware: ['note:global', { use: { before() { throw new HttpError(403) } }, only: 'secret' }],
      routes: {
        '/to/:name': { method: '*', use: (ctx) => ctx.forward(ctx.params.name, ctx.query), middleware: ['note:source'] },
        '/item/:id': { forward: 'shop.items.show' },
        '/secret': () => 'secret',
        '/ping': { forward: 'pong' },
        '/pong': (ctx) => ctx.forward('ping'),
        '/count/:n': (ctx) => (ctx.params.n === '3' ? 'three' : ctx.forward('count', { n: Number(ctx.params.n) + 1 })),
        '/choice': [{ when: { query: { a: true } }, use: () => 'a' }, { when: { query: { b: true } }, use: () => 'b' }],
        '/write': { use: { PUT: () => 'put', DELETE: () => 'delete' } },
        '/locked': { use: () => 'inside', middleware: [{ before: (ctx) => ctx.forward('count', { n: 3 }) }] },
        '/late': { use: () => ({}), middleware: [{ between: (ctx) => ctx.forward('count', { n: 3 }) }] },
        '/team': { subdomain: ':team', use: (ctx) => [ctx.params.team, ctx.url('team'), ctx.url('secret')] },
      },
      blocks: [{ prefix: '/shop', middleware: ['note:block'] }],
    }`,
    `import { HttpError } from 'wayfold'`,
  ),
}

inBothModes(t, 'forward', files, async (t, server) => {
  const brief = async (line, options) => (await server.send(line, options)).brief

  await t.test('a between that forwards is not asked again', async (t) => {
    t.equal(await brief('/late'), '200 three')
  })

  await t.test("it runs the target's middleware, and the global ones once", async (t) => {
    const { json, headers } = await server.send('/to/shop.items.show?id=7')
    t.strictSame(json, { id: 7, params: { id: '7' }, name: 'shop.items.show' })
    t.equal(headers['x-notes'], 'global source block class')
    t.match(await brief('/to/secret'), /^403/, 'a global guard that is narrowed to the target still runs')
  })

  await t.test("a rule passes the path's parameters on", async (t) => {
    t.equal((await server.send('/item/8')).json.id, 8)
  })

  await t.test("it takes a name's GET, or else the request's verb", async (t) => {
    t.equal(await brief('POST /to/shop.items.edit?id=1'), '200 Form 1')
    t.equal(await brief('/to/shop.items.save'), '200 saved')
    t.equal(await brief('DELETE /to/write'), '200 delete')
  })

  t.equal(await brief('POST /shop/items/edit/2', { form: 'title=x' }), '422 Form 2 x', 'a POST can forward to its twin')
  t.equal(await brief('/locked'), '200 three', 'a guard can answer with it')

  await t.test('conditions and types apply as they would to a request', async (t) => {
    t.equal(await brief('/to/choice?b=1'), '200 b')
    t.match(await brief('/to/choice'), /^404/)
    t.match(await brief('/to/shop.items.show?id=x'), /^404/)
  })

  await t.test('an unknown name or a missing parameter is a 500 that says which', async (t) => {
    await failsWith(t, server, '/to/shop.items.show', /needs the parameter \\?"id/)
    await failsWith(t, server, '/to/secrett', /Did you mean \\?"secret/)
  })

  await t.test('a cycle is a 500 that names it', async (t) => {
    await failsWith(t, server, '/ping', /ping -> pong -> ping/)
    t.equal(await brief('/count/1'), '200 three', 'one route with other parameters is no cycle')
    await failsWith(t, server, '/count/4', /forward in a cycle: count/)
  })

  await t.test("after a forward to another host, URLs are still built for the request's host", async (t) => {
    const { json } = await server.send('/to/team?team=red')
    t.strictSame(json, ['red', `http://red.localhost:${server.port}/team`, '/secret'])
  })
})

await t.test('a route must supply what the route that it forwards to needs', async (t) => {
  const found = await findings(t, {
    '.env': 'APP_URL=https://example.org',
    'routes.ts': routesWith(`{ routes: {
      '/seat/:row[/:side]/*rest': { name: 'seat', use: () => 'seat' },
      '/desk': { name: 'desk', subdomain: ':firm', use: () => 'desk' },
      '/given/:row': { forward: 'seat' },
      '/default': { forward: 'seat', defaults: { row: '1' } },
      '/hosted': { forward: 'desk', subdomain: ':firm' },
      '/none': { forward: 'seat' },
      '/maybe[/:row]': { forward: 'seat' },
      '/hostless': { forward: 'desk' },
    } }`),
  })
  findsJust(t, found, [
    ['missing-parameter', /"seat" needs "row", which '\/none' does not supply/],
    ['missing-parameter', /does not always supply/],
    ['missing-parameter', /"desk" needs "firm"/],
  ])
})
