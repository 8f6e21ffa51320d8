import t from 'tap'
import { inBothModes } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { errorsOf, multipart } from './helpers.js'

const files = {
  'lib/models.ts': 'export class Dish { constructor(public id: string) {} }',
  'wayfold.config.ts': configWith(`{ bindings: {
    Dish: async (id, ctx) => {
      if (id === 'boom') throw new Error('secret')
      return { soup: { id, by: ctx.state.user }, 'a/b': { id }, gone: null, no: false }[id]
    },
    Rank: (id) => Number(id),
  } }`),
  'middleware/user.ts': `export default { before(ctx) {
    if (ctx.query.stranger) return ctx.text('stopped')
    ctx.state.user = 'ada'
  } }`,
  'controllers/DishesController.ts': classWith(
    `static middleware = ['user']
    show(dish: Meal) { return dish }
    maybe(dish?: Meal) { return { found: dish !== undefined } }
    rank(rank: Rank) { return { rank } }
    put(dish: Meal, body: { n: number }) { return [dish.id, body.n] }
    pair(first: Meal, second: Meal) { return [first.id, second.id] }`,
    `import type { Dish as Meal } from '../lib/models'; type Rank = number`,
  ),
  'controllers/SignupController.ts': classWith(`
    postJoin(body: { /** @minLength 3 */ name: string; age: number; to: { a: number; b: number } }, errors, ctx) {
      return { body, errors, sent: ctx.body }
    }
    postPage(errors, ctx, body: { age: number }) { return errors.length > 0 ? { errors, sent: ctx.body } : ctx.text('ok') }
    plain(errors) { return errors }`),
  'views/signup/page.njk':
    '<input value="{{ sent.age }}">{% for e in errors %}{{ e.field }} {{ e.message }}{% endfor %}',
  'controllers/ZodController.ts': classWith(
    `static schemas = {
      post: { body: Order },
      postAgain: { body: Order },
      get: { query: z.object({ page: z.coerce.number().default(1) }) },
      postSlow: { body: z.object({ name: z.string().refine(async (name) => name !== 'taken', 'is taken') }) },
      postFile: { body: z.object({ file: z.file().max(3) }) },
      postMute: { body: { '~standard': { version: 1, vendor: 'test', validate: () => ({ issues: [] }) } } },
    }
    post(body: z.infer<typeof Order>) { return body }
    postAgain(body, errors) { return { body, fields: errors.map(({ field }) => field) } }
    get(query: { page: string }) { return query }
    postSlow(body) { return body }
    postFile(body) { return body.file.name }
    postMute(body) { return 'called' }
    postMoved(body) { return body }`,
    `import { z } from 'zod'
    const Order = z.object({ item: z.string().trim(), lines: z.array(z.object({ qty: z.coerce.number().min(1) })) })`,
  ),
  'routes.ts': routesWith(
    `{ routes: {
      '/pair/:second/:first': 'DishesController@pair',
      '/moved': { use: 'ZodController@postMoved', body: z.object({ n: z.number() }) },
      '/fn': {
        method: 'POST',
        query: z.object({ n: z.coerce.number() }),
        body: z.object({ a: z.string() }),
        use: (ctx) => [ctx.query, ctx.body],
      },
    } }`,
    `import { z } from 'zod'`,
  ),
}

inBothModes(t, 'errors, bindings and Standard Schemas', files, async (t, server) => {
  const brief = async (line, options) => (await server.send(line, options)).brief
  const fields = async (line, options) => Object.keys(errorsOf(await server.send(line, options)))

  t.test('an action with "errors" is called anyway, without the failed fields', async (t) => {
    t.strictSame((await server.send('POST /signup/join', { form: 'name=Al&age=30&to[a]=1&to[b]=x&z=1' })).json, {
      body: { age: 30, to: { a: 1 } },
      errors: [
        { field: 'name', message: 'must have at least 3 characters' },
        { field: 'to.b', message: 'must be a number' },
      ],
      sent: { name: 'Al', age: '30', 'to[a]': '1', 'to[b]': 'x', z: '1' },
    })
    hasFields(t, (await server.send('POST /signup/join', { json: [] })).json, { body: {}, errors: [{ field: 'body' }] })
  })

  t.test('it can show the form again with what was typed', async (t) => {
    t.equal(await brief('POST /signup/page', { form: 'age="x' }), '200 <input value="&quot;x">age must be a number')
    t.equal(await brief('POST /signup/page', { form: 'age=3' }), '200 ok')
  })

  t.test('"errors" is an empty list where nothing is checked', async (t) => {
    t.equal(await brief('/signup/plain'), '200 []')
  })

  t.test('a binding gets the decoded segment, after every before', async (t) => {
    t.equal(await brief('/dishes/show/soup'), '200 {"id":"soup","by":"ada"}')
    t.equal(await brief('/dishes/show/a%2Fb'), '200 {"id":"a/b"}')
    t.equal(await brief('/dishes/show/boom?stranger=1'), '200 stopped')
    t.equal(await brief('/pair/soup/a%2Fb'), '200 ["a/b","soup"]')
  })

  t.test('nothing found is a 404, but zero is a record, and a throw is a 500', async (t) => {
    for (const id of ['other', 'gone', 'no']) t.match(await brief(`/dishes/show/${id}`), /^404/, id)
    t.equal(await brief('/dishes/rank/0'), '200 {"rank":0}')
    await failsWith(t, server, '/dishes/show/boom', /"message":"secret"/)
  })

  t.test('an optional binding is looked up only if its segment is there', async (t) => {
    t.equal(await brief('/dishes/maybe'), '200 {"found":false}')
    t.match(await brief('/dishes/maybe/other'), /^404/)
  })

  t.test('guards come first, then bindings, then the check', async (t) => {
    t.equal(await brief('PUT /dishes/other?stranger=1', { json: {} }), '200 stopped')
    t.match(await brief('PUT /dishes/other', { json: {} }), /^404/)
    t.strictSame(await fields('PUT /dishes/soup', { json: {} }), ['n'])
    t.equal(await brief('PUT /dishes/soup', { json: { n: 1 } }), '200 ["soup",1]')
  })

  t.test("a Standard Schema stands in for the type, and the action gets the schema's output", async (t) => {
    t.equal(await brief('POST /zod', { form: 'item=+a+&lines[0][qty]=2&x=1' }), '200 {"item":"a","lines":[{"qty":2}]}')
    t.strictSame(await fields('POST /zod', { json: { lines: [{ qty: 0 }] } }), ['item', 'lines.0.qty'])
    t.strictSame(await fields('POST /zod'), ['body'])
    t.equal(await brief('/zod'), '200 {"page":1}')
  })

  t.test('it may be async, and may take a file', async (t) => {
    t.strictSame(errorsOf(await server.send('POST /zod/slow', { json: { name: 'taken' } })), { name: 'is taken' })
    t.equal(await brief('POST /zod/file', await multipart([['file', new File(['abc'], 'a.txt')]])), '200 a.txt')
    t.strictSame(await fields('POST /zod/file', await multipart([['file', new File(['abcd'], 'a.txt')]])), ['file'])
  })

  t.test('when it fails, an action with "errors" gets neither failed nor unknown fields', async (t) => {
    const answer = await server.send('POST /zod/again', { json: { item: 'a', lines: 1, admin: true } })
    t.strictSame(answer.json, { body: { item: 'a' }, fields: ['lines'] })
  })

  t.test('a failure with no issues is still a failure', async (t) => {
    t.strictSame(errorsOf(await server.send('POST /zod/mute', { json: {} })), { body: 'is not valid' })
  })

  t.test("a route's schemas serve an action or a function", async (t) => {
    t.strictSame(await fields('POST /moved', { json: {} }), ['n'])
    t.equal(await brief('POST /fn?n=2&x=1', { json: { a: 'b', c: 1 } }), '200 [{"n":2},{"a":"b"}]')
    t.strictSame(await fields('POST /fn', { json: {} }), ['n', 'a'])
  })
})
