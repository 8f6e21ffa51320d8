import { pathToFileURL } from 'node:url'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { DATE, generateClient, jsonOf, listOf, named, NULL, NUMBER, objectOf, printedBy, TEXT } from './support.js'

const app = new TestApp(t, {
  'package.json': '{ "type": "module" }',
  'lib/schemas.ts': `import { z } from 'zod'
    export const Tag = z.object({ label: z.string() }).meta({ id: 'Tag' })
    export const Post = z.object({ state: z.string().default('draft'), tags: z.array(Tag) }).meta({ id: 'Post' })
    export const Tree = z.object({ get children() { return z.array(Tree) } }).meta({ id: 'Tree' })
    export const Visit = z.object({ at: z.date(), count: z.bigint() })
    export type Tag = z.infer<typeof Tag>`,
  'controllers/PostsController.ts': classWith(
    `static schemas = {
      index: { query: z.object({ word: Word, range: Range.optional() }).meta({ id: 'Search' }), response: z.array(Post) },
      post: { body: Post, response: Post },
      both: { query: Range.and(z.object({ word: Word }).meta({ id: 'Worded' })) },
      either: { query: z.discriminatedUnion('by', [z.object({ by: z.literal('a'), a: Word }).meta({ id: 'ByA' }), z.object({ by: z.literal('b') })]) },
      postTree: { body: Tree, response: Tree.optional() },
      odd: { response: z.object({ a: text('a/b ~ü%'), b: z.number().meta({ id: 'a_b ~ü%' }), c: text('0') }) },
      clash: { response: z.object({ one: text('Same'), two: z.number().meta({ id: 'Same' }), tag: Tag }) },
      other: { response: z.object({ inner: z.object({ n: z.number() }).meta({ id: 'Post' }), tag: Tag }) },
    }
    index(query) { return [{ tags: [{ label: query.word, secret: 1 }] }] }
    /** @status 201 */
    post(body, ctx) { ctx.status(201); return body }
    both(query): void {}
    either(query): void {}
    postTree(body) { return body }
    odd() {}
    clash() {}
    other() {}`,
    `import { z } from 'zod'
    import { Post, Tag, Tree } from '../lib/schemas'
    const text = (id) => z.string().meta({ id })
    const Word = z.string().meta({ id: 'Word', description: 'One word.' })
    const Range = z.object({ from: z.string() }).meta({ id: 'Range' })`,
  ),
  'controllers/WrittenController.ts': classWith(
    `whole(): z.infer<typeof Visit> {}
    async nested(): Promise<{ /** All of them. */ tags: Tag[]; top: z.output<typeof Tree> | null }> {}
    maybe(): Tag | undefined {}
    mixed(): Tag | string {}
    page(): z.infer<typeof Page> {}
    hidden(): z.infer<typeof Hidden> {}`,
    `import { z } from 'zod'
    import { Tree, Visit, type Tag } from '../lib/schemas'
    const Hidden = z.object({})
    export const Page = z.object({}).meta({ id: 'Page' })`,
  ),
  'views/written/page.njk': '',
  'controllers/MuteController.ts': classWith(
    `static schemas = {
      valibot: { query: v.object({ a: v.string() }) },
      postMini: { body: mini.object({}) },
      old: { response: old.object({}) },
      changed: { response: z.object({ size: z.string().transform(Number) }) },
      events: { response: z.object({}) },
    }
    valibot(query): void {}
    postMini(body): void {}
    old() {}
    changed() {}
    async *events() {}
    postUntyped(body): void {}`,
    `import * as v from 'valibot'
    import { z } from 'zod'
    import * as mini from 'zod/mini'
    import { z as old } from 'zod/v3'`,
  ),
  'controllers/StatusesController.ts': classWith(
    `/**
     * @status 200 It was there.
     * @status 201 - It is new.
     * @status 409 It is locked.
     */
    put(): number {}
    /** @status 202 */
    delete(): void {}
    /** @status created */
    post(): number {}
    /** @status 2000 */
    patch(): number {}`,
  ),
  // All of this must work without a compiler.
  'node_modules/typescript/package.json': '{ "version": "4.0.0" }',
})
const { document, notes } = await printedBy(t, app)
const { paths, components } = document
const responseAt = (path) => jsonOf(paths[path].get.responses[200])
const follow = ({ $ref }) => components.schemas[$ref.split('/').at(-1)]

t.test('a query with an id keeps its parameters', async (t) => {
  t.strictSame(paths['/posts'].get.parameters, [
    { name: 'word', in: 'query', required: true, description: 'One word.', schema: named('Word') },
    { name: 'range', in: 'query', required: false, style: 'deepObject', explode: true, schema: named('Range') },
  ])
  hasFields(t, paths['/posts/both'].get.parameters, [
    { name: 'from', required: true },
    { name: 'word', required: true },
  ])
  hasFields(t, paths['/posts/either'].get.parameters, [
    { name: 'by', required: true, schema: { enum: ['a', 'b'] } },
    { name: 'a', required: false },
  ])
})

t.test('an id names a component, and a side that differs gets its own', async (t) => {
  const { requestBody, responses } = paths['/posts'].post
  const [state, tags] = [{ ...TEXT, default: 'draft' }, listOf(named('Tag'))]
  t.strictSame([jsonOf(requestBody), jsonOf(responses[201])], [named('PostInput'), named('Post')])
  t.strictSame(components.schemas.Post, objectOf({ state, tags }))
  t.strictSame(components.schemas.PostInput, objectOf({ 'state?': state, tags }))
  t.strictSame(Object.keys(requestBody.content), ['application/json', 'application/x-www-form-urlencoded'])

  const tree = paths['/posts/tree'].post
  t.strictSame([jsonOf(tree.requestBody), jsonOf(tree.responses[200])], [named('Tree'), named('Tree')])
  t.strictSame(components.schemas.Tree, objectOf({ children: listOf(named('Tree')) }))
  t.strictSame(Object.keys(tree.responses), ['200', '204', '400'])
})

t.test('ids that clash or have odd characters stay apart', async (t) => {
  t.strictSame(Object.values(responseAt('/posts/odd').properties).map(follow), [TEXT, NUMBER, TEXT])
  t.strictSame(responseAt('/posts/odd').properties.c, named('Schema0'))
  const { one, two, tag } = responseAt('/posts/clash').properties
  t.strictSame([follow(one), follow(two), tag], [TEXT, NUMBER, named('Tag')])
  const other = responseAt('/posts/other').properties
  t.strictSame([follow(other.inner), other.tag], [objectOf({ n: NUMBER }), named('Tag')])
})

t.test('a z.infer in a return type is described by its schema', async (t) => {
  t.strictSame(responseAt('/written/whole'), objectOf({ at: DATE, count: { ...TEXT, pattern: '^-?\\d+$' } }))
  t.strictSame(
    responseAt('/written/nested'),
    objectOf({ tags: { ...listOf(named('Tag')), description: 'All of them.' }, top: { anyOf: [named('Tree'), NULL] } }),
  )
  t.notOk(components.schemas.Page, "a page's data is no part of the document")
  t.strictSame(responseAt('/written/maybe'), named('Tag'))
  t.strictSame(Object.keys(paths['/written/maybe'].get.responses), ['200', '204'])
  t.strictSame(paths['/written/mixed'].get.responses[200].content, {
    'application/json': { schema: named('Tag') },
    'text/plain': { schema: TEXT },
  })
})

t.test('@status documents statuses', async (t) => {
  const { put, post, delete: remove } = paths['/statuses']
  const content = { 'application/json': { schema: NUMBER } }
  t.strictSame(put.responses, {
    200: { description: 'It was there.', content },
    201: { description: 'It is new.', content },
    409: { description: 'It is locked.', content: { 'application/json': { schema: named('HttpError') } } },
  })
  t.strictSame(remove.responses, { 202: { description: 'Accepted' } })
  t.strictSame(Object.keys(post.responses), ['200'])
})

t.test('what cannot be described is named, with the fix', async (t) => {
  const expected = [
    /TypeScript was not asked/,
    /written\/hidden .* Hidden, which is not exported. Export it from controllers\/WrittenController.ts/,
    /mute\/valibot .* The query is unknown.* toStandardJsonSchema/,
    /mute\/mini .* The body is unknown.* zod\/mini/,
    /mute\/old .* The response is unknown.* Zod 3/,
    /mute\/changed .* the type of size is unknown.* \.pipe\(\)/,
    /mute\/events .* no effect on a stream/,
    /mute\/untyped .* Give "body" a type/,
    /POST \/statuses .* @status 'created' is left out/,
    /PATCH \/statuses .* @status '2000' is left out/,
  ]
  for (const note of expected) contains(t, notes.join('\n'), note)
  t.equal(notes.length, expected.length, 'and nothing else', { notes })
})

t.test('a generated client compiles, has the types, and calls the app', async (t) => {
  const server = await app.serve('start')
  const use = `import { postsPost, type Post } from './api.js'
    const response = await postsPost({ tags: [] })
    if (response.status === 201) response.data satisfies Post & { state: string }
    // @ts-expect-error A post needs its tags.
    await postsPost({})`
  const client = await generateClient(t, JSON.stringify(document), use)
  const api = await import(pathToFileURL(client.path('api.js')).href)
  api.defaults.baseUrl = `http://127.0.0.1:${server.port}`
  t.strictSame((await api.postsIndex('fern')).data, [{ state: 'draft', tags: [{ label: 'fern' }] }])
  hasFields(t, await api.postsPost({ tags: [] }), { status: 201, data: { state: 'draft' } })
})
