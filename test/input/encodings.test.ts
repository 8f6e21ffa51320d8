import zlib from 'node:zlib'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const FORM = 'application/x-www-form-urlencoded'
const MULTIPART = 'multipart/form-data; boundary=b'
const JSON_TYPE = 'application/json'

const files = {
  'wayfold.config.ts': configWith('{ limits: { body: 5000, depth: 4 } }'),
  'controllers/TownController.ts': classWith(`
    post(body: { town: string }) { return body.town }
    postText(ctx) { return ctx.body }
    postRaw(ctx) { return ctx.rawBody }
    postFile(body: Record<string, File>) { return Object.entries(body).map(([name, file]) => [name, file.name]) }`),
  'routes.ts': routesWith(`{ routes: { '/small': [
    { method: 'POST', use: () => 'big', when: { query: { big: true } } }, { method: 'POST', use: () => 'small', bodyLimit: 100 } ] } }`),
}
const server = await new TestApp(t, files).serve('start')

const latin1 = (text) => Buffer.from(text, 'latin1')
const utf16 = (text) => Buffer.from(text, 'utf16le')
const part = (parameters, value, header = '') =>
  `--b\r\nContent-Disposition: form-data; ${parameters}\r\n${header}\r\n${value}\r\n`
const parts = (...all) => latin1(`${all.join('')}--b--\r\n`)
const post = (type, body, { path = '/town', encoding, to = server } = {}) =>
  to.send(`POST ${path}`, {
    headers: { 'content-type': type, ...(encoding && { 'content-encoding': encoding }) },
    body,
  })
const refusal = ({ json }) => `${json.statusCode} ${json.message}`

t.test('the declared charset is honoured', async (t) => {
  for (const [type, body] of [
    [`${FORM}; charset=ISO-8859-1`, 'town=K%F6ln+%80'],
    [`${FORM};charset="windows-1252"`, latin1('town=K\xf6ln \x80')],
    [FORM, '_charset_=windows-1252&town=K%F6ln+%80'],
    [FORM, '\ufefftown=Köln €'],
    [`${FORM}; charset=us-ascii`, 'town=K%C3%B6ln+%E2%82%AC'],
    [`${JSON_TYPE}; charset=iso-8859-15`, latin1('{"town":"K\xf6ln \xa4"}')],
    [`${JSON_TYPE}; charset=utf-16`, utf16('\ufeff{"town":"Köln €"}')],
    [`${JSON_TYPE}; charset=utf-16`, utf16('\ufeff{"town":"Köln €"}').swap16()],
    [JSON_TYPE, '\ufeff{"town":"Köln €"}'],
    [`${MULTIPART}; charset=windows-1252`, parts(part('name="town"', 'K\xf6ln \x80'))],
    [MULTIPART, parts(part('name="town"', 'K\xf6ln \x80', 'Content-Type: text/plain; charset=cp1252\r\n'))],
    [MULTIPART, parts(part('name="town"', 'K\xf6ln \x80'), part('name="_charset_"', 'windows-1252'))],
  ]) {
    t.equal((await post(type, body)).brief, '200 Köln €', type)
  }
  t.equal((await post(`${FORM}; charset=Shift_JIS`, 'town=%93%8C%8B%9E')).brief, '200 東京')
  t.equal((await post('text/plain; charset=koi8-r', latin1('\xf5\xc6\xc1'), { path: '/town/text' })).brief, '200 Уфа')
})

t.test('a charset that is unknown, or that the bytes do not fit, is refused with the cause', async (t) => {
  const unknown = "415 The body has an unknown charset, 'nope'. Send it as UTF-8."
  for (const type of [FORM, JSON_TYPE, MULTIPART, 'text/plain'])
    t.equal(refusal(await post(`${type}; charset=nope`, '{}')), unknown, type)
  t.equal(
    refusal(await post(MULTIPART, parts(part('name="a"', 'b', 'Content-Type: text/plain; charset=nope\r\n')))),
    unknown,
  )
  t.equal((await post(`${FORM}; charset=utf-16`, utf16('town=a'))).status, 415)

  const notUtf8 = '400 The body is not valid utf-8. If it has another charset, name that in its Content-Type.'
  t.equal(refusal(await post(FORM, 'town=K%F6ln')), notUtf8)
  t.equal(refusal(await post(MULTIPART, parts(part('name="town"', 'K\xf6ln')))), notUtf8)
  t.equal((await post(FORM, 'town=K%F6ln', { path: '/town/raw' })).brief, '200 town=K%F6ln', 'unless it is never read')
})

const PACKERS = [
  ['gzip', zlib.gzipSync],
  ['X-Gzip', zlib.gzipSync],
  ['deflate', zlib.deflateSync],
  ['deflate', zlib.deflateRawSync],
  ['br', zlib.brotliCompressSync],
  ['identity', Buffer.from],
]
const BODIES = { [FORM]: 'town=Oslo', [JSON_TYPE]: '{"town":"Oslo"}', [MULTIPART]: parts(part('name="town"', 'Oslo')) }

t.test('a packed body is unpacked, and ctx.rawBody stays as it was sent', async (t) => {
  for (const [encoding, pack] of PACKERS) {
    for (const [type, body] of Object.entries(BODIES)) {
      t.equal((await post(type, pack(body), { encoding })).brief, '200 Oslo', `${encoding} ${type}`)
      t.strictSame((await post(type, pack(body), { encoding, path: '/town/raw' })).bytes, pack(body))
    }
  }
  const other = await post('application/octet-stream', 'as it is', { encoding: 'lzma', path: '/town/raw' })
  t.equal(other.brief, '200 as it is', 'a type that is not parsed is left alone')
})

t.test('the limits hold for the unpacked body', async (t) => {
  const gzipped = (type, text, path) => post(type, zlib.gzipSync(text), { encoding: 'gzip', path })
  t.equal(refusal(await gzipped(FORM, 'a'.repeat(1e6))), '413 The body is larger than 5000 bytes when unpacked.')
  t.equal((await gzipped(FORM, 'a'.repeat(1000), '/small?big=1')).brief, '200 big')
  t.equal((await gzipped(FORM, 'a'.repeat(1000), '/small')).status, 413)
  const tooDeep = '400 The JSON is nested more than 4 deep.'
  t.equal(refusal(await gzipped(JSON_TYPE, '[[[[[]]]]]')), tooDeep)
  t.equal(refusal(await post(`${JSON_TYPE}; charset=utf-16`, utf16('["\u0122",[[[[]]]]]'))), tooDeep)
})

t.test('an encoding that is unknown or broken is refused', async (t) => {
  t.equal(refusal(await post(FORM, 'town=Oslo', { encoding: 'gzip' })), '400 The body is not valid gzip.')
  for (const encoding of ['lzma', 'gzip, gzip', 'constructor'])
    t.match(
      refusal(await post(FORM, 'town=Oslo', { encoding })),
      /^415 .*Use one of gzip, x-gzip, deflate, br/,
      encoding,
    )
})

t.test('a body that a hook has unpacked is not unpacked again', async (t) => {
  const config = configWith(
    `{ setup: (app) => app.addHook('preParsing', async (request, reply, payload) => payload.pipe(createGunzip())) }`,
    `import { createGunzip } from 'node:zlib'`,
  )
  const to = await new TestApp(t, { ...files, 'wayfold.config.ts': config }).serve('start')
  t.equal((await post(FORM, zlib.gzipSync('town=Oslo'), { encoding: 'gzip', to })).brief, '200 Oslo')
})

t.test('file names are read as their senders escape them', async (t) => {
  for (const [parameters, expected] of [
    ['name="a%22b"; filename="say %22hi%22%0D%0A.txt"', ['a"b', 'say "hi"\r\n.txt']],
    ['name="f"; filename="100%25 %41;x=y.txt"', ['f', '100%25 %41;x=y.txt']],
    ['name="f"; filename="say \\"hi\\".txt"', ['f', 'say "hi".txt']],
    ['name="f\\"; filename="C:\\Users\\ada\\cv.pdf"', ['f\\', 'cv.pdf']],
    ["name=f; filename=a.txt; filename*=UTF-8''%E2%82%AC+1.txt", ['f', '€+1.txt']],
    ['NAME="f"; FILENAME=".."', ['f', '']],
  ]) {
    t.strictSame(
      (await post(MULTIPART, parts(part(parameters, 'x')), { path: '/town/file' })).json,
      [expected],
      parameters,
    )
  }
})
