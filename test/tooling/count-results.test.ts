import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'

const GOOD = ['# { total: 3, pass: 3 }\n', 0]
const CASES = {
  'runs add up': [GOOD, '6 passed, 0 failed', 0],
  'failures are counted': [['# { total: 3, pass: 1, fail: 2 }\n', 1], '4 passed, 2 failed', 1],
  'a bad exit code is a failure': [[GOOD[0], 1], '6 passed, 1 failed', 1],
  'a run without totals is a failure': [['', 0], '3 passed, 1 failed', 1],
  'a skip fails the whole': [['# { total: 2, pass: 1, skip: 1 }\n', 0], '4 passed, 0 failed, 1 skipped', 1],
}

for (const [name, [[report, status], lastLine, exitCode]] of Object.entries(CASES)) {
  t.test(name, async (t) => {
    const app = new TestApp(t, { 'a.tap': GOOD[0], 'a.status': '0\n', 'b.tap': report, 'b.status': `${status}\n` })
    const { code, out } = await app.node([path.join(PROJECT, 'scripts/count-results.js'), 'a.tap', 'b.tap'])
    t.strictSame([out.trimEnd().split('\n').at(-1), code], [lastLine, exitCode])
  })
}
