import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { infersReturnTypes } from './inferred-app.js'
import { jsonOf, NUMBER, objectOf, printedBy } from './support.js'

const FILES = {
  'controllers/SumsController.ts': classWith('index() { return { sum: 1 } }\nwritten(): { sum: number } {}'),
}
const SUM = objectOf({ sum: NUMBER })
const compiler = (version, code = '') => ({
  'node_modules/typescript/package.json': JSON.stringify({ name: 'typescript', version }),
  'node_modules/typescript/index.js': code,
})

t.test("the app's TypeScript gives the return types", (t) => infersReturnTypes(t, new TestApp(t)))

t.test('it needs no tsconfig.json', async (t) => {
  const { document, notes } = await printedBy(t, new TestApp(t, FILES))
  t.strictSame([jsonOf(document.paths['/sums'].get.responses[200]), notes], [SUM, []])
})

t.test("a mapped type's fields come in the order that TypeScript 7 gives them", async (t) => {
  const action = `index() { return {} as Record<'pear' | 'fig' | 'apple', number> }`
  const { document } = await printedBy(t, new TestApp(t, { 'controllers/SumsController.ts': classWith(action) }))
  t.strictSame(jsonOf(document.paths['/sums'].get.responses[200]).required, ['apple', 'fig', 'pear'])
})

for (const [name, files, reason] of [
  ['is missing', undefined, /"typescript" is not installed/],
  ['is too old', compiler('5.3.0'), /5.3.0 is older than 5.4/],
  ['crashes', compiler('6.0.0', 'throw new Error("Out of order")'), /it failed. Out of order/],
  ['has a broken tsconfig.json', { 'tsconfig.json': '{ oops' }, /tsconfig.json cannot be read/],
  ['cannot get a project', { '.wayfold': 'a file' }, /\.wayfold\/ cannot be written/],
]) {
  t.test(`where TypeScript ${name}, the written types remain, and notes say what is lacking`, async (t) => {
    const app = new TestApp(t, { ...FILES, ...files })
    if (!files) app.remove('../node_modules')
    const { document, notes } = await printedBy(t, app)
    t.strictSame(jsonOf(document.paths['/sums'].get.responses[200]), {})
    t.strictSame(jsonOf(document.paths['/sums/written'].get.responses[200]), SUM)
    t.equal(notes.length, 2, 'two notes', { notes })
    contains(t, notes[0], reason)
    contains(t, notes[1], 'GET /sums (controllers/SumsController.ts:2): The response is unknown.')
  })
}

t.test('the compiler is left alone when all is written out', async (t) => {
  const files = {
    'controllers/SumsController.ts': classWith(
      'index(): number {}\npage() { return { a: 1 } }\ntyped(): { a: number } { return load() }',
    ),
    'views/sums/page.njk': '',
    'views/sums/typed.njk': '',
    ...compiler('6.0.0', 'throw 1'),
  }
  t.strictSame((await printedBy(t, new TestApp(t, files))).notes, [])
})
