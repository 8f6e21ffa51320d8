import { createHash } from 'node:crypto'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { errorsOf, multipart } from './helpers.js'

const head = `
  import { createHash } from 'node:crypto'
  type Deep = number | Deep[]
  interface Fields {
    text?: string; n?: number; size?: 's' | 'l'; at?: Date; tags?: string[]; ids?: number[]; either?: string | string[]
    address?: { city: string; zip?: number }
    rows?: { name: string; qty: number }[]
    stock?: Record<string, number>
    deep?: Deep
  }
  const digest = async (file) => createHash('sha1').update(Buffer.from(await file.arrayBuffer())).digest('hex')`
const members = `
  post(body: Fields) { return body }
  get(query: Fields) { return query }
  postBoxes(body: { a: boolean; b?: boolean; /** @default true */ c?: boolean }) { return body }
  postNeeded(body: { n: number; terms: true; tags: string[]; note: number | null; to: { city: string } }) { return body }
  postOpen(body: Record<string, unknown>) {
    return { body, plain: Object.getPrototypeOf(body) === Object.prototype, polluted: 'polluted' in {} }
  }
  postRaw(body) { return { keys: Object.keys(body), polluted: 'polluted' in Object.assign({}, body) } }
  async postUpload(body: { title: string; photo: File; extra?: File; more: File[] }) {
    const { title, photo, extra, more } = body
    const about = [photo instanceof File, photo.name, photo.type, await digest(photo)]
    return { title, about, extra: extra?.name, more: more.map((file) => file.size) }
  }
  postSmall(body: { file: File }) { return body.file.size }
  postTrimmed(body: { n: number }) { return body }`
const files = {
  'controllers/FormController.ts': classWith(members, head),
  'routes.ts': routesWith(`{ routes: {
    '/small': { use: 'FormController@postSmall', bodyLimit: 1000 },
    '/trimmed': { use: 'FormController@postTrimmed', middleware: [{ before(ctx) { ctx.body = { n: ctx.body.n.trim() } } }] },
  } }`),
  'wayfold.config.ts': configWith('{ limits: { body: 3_000_000 } }'),
}
const server = await new TestApp(t, files).serve('start')

const ENCODINGS = {
  'a query': (text) => server.send(`/form?${text}`),
  'a form': (text) => server.send('POST /form', { form: text }),
  'a multipart form': async (text) => server.send('POST /form', await multipart(new URLSearchParams(text))),
}
const CONVERTED = [
  ['text=007&n=-1.5&size=l&other=1', { text: '007', n: -1.5, size: 'l' }],
  ['text=&n=&size=&at=&ids=', { text: '' }],
  ['text=a+b%2B%C3%A9=', { text: 'a b+é=' }],
  ['tags=a&ids=1&ids=&ids=2', { tags: ['a'], ids: [1, 2] }],
  ['tags[]=a&tags%5B%5D=b,c', { tags: ['a', 'b,c'] }],
  ['ids[10]=3&ids[999999999999]=4&ids[2]=1', { ids: [1, 3, 4] }],
  ['either=a', { either: 'a' }],
  ['either[]=a', { either: ['a'] }],
  ['address[city]=Oslo&address[zip]=&address[x]=1', { address: { city: 'Oslo' } }],
  ['rows[0][name]=a&rows[0][qty]=1', { rows: [{ name: 'a', qty: 1 }] }],
  [
    'rows[][name]=a&rows[][qty]=1&rows[][name]=b&rows[][qty]=2',
    {
      rows: [
        { name: 'a', qty: 1 },
        { name: 'b', qty: 2 },
      ],
    },
  ],
  ['stock[17]=2&stock[4]=&stock[9]=1', { stock: { 9: 1, 17: 2 } }],
  ['at=2030-05-06', { at: '2030-05-06T00:00:00.000Z' }],
  ['at=2030-05-06T07:08', { at: '2030-05-06T07:08:00.000Z' }],
  ['deep[0][]=1&deep[1]=2', { deep: [[1], 2] }],
]
const REFUSED = [
  ['n=0x10&size=m&at=2030-02-29', ['n', 'size', 'at']],
  ['n=9007199254740993', ['n']],
  ['text=a&text=b&n[x]=1', ['text', 'n']],
  ['address=Oslo&ids=1&ids=x', ['ids.1', 'address']],
  ['rows[3][name]=a', ['rows.0.qty']],
  ['deep=x', ['deep.0']],
]

for (const [name, send] of Object.entries(ENCODINGS)) {
  t.test(`the text of ${name} is converted`, async (t) => {
    for (const [text, value] of CONVERTED) t.strictSame((await send(text)).json, value, text)
    for (const [text, fields] of REFUSED) t.strictSame(Object.keys(errorsOf(await send(text))), fields, text)
  })
}

t.test('a bad escape in a form stays as it is', async (t) => {
  t.strictSame((await server.send('POST /form', { form: 'text=100%+%41%zz%' })).json, { text: '100% A%zz%' })
})

t.test('a checkbox that is not sent is false, whatever its default', async (t) => {
  const post = async (form) => (await server.send('POST /form/boxes', { form })).json
  t.strictSame(await post(''), { a: false, b: false, c: false })
  t.strictSame(await post('a=on&b=0&b=1&c=0'), { a: true, b: true, c: false })
  t.strictSame(errorsOf(await server.send('POST /form/boxes', { json: {} })), { a: 'is required' }, 'but not in JSON')
})

t.test('a required field that a form cannot send empty gets its empty value', async (t) => {
  const post = (form) => server.send('POST /form/needed', { form })
  t.strictSame(errorsOf(await post('n=')), { n: 'is required', terms: 'is required', 'to.city': 'is required' })
  t.strictSame((await post('n=1&terms=on&to[city]=')).json, {
    n: 1,
    terms: true,
    tags: [],
    note: null,
    to: { city: '' },
  })
})

t.test('no field name reaches a prototype', async (t) => {
  const text =
    '__proto__[polluted]=1&a[__proto__][polluted]=1&constructor[prototype][polluted]=1&__proto__=1&__proto__=2'
  const form = `${text}&toString[polluted]=1`
  for (const options of [{ form }, await multipart(new URLSearchParams(form))]) {
    const expected = { body: { toString: { polluted: '1' } }, plain: true, polluted: false }
    t.strictSame((await server.send('POST /form/open', options)).json, expected)
    t.notOk((await server.send('POST /form/raw', options)).json.keys.includes('__proto__'))
  }
  for (const body of ['{"__proto__":{"polluted":1}}', '{"a":{"constructor":{"prototype":{"polluted":1}}}}']) {
    t.equal(
      (await server.send('POST /form/open', { headers: { 'content-type': 'application/json' }, body })).status,
      400,
    )
  }
})

t.test('a File field is an upload, byte for byte', async (t) => {
  const bytes = Buffer.alloc(1_500_000, Buffer.from([0, 255, 13, 10, 45, 45]))
  const entries = [
    ['title', 'Blåbær'],
    ['photo', new File([bytes], '../../smørbrød.png', { type: 'image/png' })],
    ['extra', new File([], '')],
    ['more[]', new File(['ab'], 'a.txt')],
    ['more[]', new File([], 'empty.txt')],
  ]
  t.strictSame((await server.send('POST /form/upload', await multipart(entries))).json, {
    title: 'Blåbær',
    about: [true, 'smørbrød.png', 'image/png', createHash('sha1').update(bytes).digest('hex')],
    more: [2, 0],
  })
})

t.test('text is no file, and a file is no text', async (t) => {
  const swapped = await multipart([
    ['title', new File(['a'], 'a.txt')],
    ['photo', 'a.png'],
  ])
  t.strictSame(errorsOf(await server.send('POST /form/upload', swapped)), {
    title: 'must be text',
    photo: 'must be a file',
  })
  const leftEmpty = await multipart([
    ['title', ''],
    ['photo', new File([], '')],
  ])
  t.strictSame(errorsOf(await server.send('POST /form/upload', leftEmpty)), { photo: 'is required' })
  t.strictSame(errorsOf(await server.send('POST /small', { json: { file: { size: 1 } } })), { file: 'must be a file' })
})

t.test("an upload counts against its route's bodyLimit", async (t) => {
  const upload = async (size) =>
    server.send('POST /small', await multipart([['file', new File(['x'.repeat(size)], 'a')]]))
  t.equal((await upload(500)).brief, '200 500')
  t.equal((await upload(1000)).status, 413)
})

t.test('a multipart body that is cut short or has no boundary is a 400', async (t) => {
  const { headers, body } = await multipart([['file', new File(['x'.repeat(200)], 'a')]])
  t.match((await server.send('POST /small', { headers, body: body.subarray(0, -100) })).brief, /^400 .*malformed/)
  const noBoundary = { headers: { 'content-type': 'multipart/form-data' }, body }
  t.match((await server.send('POST /small', noBoundary)).brief, /^400 .*malformed/)
})

t.test('a body that a middleware replaced is the one that is checked', async (t) => {
  for (const options of [{ form: 'n=+7+' }, await multipart([['n', ' 7 ']])]) {
    t.equal((await server.send('POST /trimmed', options)).brief, '200 {"n":7}')
  }
})
