import { Validator } from '@seriousme/openapi-schema-validator'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { jsonOf } from './support.js'

const app = new TestApp(t, {
  'package.json': JSON.stringify({ name: 'shop', version: '2.1.0' }),
  '.env': 'APP_URL=https://shop.example',
  'wayfold.config.ts': configWith('{ bindings: { Item: (id) => id } }', `console.log('loading the config')`),
  'controllers/ItemsController.ts': classWith(
    `/**
     * Find items.
     *
     * Newest first.
     */
    index(query: {
      /** Words. @minLength 2 */ q: string
      /** @default 1 */ page: number
      tags: string[]
      cheap: boolean
      price?: { max: number }
    }): Promise<Item[]> {}
    /** @param id - Its number. */
    show(id: number, size?: 'a' | 'b'): Item | null {}
    post(body: Omit<Item, 'id'>): Item {}
    patch(item: Item, body?: Partial<Item>) {}
    delete(id: bigint): void {}
    postPhoto(body: { photo: File }) {}
    either(query: { by: 'a'; a: number } | { by: 'b'; b: number }) {}
    postTree(body: Node): InputError {}
    files(...path: string[]) {}
    unread(): Missing {}
    page() { return {} }
    listed(): string[] {}
    text(): string {}
    away(ctx) { return ctx.query.a ? ctx.redirect('/') : 'a' + ctx.query.b }
    code(code: string) {}`,
    `interface Item { id: number; added: Date; note?: string | null; 'x-ray': boolean }
    interface Node { next?: Node; a: string }
    interface InputError { inner?: InputError }`,
  ),
  'controllers/OtherController.ts': classWith(
    `static schemas = { postZod: { body: Tree, query: z.object({ n: z.coerce.number(), at: z.coerce.date().optional() }) } }
    post(body: Node) {}
    postZod(body, query) {}`,
    `import { z } from 'zod'
    interface Node { next?: Node; b: number }
    const Tree = z.object({ name: z.string().min(2), get children() { return z.array(Tree) } })`,
  ),
  'views/items/page.njk': '',
  'views/items/listed.njk': '',
  'views/about.njk': '',
  'views/feed.json.njk': '{}',
  'routes.ts': routesWith(`{
    routes: {
      '/codes/:code': { use: 'ItemsController@code', constraints: { code: '[A-Z]+' } },
      '/codes/:other': { method: 'PUT', status: 202, use: () => ({}) },
      '/any': [{ method: '*', name: 'rest', use: () => ({}) }, { name: 'only', use: () => ({}) }],
      '/offer': [{ when: { query: { a: true } }, name: 'ruled', use: () => ({}) }, { name: 'usual', use: () => ({}) }],
      '/old': { redirect: '/items' },
    },
    blocks: [{ subdomain: ':tenant', routes: { '/who': () => ({}) } }],
  }`),
})
const { code, out, err } = await app.run(['openapi', app.root], { cwd: app.scratch })
const document = JSON.parse(out)
const { paths, components } = document
const follow = ({ $ref }) => components.schemas[$ref.split('/').at(-1)]

t.test('the document is valid OpenAPI 3.1, with no broken reference or repeated id', async (t) => {
  t.equal(code, 0)
  const validator = new Validator()
  t.strictSame(await validator.validate(JSON.parse(out)), { valid: true })
  t.equal(validator.version, '3.1')
  t.doesNotThrow(() => validator.resolveRefs())
  const ids = Object.values(paths).flatMap((item) => Object.values(item).map(({ operationId }) => operationId))
  t.equal(new Set(ids).size, ids.length)
  t.notMatch(out, /"x-(type|optional)"|\$defs/)
})

t.test('it is named from package.json, and served at APP_URL', async (t) => {
  t.strictSame(document.info, { title: 'shop', version: '2.1.0' })
  t.strictSame(document.servers, [{ url: 'https://shop.example' }])
  hasFields(t, paths['/who'].get.servers, [
    { url: 'https://{tenant}.shop.example', variables: { tenant: { default: 'tenant' } } },
  ])
})

t.test("the app's own logging goes to standard error", async (t) => contains(t, err, 'loading the config'))

t.test('it holds the routes that answer JSON, and no others', async (t) => {
  for (const path of ['/feed.json', '/items/listed', '/items/files', '/items/files/{path}']) t.ok(paths[path], path)
  for (const path of ['/about', '/items/page', '/items/text', '/items/away', '/items/index', '/old']) {
    t.notOk(paths[path], path)
  }
})

t.test('a doc comment gives the summary and the description', async (t) => {
  hasFields(t, paths['/items'].get, { operationId: 'itemsIndex', summary: 'Find items.', description: 'Newest first.' })
})

t.test('path parameters have their types, and an optional one makes a second path', async (t) => {
  const id = { name: 'id', in: 'path', required: true, description: 'Its number.', schema: { type: 'number' } }
  t.strictSame(paths['/items/show/{id}'].get.parameters, [id])
  hasFields(t, paths['/items/show/{id}/{size}'].get, {
    operationId: 'itemsShowBySize',
    parameters: [id, { name: 'size', schema: { enum: ['a', 'b'] } }],
  })
  const { pattern } = paths['/codes/{code}'].get.parameters[0].schema
  t.strictSame(
    ['AB', 'ABc'].map((text) => new RegExp(pattern).test(text)),
    [true, false],
  )
  t.equal(paths['/codes/{code}'].put.parameters[0].name, 'code', 'routes of one shape share a spelling')
})

t.test("a query's fields are parameters, required only if leaving them out fails", async (t) => {
  hasFields(t, paths['/items'].get.parameters, [
    { name: 'q', in: 'query', required: true, description: 'Words.', schema: { type: 'string', minLength: 2 } },
    { name: 'page', required: false, schema: { default: 1 } },
    { name: 'tags', required: false, schema: { type: 'array' } },
    { name: 'cheap', required: false },
    { name: 'price', required: false, style: 'deepObject' },
  ])
  hasFields(t, paths['/items/either'].get.parameters, [
    { name: 'by', required: true, schema: { enum: ['a', 'b'] } },
    { name: 'a', required: false },
    { name: 'b', required: false },
  ])
})

t.test('a body is JSON or a form, or multipart if it has a file', async (t) => {
  const { requestBody } = paths['/items'].post
  t.strictSame(Object.keys(requestBody.content), ['application/json', 'application/x-www-form-urlencoded'])
  t.strictSame(jsonOf(requestBody), {
    type: 'object',
    properties: {
      added: { type: 'string', format: 'date-time' },
      note: { anyOf: [{ type: 'string' }, { type: 'null' }] },
      'x-ray': { type: 'boolean' },
    },
    required: ['added', 'x-ray'],
  })
  t.strictSame([requestBody.required, paths['/items/{item}'].patch.requestBody.required], [true, false])
  t.strictSame(Object.keys(paths['/items/photo'].post.requestBody.content), ['multipart/form-data'])
})

t.test('responses follow the return type, the input and the bindings', async (t) => {
  const statuses = (operation) => Object.keys(operation.responses).sort()
  hasFields(t, jsonOf(paths['/items'].get.responses[200]), {
    type: 'array',
    items: { properties: { id: { type: 'number' } } },
  })
  t.strictSame(statuses(paths['/items/show/{id}'].get), ['200', '204'])
  t.equal(jsonOf(paths['/items/show/{id}'].get.responses[200]).type, 'object')
  t.strictSame(statuses(paths['/items/{item}'].delete), ['204'])
  t.strictSame(statuses(paths['/items/{item}'].patch), ['204', '400', '404'])
  t.strictSame(paths['/items/{item}'].patch.responses[404].content, {
    'application/json': { schema: { $ref: '#/components/schemas/HttpError' } },
  })
  t.strictSame(statuses(paths['/codes/{code}'].put), ['202'])
  t.strictSame(jsonOf(paths['/items/unread'].get.responses[200]), {})
})

t.test('recursive types are components, and two of one name stay apart', async (t) => {
  const tree = paths['/items/tree'].post
  t.strictSame(follow(jsonOf(tree.requestBody).properties.next).required, ['a'])
  t.strictSame(follow(jsonOf(paths['/other'].post.requestBody).properties.next).required, ['b'])
  t.ok(follow(jsonOf(tree.responses[200]).properties.inner).properties.inner)
  t.ok(follow(jsonOf(tree.responses[400])).properties.errors)
})

t.test('a Standard Schema gives its own JSON Schema', async (t) => {
  const { parameters, requestBody } = paths['/other/zod'].post
  hasFields(t, parameters, [
    { name: 'n', required: true, schema: { type: 'number' } },
    { name: 'at', required: false },
  ])
  t.equal(follow(jsonOf(requestBody).properties.children.items).properties.name.minLength, 2)
})

t.test('of routes that share a path and a verb, the plain one is described', async (t) => {
  t.strictSame([paths['/any'].get.operationId, paths['/any'].put.operationId], ['only', 'rest'])
  t.equal(paths['/offer'].get.operationId, 'usual')
  t.match(err, /GET \/offer has several routes.*"ruled" is left out/)
})

t.test('an app with a problem gets the problem, and no document', async (t) => {
  const broken = new TestApp(t, { 'controllers/BadController.ts': classWith('post(body: Missing) {}') })
  const result = await broken.run(['openapi'])
  t.strictSame([result.code, result.out], [1, ''])
  contains(t, result.err, 'unreadable-type')
})

t.test('with formatError, the config describes the errors', async (t) => {
  const InputError = { type: 'object', properties: { invalid: { type: 'array' } } }
  const own = new TestApp(t, {
    'wayfold.config.ts': configWith(
      `{ formatError: () => ({}), openapi: ${JSON.stringify({ components: { schemas: { InputError } } })} }`,
    ),
    'controllers/NotesController.ts': classWith('/** @status 409 */ post(body: { text: string }): void {}'),
  })
  const { out, err } = await own.run(['openapi'])
  t.strictSame(JSON.parse(out).components.schemas, { InputError, HttpError: {} })
  t.equal(
    err,
    "HttpError is unknown, since formatError makes it. Describe it in the config's openapi.components.schemas.\n",
  )
})
