import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { errorsOf } from './helpers.js'

const head = `
  /** @pattern ^[a-z]+$ */
  export type Slug = string
  /** @format email */
  type Email = string
  interface Rules {
    copy?: Email | ''
    /** Stars. @minimum 1 @maximum 5 */ stars?: number
    /**
     * Write to us at help@example.com.
     * @minLength 2
     * @maxLength 3
     * @deprecated
     */
    code?: string | null
    /** @maxLength 4 */ slug?: Slug
    /** @format email */ email?: string
    /** @format url */ site?: string
    /** @format int32 */ whole?: number
    /** @minimum 0 */ big?: bigint
    /** @maxLength 2 @minimum 1 */ ids?: number[]
    /** @format date */ day?: Date
  }
  interface Defaults {
    /** @default 20 */ size: number
    /** @default 007 */ code?: string
    /** @default '7' */ either?: number | string
    /** @default null */ note?: string | null
    /** @default ['a'] */ tags?: string[]
    /** @default 2030-01-01 */ from?: Date
    /** @default asc */ order?: 'asc' | 'desc'
  }`
const members = `
  post(body: Rules) { return Object.keys(body) }
  get(query: Rules) { return Object.keys(query) }
  defaults(query: Defaults) { query.tags.push('added'); return { ...query, from: query.from.getUTCFullYear() } }
  patch(body: Partial<Defaults>) { return body }`
const server = await new TestApp(t, { 'controllers/TagsController.ts': classWith(members, head) }).serve('start')
const post = (json) => server.send('POST /tags', { json })

t.test('values on the edge of each rule pass', async (t) => {
  const low = { stars: 1, code: '😀😀😀', slug: 'abcd', email: 'a@b.co', whole: 3, big: '0', ids: [1, 2] }
  const high = { stars: 5, code: null, site: 'http://localhost:3000/a', day: '2030-01-01' }
  for (const json of [low, high]) t.strictSame((await post(json)).json, Object.keys(json))
})

t.test('each broken rule is put in words', async (t) => {
  const json = { stars: 0, code: 'a', slug: 'A', email: 'a@', site: 'javascript:1', whole: 1.5, big: '-1', ids: [0] }
  t.strictSame(errorsOf(await post(json)), {
    stars: 'must be at least 1',
    code: 'must have at least 2 characters',
    slug: 'must match pattern "^[a-z]+$"',
    email: 'must be a valid email',
    site: 'must be a valid url',
    whole: 'must be a valid int32',
    big: 'must be at least 0',
    'ids.0': 'must be at least 1',
  })
  t.strictSame(errorsOf(await post({ stars: 5.5, code: 'abcd', slug: 'abcde', ids: [1, 1, 1] })), {
    stars: 'must be at most 5',
    code: 'must have at most 3 characters',
    slug: 'must have at most 4 characters',
    ids: 'must have at most 2 items',
  })
})

t.test('rules apply to text once it is converted', async (t) => {
  t.strictSame(errorsOf(await server.send('/tags?stars=10&ids=2')), { stars: 'must be at most 5' })
})

t.test('an empty field is a string to the rules, unless the type allows it', async (t) => {
  t.strictSame(errorsOf(await server.send('/tags?email=&copy=')), { email: 'must be a valid email' })
  t.strictSame(errorsOf(await server.send('/tags?copy=x')), { copy: 'must be a valid email' })
})

t.test('a default fills an absent field, as a new value each time', async (t) => {
  const filled = { size: 20, code: '007', either: '7', note: null, tags: ['a', 'added'], from: 2030, order: 'asc' }
  t.strictSame((await server.send('/tags/defaults')).json, filled)
  t.strictSame((await server.send('/tags/defaults?size=&order=')).json, filled)
  t.equal((await server.send('/tags/defaults?size=0')).json.size, 0)
})

t.test('Partial brings back no defaults', async (t) => {
  t.equal((await server.send('PATCH /tags', { json: { size: 1 } })).brief, '200 {"size":1}')
})

await t.test('the rules of an alias hold for a path segment', async (t) => {
  const server = await new TestApp(t, {
    'controllers/SeatsController.ts': classWith(
      `row(row: Row) { return [row] }
      either(row: Row | 'last') { return [row] }
      wide(row: Wide) { return [row] }
      code(code: Code) { return [code] }
      rows(...rows: Row[]) { return rows }
      link(ctx) { try { return ctx.url('seats.row', { row: 0 }) } catch (error) { return error.message } }`,
      `/** @minimum 1 */ type Row = number
      /** @maximum 9 */ type Wide = number | 'all'
      /** @pattern ^[A-Z]+$ */ type Code = string`,
    ),
  }).serve('start')
  const statuses = {
    200: ['row/1', 'either/2', 'either/last', 'wide/9', 'wide/all', 'code/AB', 'rows/1/2'],
    404: ['row/0', 'either/0', 'wide/10', 'code/ab', 'rows/1/0'],
  }
  for (const [status, paths] of Object.entries(statuses)) {
    for (const path of paths) t.equal((await server.send(`/seats/${path}`)).status, Number(status), path)
  }
  contains(t, (await server.send('/seats/link')).text, '"row" is 0, but must be a number (@minimum 1)')
})
