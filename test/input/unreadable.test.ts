import t from 'tap'
import { checkOutput, TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'
import { errorsOf } from './helpers.js'

const HEAD = [
  `import type { ZodType } from 'zod'`,
  `import type { Absent } from '../lib/empty'`,
  `import type { Broken } from '../lib/broken'`,
  'class Dto { a = 1 }',
  'enum Computed { A = 1 << 2 }',
  'type Loop = Loop | string',
  'type Thin = Partial<Thin>',
  'interface Own extends Own {}',
  'interface Grows<T> { next: Grows<T[]> }',
  'interface Doubles<T> { next: Doubles<{ a: T; b: T }> }',
  'interface Box<T> { value: T }',
].join('; ')

const REASONS = [
  ['Missing', 'Missing is not declared'],
  ['Absent', 'Absent is imported, but its file exports no such type'],
  ['Broken', 'a file that it needs is broken'],
  ['ZodType', 'ZodType comes from "zod"'],
  ['Dto', 'Dto is not an interface, an alias or an enum'],
  ['{ a: Map<string, string> }', 'Map is not declared'],
  ['{ a: [string, number] }', '[string, number] is not a kind of type'],
  ['{ a: `id-${string}` }', '`id-${string}` is not a kind of type'],
  ['{ a: object }', 'object is not a kind of type'],
  ["{ [K in 'a']: string }", 'is not a kind of type'],
  ['{ [key: `x${string}`]: string }', 'is not a kind of type'],
  ['{ a(): void }', 'is not a plain field'],
  ['{ a }', 'is not a plain field'],
  ["Record<'__proto__', {}>", 'no field can be named __proto__'],
  ["Pick<{ a: 1 }, 'b'>", 'there is no field "b"'],
  ["{ a: Exclude<'a', 'a'> }", 'allows no value'],
  ['{ a: string } & { a: number }', 'both sides of "&" have a field "a"'],
  ['{ a: Computed }', 'has a computed member'],
  ['Box', 'Box needs a type for T'],
  ['{ a: Loop }', 'Loop is defined as itself'],
  ['Thin', 'is defined as itself'],
  ['Own', 'is defined as itself'],
  ['Grows<1>', 'expands without end'],
  ['Doubles<1>', 'expands to too many types'],
  ['{ /** @minimum 1 */ a: string }', '@minimum cannot apply to text'],
  ['{ /** @minimum one */ a: number }', '@minimum needs a number'],
  ['{ /** @minimum(1) */ a: number }', '@minimum needs a number'],
  ['{ /** @minlength 1 */ a: string }', '@minlength is not a rule, but @minLength is'],
  ['{ /** @maxLength -1 */ a: string }', '@maxLength needs a whole number'],
  ['{ /** @maxLength 9 */ a: File }', '@maxLength cannot apply to a file'],
  ['{ /** @pattern ( */ a: string }', '@pattern is not a regular expression'],
  ['{ /** @format emial */ a: string }', 'Did you mean "email"?'],
  ['{ /** @format email */ a: Date }', '@format cannot apply to a date'],
  ['{ /** @default many */ a: number }', '@default many is not a number'],
  ['{ /** @default [1] */ a: string[] }', '@default [1] is not a list'],
]

t.test('an unreadable type is reported by name, with the reason and a way out', async (t) => {
  const output = await checkOutput(t, {
    'lib/empty.ts': 'export {}',
    'lib/broken.ts': 'export interface Broken {',
    'controllers/BadController.ts': classWith(
      REASONS.map(([type], index) => `postCase${index}(body: ${type}) {}`).join('\n'),
      HEAD,
    ),
  })
  for (const [index, [type, reason]] of REASONS.entries()) {
    const heading = `controllers/BadController.ts:${index + 2}  unreadable-type`
    const text = output.split('\n\n').find((one) => one.startsWith(heading)) ?? ''
    const parts = [type, reason, `static schemas = { postCase${index}: { body: schema } }`]
    t.strictSame(
      parts.filter((part) => !text.includes(part)),
      [],
      type,
      { text },
    )
  }
})

t.test('dev follows edits to an imported type, and refuses requests while it cannot be read', async (t) => {
  const app = new TestApp(t, {
    'lib/note.ts': `import type { Text } from './text'; export interface Note { text: Text }`,
    'lib/text.ts': 'export type Text = string',
    'controllers/NotesController.ts': classWith(
      `post(body: Note) { return body } index() { return 'up' }`,
      `import type { Note } from '../lib/note'`,
    ),
  })
  const server = await app.serve('dev')
  const options = { json: { text: 'ab', stars: 1 } }
  const afterWriting = (files, wanted) => {
    app.write(files)
    return server.settles('POST /notes', wanted, options)
  }
  t.equal((await server.send('POST /notes', options)).brief, '200 {"text":"ab"}')

  const stricter = await afterWriting({ 'lib/text.ts': '/** @minLength 3 */ export type Text = string' }, /^400/)
  t.strictSame(errorsOf(stricter), { text: 'must have at least 3 characters' }, 'a rule two imports away')

  const unreadable = await afterWriting({ 'lib/text.ts': 'export type Text = Set<string>' }, /^500 .*unreadable-type/)
  t.match(unreadable.text, /Set is not declared/)
  t.equal((await server.send('/notes')).brief, '200 up', 'the other actions keep serving')

  const wider = `import type { Stars } from './stars'; export interface Note { stars: Stars }`
  await afterWriting({ 'lib/note.ts': wider }, /^500 .*Stars/s)
  await t.resolves(
    afterWriting({ 'lib/stars.ts': 'export type Stars = 1 | 2' }, '200 {"stars":1}'),
    'a file that comes late',
  )
  app.remove('lib/stars.ts')
  await t.resolves(
    server.settles('POST /notes', /^500 .*unreadable-type.*Stars comes from/, options),
    'and one that goes',
  )
})
