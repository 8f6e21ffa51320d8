// An app with no written return types. It is described by each supported version of TypeScript.
import fs from 'node:fs'
import Ajv from 'ajv/dist/2020.js'
import { buildTypes } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'
import { DATE, jsonOf, listOf, named, NULL, NUMBER, objectOf, printedBy, TEXT } from './support.js'

const BOOLEAN = { type: 'boolean' }
const PET = objectOf({ id: NUMBER, name: { ...TEXT, description: 'What it answers to.' }, born: DATE })
const ROW = objectOf({ id: NUMBER, bio: { anyOf: [TEXT, NULL] } })
const EMPTY = objectOf({})
const TREE = objectOf({ children: listOf(named('Tree')) })
const WORDS = { type: 'string', enum: ['a', 'b'] }

/** By an action's name: what it returns, and the schema of that. */
const CASES = {
  promised: ['find(1)', PET],
  generic: ['page([await find(1)])', objectOf({ items: listOf(PET), total: NUMBER })],
  packaged: [`select({ id: column<number>(), bio: column<string | null>() })`, listOf(ROW)],
  aliased: ['{ theme }', objectOf({ theme: TEXT })],
  ambient: ['({ build: 1 }) as Build', objectOf({ build: NUMBER })],
  valibot: [`v.parse(Note, { text: 'a' })`, objectOf({ text: TEXT })],
  absent: [
    `{ maybe: pick('a', undefined), never: undefined, run() {}, mark: Symbol(), [Symbol.iterator]: 1 }`,
    objectOf({ 'maybe?': TEXT }),
  ],
  holes: ['[1, undefined, () => 1]', listOf({ anyOf: [NUMBER, NULL] })],
  scalars: [
    `{ big: 1n, yes: pick(true, false), word: 'a' as 'b' | 'a', size: Size.Small as Size, id: 'x' as Id, on: true as const }`,
    objectOf({
      big: { ...TEXT, pattern: '^-?\\d+$' },
      yes: BOOLEAN,
      word: WORDS,
      size: { ...NUMBER, enum: [0, 1] },
      id: TEXT,
      on: { ...BOOLEAN, enum: [true] },
    }),
  ],
  number: ['pick(1, 2) + 1', NUMBER],
  date: ['new Date()', DATE],
  model: ['new Account()', objectOf({ balance: NUMBER, kept: TEXT })],
  converted: [
    `{ price: new Money(), link: new URL('https://example.com') }`,
    objectOf({ price: objectOf({ cents: NUMBER }), link: TEXT }),
  ],
  opaque: [
    `{ map: new Map([[1, 2]]), set: new Set([1]), pattern: /a/, later: find(1), error: new Error('a'), own: { lat: 1 } as Headers }`,
    objectOf({ map: EMPTY, set: EMPTY, pattern: EMPTY, later: EMPTY, error: EMPTY, own: objectOf({ lat: NUMBER }) }),
  ],
  tuple: [`[1, 'a'] as [number, string]`, { type: 'array', prefixItems: [NUMBER, TEXT], minItems: 2, maxItems: 2 }],
  record: ['({ a: 1 }) as Record<string, number>', { ...EMPTY, additionalProperties: NUMBER }],
  joined: ['Object.assign({ a: 1 }, { b: 2 })', objectOf({ a: NUMBER, b: NUMBER })],
  union: [`pick(true, false) ? { a: 1 } : { b: 'b' }`, { anyOf: [objectOf({ a: NUMBER }), objectOf({ b: TEXT })] }],
  recursive: ['({ children: [{ children: [] }] }) as Tree', TREE],
  result: [`ctx.query.away ? ctx.redirect('/') : ctx.json({ pet: await find(1) })`, objectOf({ pet: PET })],
  fallback: [`pick({ a: 1 }, undefined) ?? ctx.redirect('/')`, objectOf({ a: NUMBER })],
  quoted: [`ctx.json('a' + 'b')`, TEXT],
  fetched: ['Response.json({ a: 1 })', objectOf({ a: NUMBER })],
}

const FILES = {
  'tsconfig.json': JSON.stringify({ compilerOptions: { types: ['node'], paths: { '@/*': ['./lib/*'] } } }),
  'node_modules/rows/package.json': '{ "name": "rows", "type": "module", "exports": "./index.js" }',
  'node_modules/rows/index.js': `export const column = () => ({})
    export const select = () => ({ then: (give) => give([{ id: 1, bio: null }]) })`,
  'node_modules/rows/index.d.ts': `interface Column<T> { _: { data: T } }
    type Row<C> = { [K in keyof C]: C[K] extends Column<infer T> ? T : never } & {}
    declare class Query<C> { private session; then<R>(give?: ((rows: Row<C>[]) => R) | null): Promise<R> }
    export function column<T>(): Column<T>
    export function select<C>(columns: C): Query<C>`,
  'globals.d.ts': 'interface Build { build: number }',
  'lib/theme.ts': `export const theme = String('dark')`,
  'lib/pets.ts': `export interface Pet {
      id: number
      /** What it answers to. */
      name: string
      born: Date
    }
    export const find = async (id: number): Promise<Pet> => ({ id, name: 'Rex', born: new Date() })
    export const page = <T>(items: T[]) => ({ items, total: items.length })
    export async function count() { return { pets: 1 } }
    export const cached = <F>(run: F) => run`,
  // The byte order mark and the letters beyond ASCII must not shift the positions that the compiler is asked about.
  'controllers/CasesController.ts':
    '\uFEFF' +
    classWith(
      Object.entries(CASES)
        .map(([name, [value]]) => `async ${name}(ctx: Context) { return ${value} }`)
        .join('\n'),
      `// ${'Zoë 🐕 '.repeat(20)}
      import { column, select } from 'rows'
      import * as v from 'valibot'
      import type { Context } from 'wayfold'
      import { theme } from '@/theme'
      import { find, page } from '../lib/pets'
      const pick = <A, B>(a: A, b: B) => (Date.now() > 0 ? a : b)
      const Note = v.object({ text: v.string() })
      enum Size { Small, Large }
      type Id = string & { brand: 'id' }
      interface Tree { children: Tree[] }
      interface Headers { lat: number }
      class Account { balance = 1; private kept = 'a'; #pin = 1; get rich() { return this.#pin > 0 } close() {} }
      class Money { amount = 1; toJSON() { return { cents: 100 } } }`,
    ),
  'controllers/KindsController.ts': classWith(
    `async maybe(id: number) { if (id > 0) return find(id) }
    untyped(ctx) { if (ctx.query.a) return ctx.json({ a: 1 }); return }
    nothing() {}
    negotiated(ctx) { return ctx.query.json ? ctx.json({ a: 1 }) : { title: 'a' } }
    text() { return String(1) }
    bytes() { return Buffer.from('a') }
    field = async () => ({ a: 1 })
    parsed() { return JSON.parse('1') }
    partly() { return { a: 1, rest: [{ raw: JSON.parse('1') }] } }
    helped(ctx: Context) { return wrap(ctx) }
    growing() { return {} as Growing<number> }`,
    `import type { Context } from 'wayfold'
    import { find } from '../lib/pets'
    const wrap = (ctx: Context) => ctx.json({})
    interface Growing<T> { next?: Growing<T[]> }`,
  ),
  'views/kinds/negotiated.njk': '',
  'controllers/PagesController.ts': classWith(
    `async list() { return [await find(1)] }
    async either(all: boolean): Promise<Pet[] | Pet> { return all ? [await find(1)] : find(1) }
    data() { return find(1) }
    parsed() { return JSON.parse('{}') }`,
    `import { find, type Pet } from '../lib/pets'`,
  ),
  ...Object.fromEntries(['list', 'either', 'data', 'parsed'].map((name) => [`views/pages/${name}.njk`, 'A page'])),
  'controllers/PlainController.js': classWith('index() { return { a: 1 } }'),
  'routes.ts': routesWith(
    `{
      routes: {
        /** Say hello. */
        '/inline': (c) => c.json({ a: 1 }),
        '/verbs': { use: { GET: count, POST: async () => [1] } },
        '/wrapped': cached(count),
        ...more,
        ['/com' + 'puted']: count,
        '/told': { use: () => JSON.parse('1'), meta: { openapi: { responses: { 200: { content: { 'application/json': { schema: { type: 'number' } } } } } } } },
      },
      blocks: [{ prefix: '/in', routes: { '/rules': [{ use: () => ({ a: 1 }) }] } }],
    }`,
    `import { cached, count } from './lib/pets'
    const more = { '/spread': () => ({ a: 1 }) }`,
  ),
}

export async function infersReturnTypes(t, app) {
  await buildTypes()
  app.write(FILES)
  const { document, notes } = await printedBy(t, app)
  const { paths, components } = document
  const responsesAt = (path, verb = 'get') => paths[path][verb].responses
  const server = await app.serve('start')
  const ajv = new Ajv.default({ strict: false, validateFormats: false })

  for (const [name, [, expected]] of Object.entries(CASES)) {
    const responses = responsesAt(`/cases/${name}`)
    t.strictSame(Object.keys(responses), ['200'], name)
    t.strictSame(jsonOf(responses[200]), expected, name)
    const { json } = await server.send(`/cases/${name}`)
    // With no room for other fields, the schema must name all that is really sent.
    const closed = JSON.parse(JSON.stringify(jsonOf(responses[200])), (_key, node) =>
      node?.type === 'object' ? { additionalProperties: false, ...node } : node,
    )
    t.ok(ajv.validate({ ...closed, components }, json), `${name} is what the server sends`, { json, why: ajv.errors })
  }
  t.strictSame(components.schemas.Tree, TREE)

  const one = objectOf({ a: NUMBER })
  t.strictSame(Object.keys(responsesAt('/kinds/maybe/{id}')), ['200', '204'])
  t.strictSame(Object.keys(responsesAt('/kinds/untyped')), ['200', '204'])
  t.strictSame(Object.keys(responsesAt('/kinds/nothing')), ['204'])
  t.strictSame(Object.keys(responsesAt('/kinds/text')[200].content), ['text/plain'])
  t.strictSame(Object.keys(responsesAt('/kinds/bytes')[200].content), ['application/octet-stream'])
  for (const path of [
    '/kinds/untyped',
    '/kinds/negotiated',
    '/kinds/field',
    '/plain',
    '/inline',
    '/spread',
    '/in/rules',
  ]) {
    t.strictSame(jsonOf(responsesAt(path)[200]), one, path)
  }
  for (const path of ['/verbs', '/wrapped']) t.strictSame(jsonOf(responsesAt(path)[200]), objectOf({ pets: NUMBER }))
  t.strictSame(jsonOf(responsesAt('/verbs', 'post')[200]), listOf(NUMBER))
  t.strictSame(jsonOf(responsesAt('/told')[200]), NUMBER)
  t.equal(paths['/inline'].get.summary, 'Say hello.')

  const pets = { 'application/json': { schema: listOf(PET) } }
  t.strictSame(
    Object.keys(paths).filter((path) => path.startsWith('/pages')),
    ['/pages/either/{all}', '/pages/list'],
    'an action with a template is listed if it can return a list',
  )
  t.strictSame(responsesAt('/pages/list'), { 200: { description: 'Success', content: pets } })
  t.strictSame(responsesAt('/pages/either/{all}')[200].content, { ...pets, 'text/html': { schema: TEXT } })
  t.equal((await server.send('/pages/list')).json[0].name, 'Rex')

  t.equal(notes.length, 5, 'only what is unknown gets a note', { notes })
  for (const note of [
    /^GET \/kinds\/parsed \(controllers\/KindsController.ts:\d+\): The response is unknown. Write its return type/m,
    /kinds\/partly .* the type of rest\[\].raw is unknown/,
    /computed .* Describe it in meta.openapi.responses/,
    /kinds\/helped .* a result whose type does not say what is in it/,
    /kinds\/growing .* the type of next.next.next/,
  ]) {
    contains(t, notes.join('\n'), note)
  }
  t.strictSame(fs.readdirSync(app.path('.wayfold')), [], 'no files are left behind')
}
