import t from 'tap'
import { checkOutput, inBothModes } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith } from '../support/sources.js'

const IMPORTS = `import { HttpError } from 'wayfold'
  import * as v from 'valibot'
  import { z } from 'zod'
  import { Boxed, User, user } from '../lib/users'`

/** By an action's name: its body, and its schema if that is not `User`. */
const FILTERED = {
  plain: ['return user'],
  promised: ['return Promise.resolve(user)'],
  model: ['return new (class { hash = user.hash; get name() { return user.name } })()'],
  result: ['return ctx.json(user)'],
  converted: ['return new Boxed(user)'],
  fetched: [`return Response.json(user, { headers: { 'content-length': '999' } })`],
  manual: ['ctx.reply.send(user)'],
  texted: [`ctx.reply.type('application/json').send(JSON.stringify(user))`],
  buffered: [`ctx.reply.type('application/json').send(Buffer.from(JSON.stringify(user)))`],
  relayed: ['ctx.reply.send(Response.json(user))'],
  later: ['setImmediate(() => ctx.reply.send(user)); return ctx.reply', 'User.refine(async () => true)'],
  bytes: [`ctx.header('content-type', 'application/json'); return Buffer.from(JSON.stringify(user))`],
  template: ['return { user }'],
  page: ['return ctx.query.page ? user : ctx.json(user)'],
  valibot: ['return user', 'v.object({ name: v.string() })'],
  slow: ['return user', 'v.objectAsync({ name: v.pipeAsync(v.string(), v.checkAsync(async () => true)) })'],
  changed: [`return { first: 'Ines' }`, 'z.object({ first: z.string() }).transform(({ first }) => ({ name: first }))'],
  fallback: ['', `User.default({ name: 'Ines' })`],
}
const OTHERS = {
  list: ['return [user]', 'z.array(User)'],
  dated: ['return { at: new Date(0) }', 'z.object({ at: z.date() })'],
  word: [`return 'a'`, 'z.string()'],
  created: ['ctx.status(201); return user'],
  optional: ['return null', 'User.optional()'],
  nullable: ['', 'User.nullable()'],
  emptied: ['ctx.status(204)'],
  away: [`return ctx.redirect('/')`],
  thrown: [`throw new HttpError(403, 'No')`],
  refused: [`ctx.status(422); return { why: 'No' }`],
  text: [`return ctx.text('a')`],
  forwarded: [`return ctx.forward('users.free')`],
  wrong: ['return { users: [{ name: 1 }] }', 'z.object({ users: z.array(User) })'],
  quoted: ['return user', 'v.object({ hash: v.number() })'],
  strict: ['return user', 'User.strict()'],
  wordy: [
    'return user',
    `{ '~standard': { validate: ({ hash }) => ({ issues: [{ path: ['hash'], expected: 'a (was ' + hash + ')' }] }) } }`,
  ],
  forgotten: [''],
  stringified: ['return JSON.stringify(user)'],
  broken: [`return new Response(user.hash, { headers: { 'content-type': 'application/json' } })`],
  wrongManual: ['ctx.reply.send({ hash: user.hash })'],
}
const actions = Object.entries({ ...FILTERED, ...OTHERS })

const FILES = {
  'lib/users.ts': `import { z } from 'zod'
    export const User = z.object({ name: z.string() })
    export const user = { name: 'Ines', hash: 'sesame' }
    export class Boxed { constructor(public inner) {} }`,
  'wayfold.config.ts': configWith(
    '{ results: [(value, ctx) => (value instanceof Boxed ? ctx.json(value.inner) : undefined)] }',
    `import { Boxed } from './lib/users'`,
  ),
  'controllers/UsersController.ts': classWith(
    `static schemas = { again: { response: z.object({ at: z.date() }) }, ${actions.map(([name, [, schema = 'User']]) => `${name}: { response: ${schema} }`)} }
    ${actions.map(([name, [body]]) => `${name}(ctx) { ${body} }`).join('\n')}
    again(id: number, ctx) { return id > 0 ? ctx.forward('users.again', { id: 0 }) : { at: new Date(0) } }
    free() { return { free: true } }`,
    IMPORTS,
  ),
  'views/users/template.json.njk': '{{ user | dump | safe }}',
  'views/users/page.njk': '{{ name }} {{ hash }}',
  'controllers/GuardedController.ts': classWith(
    `static middleware = [{
      between(ctx) { ctx.data.session = 'sesame'; if (ctx.query.json) return ctx.json(ctx.data) },
      after(ctx) { ctx.header('x-keys', Object.keys(ctx.data).join()) },
    }]
    static schemas = { index: { response: User }, page: { response: User.extend({ at: z.date() }) } }
    index() { return user }
    page() { return { ...user, at: new Date(0) } }`,
    IMPORTS,
  ),
  'views/guarded/page.njk': '',
  'controllers/ChildController.ts': `${IMPORTS}
    class Base { static schemas = { index: { response: User }, find: { response: User } }; index() { return user } }
    export default class extends Base {
      static schemas = { find: { query: z.object({}) } }
      index() { return super.index() }
      find() { return user }
    }`,
}

inBothModes(t, 'a response schema', FILES, async (t, server) => {
  await t.test('gives the JSON, however the action sends it', async (t) => {
    const paths = Object.keys(FILTERED).map((name) => `/users/${name}`)
    for (const path of [...paths, '/child', '/child/find', '/guarded', '/guarded?json=1']) {
      const answer = await server.send(path)
      t.equal(answer.brief, '200 {"name":"Ines"}', path)
      contains(t, answer.headers['content-type'], 'application/json')
    }
    t.equal((await server.send('/users/list')).brief, '200 [{"name":"Ines"}]')
    for (const path of ['/users/dated', '/users/again/1']) {
      t.equal((await server.send(path)).brief, '200 {"at":"1970-01-01T00:00:00.000Z"}', 'it runs once, on the value')
    }
    t.equal((await server.send('/users/word')).brief, '200 "a"')
    t.equal((await server.send('/users/created')).brief, '201 {"name":"Ines"}')
    t.strictSame((await server.send('/guarded/page?json=1')).json, { name: 'Ines', at: '1970-01-01T00:00:00.000Z' })
    t.equal((await server.send('/guarded')).headers['x-keys'], 'name', 'an after sees the output')
  })

  await t.test('lets the rest pass', async (t) => {
    for (const name of ['optional', 'nullable', 'emptied']) t.equal((await server.send(`/users/${name}`)).status, 204)
    t.equal((await server.send('/users/away')).status, 302)
    hasFields(t, (await server.send('/users/thrown')).json, { statusCode: 403, message: 'No' })
    t.equal((await server.send('/users/refused')).brief, '422 {"why":"No"}')
    t.equal((await server.send('/users/text')).brief, '200 a')
    t.equal((await server.send('/users/page?page=1')).brief, '200 Ines sesame')
    t.equal((await server.send('/users/forwarded')).brief, '200 {"free":true}')
  })

  await t.test('fails with the action and the field, and never the value', async (t) => {
    const reasons = {
      wrong: /UsersController@wrong does not match its schemas.response: users.0.name \(expected string\)/,
      quoted: /UsersController@quoted .*: hash \(expected number\)/,
      strict: /UsersController@strict .*: hash \(not allowed\)/,
      wordy: /UsersController@wordy .*: hash\. /,
      forgotten: /UsersController@forgotten .*: the value as a whole/,
      stringified: /UsersController@stringified .*: the value as a whole/,
      'wrong-manual': /UsersController@wrongManual .*: name/,
      broken: /UsersController@broken .*: it is not JSON/,
    }
    for (const [name, reason] of Object.entries(reasons)) {
      t.notMatch((await failsWith(t, server, `/users/${name}`, reason)).text, /sesame/)
    }
    t.notMatch(server.output, /sesame/)
  })
})

t.test('a response that is no Standard Schema is a problem', async (t) => {
  const files = { 'controllers/AController.ts': classWith('static schemas = { index: { response: {} } }\nindex() {}') }
  contains(t, await checkOutput(t, files), '"response" must be a Standard Schema')
})
