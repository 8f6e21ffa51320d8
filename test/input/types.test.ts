import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'
import { errorsOf } from './helpers.js'

const DECLARATIONS = `
  export interface Named { name: string }
  export interface Aged { age?: number }
  export interface Person extends Named, Aged { role: Role }
  export type Role = 'cook' | 'guest'
  export enum Size { Small = 's', Large = 'l' }
  export enum Level { Low, High = 5, Top }
  export interface Merged { a: number }
  export interface Merged { b: number }
  export interface Page<T, N = number> { items: T[]; next?: N }
  export type Payment = { kind: 'card'; digits: string } | { kind: 'cash'; change: number }
  export interface Tree { label: string; children?: Tree[] }
  export interface Category { name: string; slug: string; parent?: Pick<Category, 'slug'> }
  export interface Entry { name: string; folders?: Folder[] }
  export interface Folder extends Entry { open: boolean; last?: Partial<Folder> }
  export type Json = string | number | boolean | null | Json[] | { [key: string]: Json }
  export const UNITS = ['g', 'ml'] as const
  export const CODES = { ok: 1, bad: 2 } as const
  export interface Odd { constructor: string; toString?: string }
`
const NAMES = [...new Set([...DECLARATIONS.matchAll(/export \w+ (\w+)/g)].map(([, name]) => name))]

// Each row: a type, a value that fits it, one that does not, the field that then fails, and what is kept if not all.
const KINDS = [
  ['string', 'a', 1, 'v'],
  ['number', 1.5, '1.5', 'v'],
  ['boolean', false, 'false', 'v'],
  ['string | null', null, 0, 'v'],
  ['number | string', '7', true, 'v'],
  ['Role', 'cook', 'Cook', 'v'],
  ['-1 | 2 | true', -1, false, 'v'],
  ['Size', 'l', 'Large', 'v'],
  ['Size.Small', 's', 'l', 'v'],
  ['Level', 6, 1, 'v'],
  ['keyof typeof Size', 'Large', 'l', 'v'],
  ['(typeof UNITS)[number]', 'ml', 'kg', 'v'],
  ['(typeof CODES)[keyof typeof CODES]', 2, 3, 'v'],
  ["Exclude<Role, 'cook'>", 'guest', 'cook', 'v'],
  ["Extract<Role, 'cook'>", 'cook', 'guest', 'v'],
  ['NonNullable<Role | null>', 'cook', null, 'v'],
  ["Person['role']", 'cook', 'x', 'v'],
  ['Date', '2030-01-02T03:04:05+01:00', '2030-02-30', 'v', '2030-01-02T02:04:05.000Z'],
  ['number[]', [1, 2], [1, '2'], 'v.1'],
  ['readonly string[]', [], 'a', 'v'],
  ['Array<ReadonlyArray<number>>', [[1], []], [[1], [null]], 'v.1.0'],
  ['{ at: { x: number } }', { at: { x: 1, y: 2 } }, { at: {} }, 'v.at.x', { at: { x: 1 } }],
  ['{ a?: number; b: string | undefined }', {}, { a: null }, 'v.a'],
  ['Person', { name: 'Ada', age: 3, role: 'cook' }, { role: 'cook' }, 'v.name'],
  ['Named & Aged', { name: 'Ada', age: 3 }, { name: 'Ada', age: '3' }, 'v.age'],
  ["Person & { role: 'cook' }", { name: 'Ada', role: 'cook' }, { name: 'Ada', role: 'guest' }, 'v.role'],
  ['Merged', { a: 1, b: 2 }, { a: 1 }, 'v.b'],
  ['Partial<Person>', {}, { role: 1 }, 'v.role'],
  ['Required<Aged>', { age: 1 }, {}, 'v.age'],
  ['Readonly<Named>', { name: 'Ada' }, [], 'v'],
  ["Pick<Person, 'name'>", { name: 'Ada', role: 'cook' }, {}, 'v.name', { name: 'Ada' }],
  ["Omit<Person, 'role' | 'age'>", { name: 'Ada', role: 'cook' }, {}, 'v.name', { name: 'Ada' }],
  ['Record<string, number>', { a: 1, 7: 2 }, { a: 'x' }, 'v.a'],
  ['Record<Role, number>', { cook: 1, guest: 2 }, { cook: 1 }, 'v.guest'],
  ['Record<number, Role>', { 7: 'cook', x: 'cook' }, { 7: 1 }, 'v.7', { 7: 'cook' }],
  ['{ id: number; [key: string]: number }', { id: 1, more: 2 }, { id: 1, more: '' }, 'v.more'],
  ['Page<Named>', { items: [{ name: 'Ada' }], next: 2 }, { items: [{}] }, 'v.items.0.name'],
  ['Payment', { kind: 'cash', change: 1, digits: '1' }, { kind: 'card' }, 'v.digits', { kind: 'cash', change: 1 }],
  ['Payment', { kind: 'card', digits: '1' }, { kind: 'gold' }, 'v.kind'],
  ['Named | Person', { name: 'Ada', role: 'cook' }, 5, 'v'],
  ['{ agreed: true } | null', null, { agreed: false }, 'v.agreed'],
  ['Tree', { label: 'a', children: [{ label: 'b' }] }, { label: 'a', children: [{}] }, 'v.children.0.label'],
  ['Category', { name: 'a', slug: 'a', parent: { slug: 'b' } }, { name: 'a', slug: 'a', parent: {} }, 'v.parent.slug'],
  [
    'Entry',
    { name: 'a', folders: [{ name: 'b', open: true, last: {} }] },
    { name: 'a', folders: [{ open: true }] },
    'v.folders.0.name',
  ],
  ['Json', { a: [1, { b: null }] }, undefined, 'v'],
  ['unknown', { any: ['thing'] }, undefined, 'v'],
  ['Odd & {}', { constructor: 'x' }, {}, 'v.constructor'],
]

const actions = KINDS.map(([type], index) => `postKind${index}(body: { v: ${type} }) { return body }`).join('\n')
const echo = (type, head) => classWith(`post(body: ${type}) { return body }`, head)
const files = {
  'lib/shapes.ts': DECLARATIONS,
  'lib/index.ts': `export * from './shapes'; export type { Named as Titled } from './shapes.js'`,
  'lib/ambient.d.ts': 'export default interface Ambient { name: string }',
  'package.json': JSON.stringify({ imports: { '#shapes': './lib/shapes.ts' } }),
  'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': ['./lib/*'] } } }),
  'controllers/LocalController.ts': classWith(actions, DECLARATIONS),
  'controllers/ImportedController.ts': classWith(actions, `import type { ${NAMES} } from '../lib/shapes.js'`),
  'controllers/BarrelController.ts': echo('Label', `import { type Titled as Label } from '../lib'`),
  'controllers/NamespaceController.ts': echo('shapes.Named', `import type * as shapes from '../lib/index.ts'`),
  'controllers/AmbientController.ts': echo('Ambient', `import type Ambient from '../lib/ambient'`),
  'controllers/PathsController.ts': echo('Named', `import type { Named } from '@/shapes'`),
  'controllers/SubpathController.ts': echo('Named', `import type { Named } from '#shapes'`),
  'controllers/WholeController.ts': classWith(`
    postList(body: number[]) { return body }
    postBig(body: { n: bigint; at: Date }) { return [typeof body.n, String(body.n), body.at instanceof Date] }
    postUntyped(body, query) { return { body, query } }
    postOptional(body: { n: number } = { n: 9 }) { return body }
    optional(query: { n: number } = { n: 9 }) { return query }
    inferred(query = { page: 1 }) { return query }
    postBoth(query: { a: number }, body: { b: number; c: string }) {}
    segment(query: string, body: number) { return [query, body] }`),
}

const server = await new TestApp(t, files).serve('start')

for (const place of ['local', 'imported']) {
  t.test(`each kind of ${place} type takes what fits it, and nothing else`, async (t) => {
    for (const [index, [type, good, bad, field, kept = good]] of KINDS.entries()) {
      const post = (v) => server.send(`POST /${place}/kind${index}`, { json: { v, unknown: 1 } })
      t.strictSame((await post(good)).json, { v: kept }, `${type} takes ${JSON.stringify(good)}`)
      t.strictSame(Object.keys(errorsOf(await post(bad))), [field], `${type} refuses ${JSON.stringify(bad)}`)
    }
  })
}

t.test('a type is followed through every kind of import', async (t) => {
  for (const name of ['barrel', 'namespace', 'ambient', 'paths', 'subpath']) {
    t.strictSame(errorsOf(await server.send(`POST /${name}`, { json: { name: 1 } })), { name: 'must be text' }, name)
  }
})

t.test('a failure is a 400 that lists every field of the query and the body', async (t) => {
  t.strictSame((await server.send('POST /whole/both?a=x', { json: { b: null } })).json, {
    statusCode: 400,
    error: 'Bad Request',
    message: 'a: must be a number, and 2 more',
    errors: [
      { field: 'a', message: 'must be a number' },
      { field: 'b', message: 'must be a number' },
      { field: 'c', message: 'is required' },
    ],
  })
})

t.test('a body need not be an object', async (t) => {
  t.equal((await server.send('POST /whole/list', { json: [1] })).brief, '200 [1]')
  t.strictSame(errorsOf(await server.send('POST /whole/list', { json: {} })), { body: 'must be a list' })
})

t.test('JSON gives a bigint as text or a safe number, and a date as text', async (t) => {
  const post = (n, at = '2030-01-01') => server.send('POST /whole/big', { json: { n, at } })
  t.strictSame((await post('12345678901234567890')).json, ['bigint', '12345678901234567890', true])
  t.strictSame((await post(7)).json, ['bigint', '7', true])
  t.strictSame(errorsOf(await post(2 ** 60, 0)), { n: 'must be a whole number', at: 'must be a date' })
})

t.test('with no type, input arrives as it was sent', async (t) => {
  const answer = await server.send('POST /whole/untyped?a[b]=1', { form: 'n=1&n=2&e=' })
  t.strictSame(answer.json, { body: { n: ['1', '2'], e: '' }, query: { 'a[b]': '1' } })
})

t.test('an optional query or body may be left out, but is checked if it is there', async (t) => {
  for (const line of ['POST /whole/optional', '/whole/optional'])
    t.equal((await server.send(line)).brief, '200 {"n":9}')
  t.strictSame(errorsOf(await server.send('POST /whole/optional', { json: {} })), { n: 'is required' })
  t.strictSame(errorsOf(await server.send('/whole/optional?n=x')), { n: 'must be a number' })
  t.equal((await server.send('/whole/inferred')).brief, '200 {"page":1}')
  t.equal((await server.send('/whole/inferred?page=2')).brief, '200 {"page":2}')
})

t.test('"query" and "body" with a plain type take a segment', async (t) => {
  t.equal((await server.send('/whole/segment/a/2')).brief, '200 ["a",2]')
})

t.test('a body that cannot be checked is refused', async (t) => {
  const post = (type, body) => server.send('POST /barrel', { headers: { 'content-type': type }, body })
  t.equal((await post('application/xml', '<a/>')).status, 415)
  t.strictSame(errorsOf(await post('text/plain', '{"name":"a"}')), { body: 'must be an object' })
  t.strictSame(errorsOf(await post('application/json', 'null')), { body: 'must be an object' })
  t.strictSame(errorsOf(await post('application/json', '')), { name: 'is required' })
  t.match((await post('application/json', '{')).brief, /^400 .*not valid JSON/)
  t.match((await post('application/json', Buffer.from([0x22, 0xff, 0x22]))).brief, /^400 .*not valid utf-8/)
  t.equal((await post('application/vnd.x+json', '\uFEFF{"name":"a"}')).brief, '200 {"name":"a"}')
})
