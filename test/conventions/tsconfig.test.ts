import t from 'tap'
import { findings, findsJust } from '../blocks/helpers.js'
import { TestApp } from '../support/app.js'

const PATHS = '{\n  // aliases\n  "compilerOptions": { "paths": { "@/*": ["./none/*", "./lib/*"], }, },\n}'
const APP = {
  'lib/size.ts': "export type Size = 's' | 'm'\nexport const unit = 'cm'",
  'controllers/BoxController.ts': `import { unit, type Size } from '@/size'
    export default class { get(size: Size) { return size + unit } }`,
}
const utf16 = (text) => Buffer.from('\uFEFF' + text, 'utf16le')

for (const [name, files] of Object.entries({
  'UTF-8': { 'tsconfig.json': PATHS },
  'UTF-16': { 'tsconfig.json': utf16(PATHS) },
  'UTF-16, big-endian and extended': { 'tsconfig.json': '{ "extends": "./base" }', 'base.json': utf16(PATHS).swap16() },
})) {
  t.test('aliases work for code and types from a tsconfig in ' + name, async (t) => {
    const server = await new TestApp(t, { ...APP, ...files }).serve('start', { args: ['--strict'] })
    t.equal((await server.send('GET /box/s')).brief, '200 scm')
    t.equal((await server.send('GET /box/x')).status, 404)
  })
}

t.test('a broken tsconfig is named as the cause of a failed import', async (t) => {
  const found = await findings(t, {
    'routes.ts': "import '@/size'\nexport default {}",
    'tsconfig.json': '{\n  "compilerOptions": {}\n  "include": []\n}',
  })
  findsJust(t, found, [
    ['syntax-error', /^tsconfig.json:3 .*'@\/size'.*tsconfig.json cannot be read/],
    ['unreadable-tsconfig', /^tsconfig.json:3/],
  ])
})

t.test('an app that needs nothing from its broken tsconfig only gets a warning', async (t) => {
  const files = { 'routes.ts': "import 'zod'\nexport default {}", 'tsconfig.json': '{ "extends": "./gone.json" }' }
  findsJust(t, await findings(t, files, 0), [['unreadable-tsconfig', /gone\.json/]])
})
