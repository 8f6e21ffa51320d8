import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'

const VITEST = path.join(PROJECT, 'node_modules/vitest/vitest.mjs')
const FILES = {
  'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@/*': ['./lib/*'] } } }),
  'lib/db.ts': `export const books: string[] = []
export namespace Tally { export let count = 0; export function add() { count++ } }`,
  'lib/mail.ts': `export const send = (): string => 'sent for real'`,
  'controllers/BooksController.ts': classWith(
    `
  index() { Tally.add(); return [books, send(), Tally.count] }
  gone() { throw new HttpError(410) }
  never() {
    return 'not covered'
  }
`,
    `import { HttpError } from 'wayfold'; import { books, Tally } from '@/db'; import { send } from '../lib/mail.js'`,
  ),
  'routes.ts': routesWith(
    `{ routes: { '/old': [Books, 'gone'] } }`,
    `import Books from './controllers/BooksController'`,
  ),
  'test/books.test.ts': `import { expect, test, vi } from 'vitest'
    import { createApp } from 'wayfold'
    import { books } from '../lib/db'
    vi.mock('../lib/mail', () => ({ send: () => 'mocked' }))
    test('shares and mocks', async () => {
      const app = await createApp({ root: '.' })
      books.push('Emma')
      expect((await app.inject('/books')).json()).toEqual([['Emma'], 'mocked', 1])
      expect((await app.inject('/old')).statusCode).toBe(410)
      await app.close()
    }, 60_000)`,
}

t.test('with the plugin, a test shares and mocks modules, and coverage is right', async (t) => {
  const config = `import wayfold from 'wayfold/vitest'\nexport default { plugins: [wayfold()] }`
  const app = new TestApp(t, { ...FILES, 'vitest.config.mts': config })
  const coverage = ['--coverage', '--coverage.reporter=lcovonly', '--coverage.include=controllers/**']
  const { code, output } = await app.node([VITEST, 'run', ...coverage])
  t.equal(code, 0, 'the test passes', { output })
  t.notMatch(output, /WAYFOLD_VITEST/)
  t.strictSame(app.read('coverage/lcov.info').match(/^DA:.*/gm), ['DA:3,1', 'DA:4,1', 'DA:6,0'])
})

t.test('without it, a warning names the line to add', async (t) => {
  const { output } = await new TestApp(t, FILES).node([VITEST, 'run'])
  t.match(output, /own copy of a module\. Add plugins: \[wayfold\(\)\]/)
})
