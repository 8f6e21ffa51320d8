import fs from 'node:fs'
// eslint-disable-next-line no-restricted-syntax -- The pauses are part of the input, not a wait for the server.
import { setTimeout as pause } from 'node:timers/promises'
import fc from 'fast-check'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { configWith } from '../support/sources.js'
import { exporting, returning, underLoad } from './support.js'

// SAVE_ROUNDS=50 makes a longer run.
const RUNS = 6 * Number(process.env.SAVE_ROUNDS ?? 1)

const FILES = {
  'controllers/a/b/CodeController.ts': (word) =>
    returning(`'${word} ' + word`, `import { word } from '../../../lib/a/word'`),
  'lib/a/word.ts': exporting,
  'views/a/b/page.njk': String,
}
const PATHS = [...Object.keys(FILES), 'controllers', 'controllers/a', 'lib', 'lib/a', 'views', 'views/a/b']

/** With both files there, with the controller away, and with its import away. */
const RIGHT_ANSWERS = [
  /^200 v\d+ v\d+$/,
  /^404 .*"message":"Nothing answers GET \/a\/b\/code"/,
  /^500 .*CodeController\.ts:1 +load-failed\\n +The import of '[./]+lib\/a\/word' finds nothing/,
]

const step = fc.record({
  act: fc.constantFrom('remove', 'move away', 'move away and back', 'write'),
  name: fc.constantFrom(...PATHS),
  thenWait: fc.constantFrom(0, 0, 1, 5, 30),
})

for (const [name, poll] of Object.entries({ events: false, polling: 20 })) {
  t.test(`after any flurry of changes the last state is served, with ${name}`, async (t) => {
    const app = new TestApp(t, { 'wayfold.config.ts': configWith(`{ watch: { poll: ${poll} } }`) })
    const server = await app.serve('dev', { env: { LOG_LEVEL: 'warn' } })
    let count = 0
    const writeAll = () => {
      const word = `v${++count}`
      for (const [file, source] of Object.entries(FILES)) app.write({ [file]: source(word) })
      return word
    }
    const take = ({ act, name }) => {
      if (act === 'write' || !fs.existsSync(app.path(name))) return writeAll()
      if (act === 'remove') return app.remove(name)
      app.rename(name, `../away/${++count}`)
      if (act === 'move away and back') app.rename(`../away/${count}`, name)
    }
    const writeAndSee = async () => {
      const word = writeAll()
      await server.settles('/a/b/code', `200 ${word} ${word}`)
      await server.settles('/a/b/page', `200 ${word}`)
    }

    const answers = await underLoad(server, '/a/b/code', async () => {
      for (const steps of fc.sample(fc.array(step, { minLength: 2, maxLength: 8 }), { seed: 1, numRuns: RUNS })) {
        for (const one of steps) {
          take(one)
          if (one.thenWait > 0) await pause(one.thenWait)
        }
        await writeAndSee()
        await writeAndSee()
      }
    })
    const wrong = answers.filter((answer) => !RIGHT_ANSWERS.some((right) => right.test(answer)))
    t.strictSame(wrong, [], 'and each request meanwhile gets the answer of some state of the files')
  })
}
