import t from 'tap'
import { classWith } from '../support/sources.js'
import { selfNamed, testRules } from './expect.js'

const saying = (text) => classWith(`index() { return '${text}' }`)
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')
const NOT_CODE = 'not { code'
const UNSCANNED = ['.DotController.ts', '_OldController.ts', '_old/InController.ts', '.cache/InController.ts']
  .concat(['TypesController.d.ts', 'a.test.controller.ts', 'a.spec.controller.ts', 'node_modules/InController.ts'])
  .concat(['XController.ts~', '#XController.ts#', 'XController.ts.swp', 'XController.ts___jb_tmp___'])

// The app has no package.json and no tsconfig.json. Only the folders that need one have their own.
const files = {
  ...Object.fromEntries(UNSCANNED.map((name) => [`controllers/${name}`, NOT_CODE])),
  ...selfNamed('.dot.njk', 'a.test.njk', 'a.spec.njk', 'node_modules/a.njk', 'b.njk~', '#b.njk#'),
  'middleware/guard.test.ts': NOT_CODE,
  'controllers/_words.ts': `export const word = 'imported'`,
  'controllers/UnscannedController.ts': classWith('index() { return { word } }', `import { word } from './_words'`),
  'views/unscanned/index.njk': '{{ word }} {% include ".dot.njk" %} {% include "a.test.njk" %}',

  'lib/state.ts': 'export const state: object = {}; export interface Shape {}',
  'lib/modern.mts': 'export default await Promise.resolve("mts")',
  'lib/plain.js': 'export default "js"',
  'lib/module.mjs': 'export default "mjs"',
  'lib/folder/index.ts': 'export default "folder"',
  'lib/dotted.name.ts': 'export default "dotted"',
  'controllers/ImportsController.ts': `
    import { state as a, Shape } from '../lib/state.js'
    import { state as b } from '../lib/state.ts'
    import { state as c } from '../lib/state'
    import mts from '../lib/modern.mjs'
    import js from '../lib/plain'
    import mjs from '../lib/module'
    import folder from '../lib/folder'
    import dotted from '../lib/dotted.name'
    export default class {
      async same() { const d: Shape = (await import('../lib/state')).state; return a === b && b === c && c === d }
      kinds() { return [mts, js, mjs, folder, dotted].join(' ') }
    }`,

  'lib/failing.ts': `interface Erased {\n  a: 1\n}\n\nenum Grown { A }\nexport function fail(): never {\n  throw new Error()\n}`,
  'controllers/SyntaxController.ts': `import { fail } from '../lib/failing'
    enum Size { Small = 1, Large }
    const enum Tone { Dark = 'dark' }
    const loud = (method, context) => function (...args) { return context.kind + ' ' + method.apply(this, args) }
    export default class {
      constructor(private readonly shelf = 'A') {}
      enums() { return [Size.Large, Size[1], Tone.Dark, this.shelf].join(' ') }
      @loud decorated(id: number) { return id + 1 }
      stack() { try { fail() } catch (error) { return error.stack.match(/\\w+\\.ts:\\d+/g).slice(0, 2).join(' ') } }
    }`,
  'controllers/legacy/tsconfig.json': `{
    // Comments are allowed here.
    "compilerOptions": { "experimentalDecorators": true, "paths": { "@lib/*": ["../../lib/*"] } },
  }`,
  'lib/year.ts': 'export type Year = number; export const founded = 1901',
  'controllers/legacy/OldController.ts': `
    import { founded, type Year } from '@lib/year'
    const seen: string[] = []
    const mark = (target, key, third) => { seen.push(key + ' ' + typeof third) }
    export default class {
      @mark decorated(@mark id: number) { return seen.join(', ') }
      age(year: Year) { return year - founded }
    }`,
  'controllers/mapped/package.json': '{ "type": "commonjs", "imports": { "#parts/*": "./_parts/*.js" } }',
  'controllers/mapped/_parts/step.ts': 'export type Step = number; export const step = 2',
  'controllers/mapped/StepController.js': classWith('index() { return step }', `import { step } from '#parts/step'`),
  'controllers/mapped/NextController.ts': classWith(
    'get(from: Step) { return from + step }',
    `import { step, type Step } from '#parts/step'`,
  ),

  'controllers/MarkedController.ts': `\uFEFFexport default class {\r\n  index() { return 'marked é' }\r\n}\r\n`,
  'controllers/WideController.ts': utf16(saying('wide é')),
  'views/marked-page.njk': '\uFEFFé\r\n{{ 1 }}',
  'views/little.njk': utf16('little é'),
  'views/big.njk': utf16('big é').swap16(),
  'controllers/Cafe\u0301Controller.ts': classWith(`menu() { return { dish: 'soup' } }`),
  'views/cafe\u0301/menu.njk': '{{ dish }} {% include "partials/cr\u00e8me.njk" %}',
  'views/partials/cre\u0300me.njk': 'cream',
  'views/ope\u0301ra.njk': 'opera',
  'public/re\u0301sume\u0301.txt': 'cv',

  '../shared/controllers/DeskController.ts': classWith(
    'index() { throw new HttpError(418, near) }',
    `import { HttpError } from 'wayfold'; import { near } from '../near'`,
  ),
  '../shared/near.ts': `export const near = 'beside the real file'`,
  '../shared/Any.ts': saying('linked file'),
  '../shared/views/page.njk': 'linked {% include "./_part.njk" %}',
  '../shared/views/_part.njk': 'page',
  '../shared/assets/a.txt': 'linked asset',
}

function prepare(app) {
  app.link('controllers/shared', '../../shared/controllers')
  app.link('controllers/LinkedController.ts', '../../shared/Any.ts')
  app.link('controllers/GoneController.ts', 'nowhere.ts')
  app.link('views/shared', '../../shared/views')
  app.link('views/again', 'shared')
  app.link('public/assets', '../../shared/assets')
}

const rules = {
  'hidden names, tests, declarations, leftovers and node_modules are not scanned': Object.fromEntries(
    ['dot', 'old', 'old/in', 'types', 'x', 'node-modules/in', '.dot', 'a.test', 'a.spec', 'node_modules/a', 'b'].map(
      (name) => [`/${name}`, 404],
    ),
  ),
  'they can still be imported and included': { '/unscanned': '200 imported .dot.njk a.test.njk' },
  'every spelling of an import gives the same module': { '/imports/same': '200 true' },
  'every source extension can be imported': { '/imports/kinds': '200 mts js mjs folder dotted' },
  'enums and parameter properties work': { '/syntax/enums': '200 2 Small dark A' },
  'standard decorators work': { '/syntax/decorated/1': '200 method 2' },
  'legacy decorators work where the tsconfig asks for them': {
    '/legacy/old/decorated/1': '200 decorated number, decorated object',
  },
  'tsconfig paths lead to values and to types': { '/legacy/old/age/2001': '200 100', '/legacy/old/age/x': 404 },
  'so do package imports, whatever the package type': { '/mapped/step': '200 2', '/mapped/next/1': '200 3' },
  'stack traces show source lines': { '/syntax/stack': '200 failing.ts:7 SyntaxController.ts:9' },
  'byte-order marks, CRLF and UTF-16 are read': {
    '/marked': '200 marked é',
    '/wide': '200 wide é',
    '/marked-page': '200 é\r\n1',
    '/little': '200 little é',
    '/big': '200 big é',
  },
  'file names match in NFC': {
    '/caf%C3%A9/menu': '200 soup cream',
    '/op%C3%A9ra': '200 opera',
    '/r%C3%A9sum%C3%A9.txt': '200 cv',
  },
  'links are followed, under their own names': {
    '/linked': '200 linked file',
    '/shared/page': '200 linked page',
    '/again/page': '200 linked page',
    '/assets/a.txt': '200 linked asset',
    '/gone': 404,
  },
  'imports work behind a link': { '/shared/desk': /^418 .*beside the real file/ },
}

testRules(t, files, rules, { prepare })
