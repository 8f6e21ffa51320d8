import t from 'tap'
import { TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'

const testOf = (name, body = '') => `import { test } from 'node:test'\ntest('${name}', () => { ${body} })`
const THROWS = "throw new Error('not a test')"

t.test('wayfold test finds the files itself, with no shell', async (t) => {
  const app = new TestApp(t, {
    'test/a.test.ts': `enum Size { Large }\n${testOf('first')}`,
    'test/deep er/[id].test.mjs': testOf('second'),
    'test/helper.ts': THROWS,
    'test/node_modules/x/x.test.js': THROWS,
    'other/c.test.ts': testOf('third', THROWS),
    'empty/notes.test.txt': '',
  })
  const run = (...args) => app.run(['test', ...args])
  hasFields(t, await run(), { code: 0, out: /pass 2$/m })
  hasFields(t, await run('--test-reporter=dot', 'test/a.test.ts'), { code: 0, out: /^\.\n/ }, 'flags go to Node')
  hasFields(t, await run('other'), { code: 1, out: /fail 1$/m }, 'a failure sets the exit code')
  hasFields(t, await run('absent'), { code: 1, err: /^There is no file or folder "absent"/ })
  hasFields(t, await run('empty'), { code: 1, err: /^"empty" holds no tests/ })
})
