import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'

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
  t.equal((await postForm(fill(() => '%ff'))).brief, '200 1')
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
