import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'
import { errorsOf, multipart } from './helpers.js'

const head = `interface Fields {
  n?: number; maybe?: number | null; big?: bigint; flag?: boolean; terms?: true; at?: Date; ids?: number[]
  stars?: 1 | 2 | 3; size?: 's' | 'l'; limit?: number | 'all'; text?: string
  code?: string | number; codes?: (string | number)[]; word?: string | boolean; pick?: { v: number } | { v: string }
  /** @format time */ time?: string
  /** @format date-time */ when?: string
  /** @maxLength 5 @pattern ^[^!]*$ */ note?: string
}`
const members = `
  post(body: Fields) { return body }
  get(query: Fields) { return query }
  number(n: number) { return { n } }
  flag(flag: boolean) { return { flag } }
  code(code: string | number) { return { code } }`
const server = await new TestApp(t, { 'controllers/FormController.ts': classWith(members, head) }).serve('start')

const ENCODINGS = {
  'a query': (fields) => server.send(`/form?${new URLSearchParams(fields)}`),
  'a form': (fields) => server.send('POST /form', { form: String(new URLSearchParams(fields)) }),
  'a multipart form': async (fields) => server.send('POST /form', await multipart(Object.entries(fields))),
}

// prettier-ignore
const READ = [
  ['n', '.5', 0.5], ['n', '-.5', -0.5], ['n', '5.', 5], ['n', '+5', 5], ['n', ' 12 ', 12], ['n', '\u00a07\t', 7],
  ['n', '1e3', 1000], ['n', '2.5E-3', 0.0025], ['n', '1e+2', 100], ['n', '007', 7], ['n', '  ', undefined],
  ['maybe', ' .5', 0.5], ['big', ' +12 ', '12'], ['ids', '1e1', [10]], ['stars', ' +2', 2], ['limit', '1e1', 10],
  ['flag', 'TRUE', true], ['flag', ' On ', true], ['flag', 'False', false], ['terms', 'Yes', true],
  ['at', ' 2030-06-01 ', '2030-06-01T00:00:00.000Z'], ['at', '2030-06-01T19:30:00 02:00', '2030-06-01T17:30:00.000Z'],
  ['at', '2030-06-01T19:30:00.5+0200', '2030-06-01T17:30:00.500Z'], ['at', '2030-06-01T19:30-0130', '2030-06-01T21:00:00.000Z'],
  ['text', ' .5 ', ' .5 '], ['code', '12', 12], ['code', '0', 0], ['code', '0.5', 0.5], ['code', '01234', '01234'],
  ['code', '1e3', '1e3'], ['code', '+47', '+47'], ['code', ' 5', ' 5'], ['codes', '007', ['007']], ['word', 'TRUE', 'TRUE'],
  ['time', '19:30', '19:30'], ['time', '19:30:15.250', '19:30:15.250'], ['time', '19:30:00Z', '19:30:00Z'],
  ['when', '2030-06-01T19:30', '2030-06-01T19:30'], ['note', 'ab\r\ncd', 'ab\r\ncd'],
]
const NO_COMMA = 'must be a number with no comma: use a point for decimals, and nothing between thousands'
// prettier-ignore
const REFUSED = [
  ['n', '1,5', NO_COMMA], ['n', '1,000.5', NO_COMMA], ['maybe', '1,5', NO_COMMA], ['big', '1,000', NO_COMMA],
  ...['1e400', '1e-400', '1e21', '0x10', '1_000', '1 000', '+-1', '.', 'Infinity'].map((text) => ['n', text, 'must be a number']),
  ['big', '.5', 'must be a whole number'], ['size', ' s', 'must be one of "s", "l"'], ['size', 'S', 'must be one of "s", "l"'],
  ['at', '2030-06-01 19:30 20:00', 'must be a date'], ['at', '2030-06-01T19:30+2500', 'must be a date'],
  ['time', '25:00', 'must be a valid time'], ['when', '19:30', 'must be a valid date-time'],
  ['when', '2030-02-30T19:30', 'must be a valid date-time'], ['note', 'ab\r\ncde', 'must have at most 5 characters'],
]

for (const [name, send] of Object.entries(ENCODINGS)) {
  t.test(`${name} is read as people type it`, async (t) => {
    for (const [field, text, value] of READ)
      t.strictSame((await send({ [field]: text })).json[field], value, `${field}=${JSON.stringify(text)}`)
    t.strictSame((await send({ 'pick[v]': '1e3' })).json.pick, { v: '1e3' }, 'text in another branch keeps it text')
    t.equal((await send({ n: ' ' })).status, 200)
    for (const [field, text, message] of REFUSED)
      t.strictSame(errorsOf(await send({ [field]: text })), { [field]: message }, `${field}=${JSON.stringify(text)}`)
  })
}

t.test('path segments and JSON stay strict', async (t) => {
  for (const path of ['number/1e3', 'number/.5', 'number/+5', 'number/%205', 'flag/TRUE'])
    t.equal((await server.send(`/form/${path}`)).status, 404, path)
  t.equal((await server.send('/form/code/01234')).brief, '200 {"code":"01234"}')
  const json = { n: '.5', time: '19:30', note: 'ab\r\ncd' }
  t.strictSame(Object.keys(errorsOf(await server.send('POST /form', { json }))), ['n', 'time', 'note'])
})
