import { MessageChannel } from 'node:worker_threads'
import t from 'tap'
import { initialize, load, resolve } from '../../server/app/modules/hooks.js'
import { moduleUrl } from '../../server/app/modules/urls.js'
import { TestApp } from '../support/app.js'

// The hooks are called by hand, since only a busy machine makes their thread fall this far behind.
const { port1, port2 } = new MessageChannel()
initialize({ port: port2 })
t.teardown(() => port1.close())

const app = new TestApp(t, { 'entry.ts': '', 'word.ts': '' })
const pin = (name, version, isImporting = false) =>
  port1.postMessage({ kind: 'version', file: app.path(name), version, text: `export default ${version}`, isImporting })
const next = () => t.fail('Node is not asked')
const urlOf = (specifier, parentURL) => resolve(specifier, { parentURL }, next).url
const entry = moduleUrl(app.path('entry.ts'), 1)

t.test('an import that later saves overtake runs the text that it began with, not what is on disk', async (t) => {
  pin('entry.ts', 1, true)
  pin('word.ts', 1)
  const word = urlOf('./word', entry)
  for (const version of [2, 3, 4]) for (const name of ['entry.ts', 'word.ts']) pin(name, version)
  for (const url of [urlOf(entry), word]) t.match(load(url, {}, next).source, /^export default 1;/, url)
})
