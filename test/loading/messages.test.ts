import t from 'tap'
import { checkOutput } from '../support/app.js'
import { classWith } from '../support/sources.js'

const CASES = {
  absent: [`import 'absent'`, /'absent' finds nothing\.\s+Install the package/],
  subpath: [`import 'clock/none'`, /finds the package clock, but no such file in it\.\s+Correct the path/],
  hidden: [`import 'sealed/inner.js'`, /is not in the "exports" of the package sealed/],
  types: [`import 'only-types'`, /finds the package only-types, but no code in it.*\s+.*import type/],
  declared: [`import '../lib/declared'`, /finds only type declarations/],
  alias: [`import '@/none'`, /finds nothing through the alias "@\/\*"/],
  unknown: [`import '~/none'`, /'~\/none' finds nothing\.\s+If it is an alias/],
  hash: [`import '#none'`, /matches nothing in the "imports" of package\.json/],
  peer: [`import 'needy'`, /'its-peer'[^]*?needs another that is missing/],
  sql: [
    `import '../lib/top.sql'`,
    /top\.sql' names a file that is neither code nor JSON\.\s+Read it with readFileSync/,
  ],
  dirname: [`console.log(__dirname)`, /has no "__dirname"\. Use import\.meta\.dirname/],
  require: [`import fs = require('node:fs'); fs.statSync('.')`, /has no "require"\. Use import, or createRequire/],
  reexport: [`import '../lib/barrel'`, /Shape is only a type, so pass it on with "export type \{ Shape \}"/],
  name: [`import { none } from '../lib/shape'; none()`, /export named 'none'\s+Correct the name, or export it there/],
  cycle: [`import '../lib/a'`, /the cause is an import cycle \(b\.ts, a\.ts\)/],
  jsx: [`import '../lib/markup'`, /markup\.ts:1 .*\s+.*\s+JSX needs a \.tsx file/],
  parameter: [`import '../lib/injected'`, /To decorate a parameter, set "experimentalDecorators"/],
  decorator: [`import '../lib/entity'`, /entity\.ts:[234] .*\s+.*\s+If this decorator is of the older kind/],
  thrown: [`throw new Error('Mine')`, /Mine\s+Correct it\. This code runs as soon as the module is imported/],
}

const output = await checkOutput(t, {
  'package.json': '{ "imports": {} }',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
  'node_modules/clock/package.json': '{}',
  'node_modules/sealed/package.json': '{ "exports": "./index.js" }',
  'node_modules/only-types/package.json': '{ "types": "index.d.ts" }',
  'node_modules/only-types/index.d.ts': '',
  'node_modules/needy/package.json': '{ "type": "module", "main": "index.js" }',
  'node_modules/needy/index.js': `import 'its-peer'`,
  'lib/declared.d.ts': 'export {}',
  'lib/markup.ts': 'export default <b>bold</b>',
  'lib/injected.ts': 'const inject = () => {}\nexport class A { constructor(@inject a: string) {} }',
  'node_modules/orm/index.js': 'exports.column = (prototype) => void prototype.constructor',
  'lib/entity.ts': `import { column } from 'orm'\nexport class A {\n  @column id = 1\n}`,
  'lib/top.sql': 'select 1',
  'lib/shape.ts': 'export interface Shape {}',
  'lib/barrel.ts': `export { Shape } from './shape'`,
  'lib/a.ts': `import './b'\nexport class A {}`,
  'lib/b.ts': `import { A } from './a'\nexport class B extends A {}`,
  ...Object.fromEntries(
    Object.entries(CASES).map(([name, [head]]) => [`controllers/${name}.controller.ts`, classWith('index() {}', head)]),
  ),
})
for (const [name, [, expected]] of Object.entries(CASES)) t.match(output, new RegExp(expected), name)
t.equal(output.match(/Install the package/g).length, 1, 'only of a package that is not installed')
