import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith } from '../support/sources.js'

// Each body is close to the limit. More than linear time would never end, and more than linear memory would not fit.
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=256' }
const SIZE = 1_000_000

const head = `
  type Step = { op: 'a'; next?: Step; x?: number } | { op: 'a'; next?: Step; y?: number } | { op: 'b' }`
const members = `
  postSteps(body: Step[]) { return body.length }
  postCounts(body: Record<string, number>[]) { return body.length }
  postLists(body: Record<string, number[]>) {}
  postOpen(body: Record<string, unknown>) { return Object.keys(body).length }
  postSite(body: { /** @format url */ url: string; /** @format email */ email: string; n: number; big: bigint }) {}`
const app = new TestApp(t, { 'controllers/LoadController.ts': classWith(members, head) })
const server = await app.serve('start', { env: SMALL_HEAP })

function fill(piece) {
  const pieces = []
  for (let size = 0; size < SIZE; size += pieces.at(-1).length + 1) pieces.push(piece(pieces.length))
  return pieces
}

const postJson = (name, body) =>
  server.send(`POST /load/${name}`, { headers: { 'content-type': 'application/json' }, body })
const postForm = (pairs) => server.send('POST /load/open', { form: pairs.join('&') })

t.test('a recursive union whose branches overlap', async (t) => {
  const chain = (end) => `${'{"op":"a","next":'.repeat(60)}${end}${'}'.repeat(60)}`
  const good = fill(() => chain('{"op":"b"}'))
  t.equal((await postJson('steps', `[${good}]`)).brief, `200 ${good.length}`)
  const { errors } = (await postJson('steps', `[${chain('{"op":"c"}')}]`)).json
  t.strictSame(errors, [{ field: `0${'.next'.repeat(60)}.op`, message: 'must be one of "a", "b"' }])
})

t.test('errors stop at a thousand, and long keys in them are cut', async (t) => {
  t.equal((await postJson('steps', `[${fill(() => '{}')}]`)).json.errors.length, 1000)
  const answer = await postJson('lists', JSON.stringify({ ['k'.repeat(SIZE / 2)]: Array(5000).fill('') }))
  t.equal(answer.json.errors[0].field, `${'k'.repeat(100)}….0`)
  t.ok(answer.bytes.length < SIZE / 2)
})

t.test('numbered keys take no room for the numbers below them', async (t) => {
  const objects = fill(() => '{"1000":1}')
  t.equal((await postJson('counts', `[${objects}]`)).brief, `200 ${objects.length}`)
  t.equal((await postForm(fill((index) => `a[${index}][1000]&a[${index}][x]`))).brief, '200 1')
  t.equal((await postForm(fill((index) => `a[${index}]${'[1000]'.repeat(60)}`))).brief, '200 1')
})

t.test('one field sent very often, or under very many spellings', async (t) => {
  t.equal((await postForm(fill(() => '%zz%'))).brief, '200 1')
  const spelling = (index) =>
    index
      .toString(2)
      .padStart(15, '0')
      .replace(/./g, (bit) => (bit === '0' ? '[]' : '[0]'))
  t.equal((await postForm(fill((index) => `a${spelling(index)}[x]`))).brief, '200 1')
})

t.test('a name that is too deep or ill formed is one plain key', async (t) => {
  for (const piece of ['[a]', '[', ']', '][']) {
    t.equal((await postForm([`a${piece.repeat(SIZE / 3)}]`, 'a'])).brief, '200 2', piece)
  }
})

t.test('JSON is refused past its depth, which brackets in text do not add to', async (t) => {
  t.match((await postJson('open', '['.repeat(SIZE))).brief, /^400 .*nested more than 64/)
  t.equal((await postJson('open', JSON.stringify({ a: `"${'['.repeat(100)}` }))).brief, '200 1')
})

t.test('very long values', async (t) => {
  const long = (piece) => piece.repeat(SIZE / 4 / piece.length)
  const form = `url=http://${long('a:')}+&email=a@${long('a-')}&n=${long('1')}&big=${long('1')}`
  t.equal((await server.send('POST /load/site', { form })).json.errors.length, 4)
})

const big = await new TestApp(t, {
  'wayfold.config.ts': configWith('{ limits: { body: 20e6 } }'),
  'controllers/LoadController.ts': classWith(`
    postRows(body: { rows: Record<string, number>[] }) { return [body.rows.length, body.rows[9999].f9] }
    postOpen(body: Record<string, unknown>) { return Object.keys(body).length }`),
}).serve('start', { env: SMALL_HEAP })

const times = (length, piece) => Array.from({ length }, (_, index) => piece(index)).join('')
const part = (parameters, value) => `--b\r\nContent-Disposition: form-data; ${parameters}\r\n\r\n${value}\r\n`
const postParts = (name, parts) =>
  big.send(`POST /load/${name}`, {
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
    body: `${parts}--b--`,
  })

t.test('10,000 rows of 10 fields pass', async (t) => {
  const nameOf = (index) => `rows[${Math.floor(index / 10)}][f${index % 10}]`
  const form = times(100_000, (index) => `${nameOf(index)}=${index}&`)
  t.equal((await big.send('POST /load/rows', { form })).brief, '200 [10000,99999]')
  const parts = times(100_000, (index) => part(`name="${nameOf(index)}"`, index))
  t.equal((await postParts('rows', parts)).brief, '200 [10000,99999]')
})

t.test('a form passes at each limit, and is a 413 that names the setting past it', async (t) => {
  const send = (form) => big.send('POST /load/open', { form })
  for (const [limit, setting, post] of [
    [250_000, 'fields', (count) => send('a&'.repeat(count))],
    [250_000, 'fields', (count) => postParts('open', '--b\r\n\r\n\r\n'.repeat(count))],
    [5000, 'fields', (count) => send(times(count, (index) => `a${index}${'[999]'.repeat(49)}&`))],
    [4999, 'fields', (count) => send(`a[]${'[x]'.repeat(49)}&`.repeat(count))],
    [10_000, 'files', (count) => postParts('open', part('name="a"; filename="a"', '').repeat(count))],
  ]) {
    t.equal((await post(limit)).status, 200)
    for (const count of [limit + 1, limit * 8]) {
      const { status, json } = await post(count)
      t.strictSame([status, /"limits\.(\w+)"/.exec(json.message)?.[1]], [413, setting])
    }
  }
})
