import fs from 'node:fs'
import t from 'tap'
import { buildTypes, TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { controller, warnsAsMarked } from './marks.js'
import { TYPED_APP } from './typed-app.js'

const MISSPELT = {
  'controllers/TeasController.ts': controller('index() { return { title: 1 } }'),
  'views/teas/index.njk': '{{ titel }}',
}

t.test("fields are checked with the app's TypeScript", async (t) => {
  await buildTypes()
  const app = new TestApp(t)
  await warnsAsMarked(t, TYPED_APP, app)
  t.strictSame(fs.readdirSync(app.path('.wayfold')), ['types.d.ts'], 'the shadows are removed')
})

t.test('check says why fields were not checked', async (t) => {
  const reasonFor = async (files) => {
    const { code, output } = await new TestApp(t, { ...MISSPELT, 'tsconfig.json': '{}', ...files }).run([
      'check',
      '--strict',
    ])
    t.equal(code, 0, 'that is no warning', { output })
    return /^Template fields were not checked: (.*)$/m.exec(output)?.[1]
  }
  const badOption = { 'tsconfig.json': '{ "compilerOptions": { "types": ["absent"] } }' }
  contains(t, await reasonFor(badOption), /^tsc checked no types\. .*TS2688.*absent/)
  const syntaxError = {
    'lib/uses.ts': `export type { A } from 'broken'`,
    'node_modules/broken/index.d.ts': 'export type A = {{',
  }
  contains(t, await reasonFor(syntaxError), /^tsc checked no types\. node_modules\/broken\/index\.d\.ts/)
  const old = { 'node_modules/typescript/package.json': '{ "version": "5.3.3" }' }
  t.equal(await reasonFor(old), 'TypeScript 5.3.3 is older than 5.4.')
  contains(t, await reasonFor({ '.wayfold': 'a file' }), /^\.wayfold\/ cannot be written/)

  const app = new TestApp(t, { ...MISSPELT, 'tsconfig.json': '{}' })
  fs.unlinkSync(app.path('../node_modules'))
  contains(t, (await app.run(['check'])).output, 'not checked: the package "typescript" is not installed.\n')
})
