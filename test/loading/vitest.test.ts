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

t.test('CommonJS files and workers load as in start, and a stack names the source', async (t) => {
  const app = new TestApp(t, {
    'package.json': '{ "type": "module" }',
    'vitest.config.mts': `import wayfold from 'wayfold/vitest'\nexport default { plugins: [wayfold()] }`,
    'lib/list.js': 'exports.list = []',
    'lib/typed.cts': `import path = require('node:path')\nexport = path.posix.sep as string`,
    'lib/mail.cjs': `exports.send = () => 'sent for real'`,
    'lib/old.cjs': `exports.read = () => require('./list').list\nexports.never = () => {\n  return 1\n}`,
    'lib/stack.ts': 'type Unused = 1\n\nexport const stack = new Error().stack',
    'controllers/OldController.ts': classWith(
      'index() { return [read(), sep, send()] }',
      `import { read } from '../lib/old.cjs'; import sep from '../lib/typed.cjs'; import { send } from '../lib/mail.cjs'`,
    ),
    'lib/job.ts': `import { parentPort } from 'node:worker_threads'; enum Size { One = 1 }; parentPort!.postMessage(Size.One)`,
    'controllers/JobController.ts': classWith(
      `index() { return once(new Worker(new URL('../lib/job.ts', import.meta.url), { execArgv }), 'message') }`,
      `import { once } from 'node:events'; import { Worker } from 'node:worker_threads'
      const execArgv = ['--import', import.meta.resolve('wayfold/register')]`,
    ),
    'test/old.test.ts': `import { expect, test, vi } from 'vitest'
      import { createApp } from 'wayfold'
      import { list } from '../lib/list.js'
      import { stack } from '../lib/stack'
      vi.mock('../lib/mail.cjs', () => ({ send: () => 'mocked' }))
      test('shares and mocks', async () => {
        const app = await createApp()
        list.push('Emma')
        expect((await app.inject('/old')).json()).toEqual([['Emma'], '/', 'mocked'])
        expect((await app.inject('/job')).json()).toEqual([1])
        expect(stack).toContain('at ' + process.cwd() + '/lib/stack.ts:3')
        await app.close()
      }, 60_000)`,
  })
  const coverage = ['--coverage', '--coverage.reporter=lcovonly', '--coverage.include=lib/old.cjs']
  const { code, output } = await app.node([VITEST, 'run', ...coverage])
  t.equal(code, 0, 'the test passes', { output })
  t.notMatch(output, /Sourcemap/)
  t.strictSame(app.read('coverage/lcov.info').match(/^DA:.*/gm), ['DA:1,1', 'DA:2,1', 'DA:3,0'])
})

t.test('without it, a warning names the line to add', async (t) => {
  const { output } = await new TestApp(t, FILES).node([VITEST, 'run'])
  t.match(output, /own copy of a module\. Add plugins: \[wayfold\(\)\]/)
})
