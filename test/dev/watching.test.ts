import t from 'tap'
import { TestApp } from '../support/app.js'
import { configWith } from '../support/sources.js'
import { becomes, exporting, saying, sayingWordOf } from './support.js'

/** Serves an app in which `fs.watch` is this function. It can call `watch`, the real one. */
function serveWithWatch(t, replacement, files) {
  const preload = `import fs from 'node:fs'
    import { syncBuiltinESMExports } from 'node:module'
    const { watch } = fs
    fs.watch = ${replacement}
    syncBuiltinESMExports()`
  const app = new TestApp(t, { ...files, '../preload.mjs': preload })
  return app.serve('dev', { env: { NODE_OPTIONS: '--import ../preload.mjs' } })
}

t.test('only the folders that the app uses are watched', async (t) => {
  const server = await serveWithWatch(t, `(path, ...rest) => (console.log('watching', path), watch(path, ...rest))`, {
    'controllers/HomeController.ts': sayingWordOf('../src/used/word'),
    'controllers/node_modules/package/index.js': '',
    'src/used/word.ts': exporting('one'),
    'src/used/below/other.ts': '',
    'src/unused/other.ts': '',
    'views/parts/part.njk': '',
    'public/css/site.css': '',
    'uploads/2020/photo.jpg': '',
    '.git/objects/00/object': '',
  })
  const { app } = server
  await server.settles('/', '200 one')
  app.write({ 'src/used/word.ts': exporting('two') })
  await server.settles('/', '200 two')
  const wanted = ['', 'controllers', 'public', 'public/css', 'src', 'src/used', 'views', 'views/parts']
  const folders = wanted.map((name) => app.path(name))
  for (const folder of folders) await server.printed(new RegExp(`watching ${folder}\n`))
  t.strictSame([...new Set(server.output.match(/(?<=watching ).*/g))].sort(), folders)
})

t.test('running out of watchers is said once, with the fix, and the server goes on', async (t) => {
  const full = `() => { throw Object.assign(new Error('limit reached'), { code: 'ENOSPC' }) }`
  const server = await serveWithWatch(t, full, { 'controllers/HomeController.ts': saying('up'), 'views/a/b.njk': '' })
  await server.printed(/run out of file watchers.*max_user_watches.*poll: true/)
  await becomes(t, server, '/', '200 up')
  t.equal(server.output.match(/run out/g).length, 1)
})

t.test('where the system gives no events, polling works, also through a broken config', async (t) => {
  const polling = configWith('{ watch: { poll: true } }')
  const server = await serveWithWatch(t, '(path) => watch(path)', {
    'controllers/HomeController.ts': saying('one'),
    'wayfold.config.ts': 'export default {',
  })
  await becomes(t, server, '/', /^500.*wayfold\.config\.ts:1 +syntax-error/)
  server.app.write({ 'wayfold.config.ts': polling })
  await becomes(t, server, '/', '200 one')
  server.app.write({ 'controllers/HomeController.ts': saying('two') })
  await becomes(t, server, '/', '200 two')
  server.app.write({ 'wayfold.config.ts': configWith('{}', `import './absent'`) })
  await becomes(t, server, '/', /^500.*'\.\/absent' finds nothing/)
  server.app.write({ 'wayfold.config.ts': polling })
  await becomes(t, server, '/', '200 two')
})
