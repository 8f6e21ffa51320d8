import fs from 'node:fs'
import path from 'node:path'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { classWith } from '../support/sources.js'

const read = (name) => fs.readFileSync(path.join(PROJECT, 'dist', name), 'utf8')

t.test('each file of the bundle has a source map, and was built from the source as it is now', async (t) => {
  const hasCode = (name) => name.endsWith('.js') && !/^export \{.*\} from '.*'\n$/.test(read(name))
  const bundles = fs.readdirSync(path.join(PROJECT, 'dist')).filter(hasCode)
  const sources = bundles.flatMap((name) => {
    const map = JSON.parse(read(/\/\/# sourceMappingURL=(.*)\n$/.exec(read(name))[1]))
    return map.sources.map((source, index) => ({ source, text: map.sourcesContent[index] }))
  })
  t.ok(sources.some(({ source }) => source === '../index.ts'))
  const files = sources.filter(({ source }) => !source.startsWith('builtin:'))
  const stale = files.filter(({ source, text }) => read(source) !== text).map(({ source }) => source)
  t.strictSame(stale, [])
})

t.test("with --enable-source-maps, wayfold's frames name its source and are not taken for the app's", async (t) => {
  const app = new TestApp(t, { 'controllers/HomeController.ts': classWith('index(ctx) { ctx.status(99) }') })
  const env = { NODE_OPTIONS: '--enable-source-maps' }
  const dev = await app.serve('dev', { env })
  hasFields(t, (await dev.send('/')).json, { message: /not 99/, file: 'controllers/HomeController.ts', line: 2 })

  const start = await app.serve('start', { env })
  await start.send('/')
  await t.resolves(start.printed(/wayfold:\/\/source\/server\/[\w/-]+\.ts:\d+/))
})
