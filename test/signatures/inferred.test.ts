import t from 'tap'
import { testRules } from '../conventions/expect.js'
import { errorsOf } from '../input/helpers.js'
import { checkOutput, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'

const STARS = 'z.object({ stars: z.number().max(5) })'
const TYPES = {
  direct: 'z.infer<typeof Own>',
  renamed: 'z.output<typeof Hidden>',
  alias: 'Review',
  barrel: 'Reexported',
  generic: 'Parsed<typeof Own>',
  named: 'Infer<typeof Own>',
  heir: 'Readonly<Heir>',
  namespace: 'z.infer<typeof all.Review>',
  member: 'z.infer<typeof all.group.review>',
  indexed: `z.infer<(typeof all.group)['review']>`,
  destructured: 'z.infer<typeof all.Picked>',
  fallback: 'z.infer<typeof Default>',
  property: 'typeof Own._output',
}
const FILES = {
  'lib/schemas.ts': `import { z } from 'zod'
    export const Review = ${STARS}
    export type Review = z.infer<typeof Review>
    export const group = { review: Review }
    export const { review: Picked } = group
    export default ${STARS}`,
  'lib/index.ts': `export type { Review as Reexported } from './schemas'`,
  'lib/throws.ts': `import { z } from 'zod'\nexport const Unused = z.never()\nthrow new Error('imported')`,
  'controllers/FormsController.ts': classWith(
    Object.entries(TYPES)
      .map(([name, type]) => `post${name[0].toUpperCase()}${name.slice(1)}(body: ${type}) { return body }`)
      .join('\n'),
    `import { z, type infer as Infer } from 'zod'
    import type { Review } from '../lib/schemas'
    import type Default from '../lib/schemas'
    import type * as all from '../lib/schemas'
    import type { Reexported } from '../lib'
    export const Own = ${STARS}
    const Hidden = ${STARS}
    export { Hidden as Shown }
    type Parsed<T extends z.ZodType> = z.infer<T>
    interface Heir extends Review {}`,
  ),
  'controllers/NotesController.ts': classWith(
    `static schemas = { put: { body: z.object({ ofClass: z.boolean() }) } }
    index(query: z.infer<typeof Page>) { return query }
    some(query: z.infer<typeof Page> | undefined) { return { query } }
    post(body?: Review) { return { body } }
    put(body: z.infer<typeof Unused>) { return body }
    patch(body: z.infer<typeof Private>) { return body }`,
    `import { z } from 'zod'
    import type { Review } from '../lib/schemas'
    import type { Unused } from '../lib/throws'
    export const Page = z.object({ page: z.coerce.number() })
    const Private = z.never()`,
  ),
  'routes.ts': routesWith(
    `{ routes: { '/patch': { use: 'NotesController@patch', body: z.object({ ofRoute: z.boolean() }) } } }`,
    `import { z } from 'zod'`,
  ),
}

testRules(t, FILES, {
  'each way to write the type finds the value': async (t, server) => {
    for (const [name, type] of Object.entries(TYPES)) {
      const send = (json) => server.send(`POST /forms/${name}`, { json })
      t.equal((await send({ stars: 4, more: 1 })).brief, '200 {"stars":4}', type)
      t.strictSame(Object.keys(errorsOf(await send({ stars: 9 }))), ['stars'], type)
    }
  },
  'a query is checked too': { '/notes?page=2': '200 {"page":2}', '/notes': 400 },
  'an optional one may be left out': async (t, server) => {
    t.equal((await server.send('POST /notes')).brief, '200 {}')
    t.equal((await server.send('POST /notes', { json: {} })).status, 400)
    t.equal((await server.send('/notes/some')).brief, '200 {}')
    t.equal((await server.send('/notes/some?page=x')).status, 400)
  },
  'an explicit schema wins, and the inferred one is not even imported': async (t, server) => {
    t.strictSame((await server.send('PUT /notes', { json: { ofClass: true } })).json, { ofClass: true })
    t.strictSame((await server.send('PATCH /patch', { json: { ofRoute: true } })).json, { ofRoute: true })
  },
})

t.test('OpenAPI describes it', async (t) => {
  const { paths } = JSON.parse((await new TestApp(t, FILES).run(['openapi'])).out)
  const content = { 'application/json': { schema: { properties: { stars: { maximum: 5 } } } } }
  hasFields(t, paths['/forms/alias'].post.requestBody, { required: true, content })
  hasFields(t, paths['/notes'].post.requestBody, { required: false, content })
  hasFields(t, paths['/notes'].get.parameters, [{ name: 'page', in: 'query' }])
})

t.test('dev follows a schema that is imported only as a type', async (t) => {
  const schemas = (start, max) => ({
    'lib/schemas.ts': `import { z } from 'zod'
      ${start} Review = z.object({ stars: z.number().max(${max}) })
      export type Review = z.infer<typeof Review>`,
  })
  const app = new TestApp(t, {
    ...schemas('const', 5),
    'controllers/AController.ts': classWith(
      'post(body: Review) { return body }',
      `import type { Review } from '../lib/schemas'`,
    ),
  })
  const server = await app.serve('dev')
  const options = { json: { stars: 9 } }
  contains(t, (await server.send('POST /a', options)).text, 'is not exported')
  app.write(schemas('export const', 5))
  t.strictSame(Object.keys(errorsOf(await server.settles('POST /a', /^400/, options))), ['stars'])
  app.write(schemas('export const', 10))
  t.strictSame((await server.settles('POST /a', /^200/, options)).json, { stars: 9 })
})

t.test('a built package of a workspace can hold the schema', async (t) => {
  const app = new TestApp(t, {
    '../shared/package.json': JSON.stringify({ name: 'shared', type: 'module', main: 'index.js', types: 'index.d.ts' }),
    '../shared/index.js': `import { z } from 'zod'\nexport const Review = ${STARS}`,
    '../shared/index.d.ts': `import { z } from 'zod'
      export declare const Review: z.ZodType<{ stars: number }>
      export type Review = z.infer<typeof Review>`,
    'controllers/AController.ts': classWith(
      'post(body: Review) { return body }',
      `import type { Review } from 'shared'`,
    ),
  })
  app.link('node_modules/shared', app.path('../shared'))
  const server = await app.serve('start')
  t.strictSame(Object.keys(errorsOf(await server.send('POST /a', { json: { stars: 9 } }))), ['stars'])
  app.remove('../shared/index.js')
  hasFields(t, await app.run(['check']), { code: 1, out: /Review, which is only declared, in \S+index\.d\.ts/ })
})

t.test('what cannot be checked by the value is a problem', async (t) => {
  const types = {
    'z.infer<typeof Private>': /not exported.*\n.*Export it from controllers\/AController.ts: export \{ Private \}/,
    'z.infer<typeof Shadowed>': /Shadowed, which is not exported/,
    'z.infer<typeof plain>': /plain, which is not a Standard Schema/,
    'Partial<z.infer<typeof Own>>': /cannot be checked/,
    'z.infer<typeof Own>[]': /cannot be checked/,
    'z.infer<typeof Own> | null': /cannot be checked/,
    'z.inferFlattenedErrors<typeof Own>': /cannot be checked/,
    Wider: /cannot be checked/,
    Circle: /cannot be checked/,
  }
  const head = `import { z } from 'zod'; export const Own = ${STARS}, plain = {}; const Private = Own, Shadowed = z.string(); export { Own as Shadowed }; interface Wider extends z.infer<typeof Own> { more: string }; type Circle = Circle`
  const methods = Object.keys(types).map((type, index) => `postA${index}(body: ${type}) {}\n`)
  const output = await checkOutput(t, { 'controllers/AController.ts': classWith(methods.join(''), head) })
  for (const [index, [type, wanted]] of Object.entries(types).entries()) {
    const found = output.split('\n\n').find((one) => one.includes(`postA${index}()`))
    contains(t, found, wanted, type)
  }
})
