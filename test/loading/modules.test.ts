import Module from 'node:module'
import t from 'tap'
import { becomes, exporting, returning, sayingWordOf } from '../dev/support.js'
import { inBothModes, TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'

const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions })

const WORKSPACE = {
  '../shared/package.json': '{ "name": "shared", "exports": { ".": "./src/index.ts", "./plain": "./plain.cjs" } }',
  '../shared/src/index.ts': `export * from './word.js'\nexport type { Note } from './note'`,
  '../shared/src/word.ts': exporting('one'),
  '../shared/src/note.ts': 'export interface Note { title: string }',
  '../shared/plain.cjs': `exports.word = 'plain'`,
  '../built/package.json': '{ "name": "built", "main": "dist/index.js", "types": "dist/index.d.ts" }',
  '../built/dist/index.js': `exports.word = 'built'`,
  '../built/dist/index.ts': `export const word = 'never'`,
  '../built/dist/types.d.ts': 'export interface Tag { name: string }',
  'controllers/WordController.ts': sayingWordOf('shared'),
  'controllers/PlainController.ts': sayingWordOf('shared/plain'),
  'controllers/BuiltController.ts': sayingWordOf('built'),
  'controllers/NotesController.ts': classWith('post(body: Note) { return body }', `import { Note } from 'shared'`),
  'controllers/TagsController.ts': classWith(
    'post(body: Tag) { return body }',
    `import { Tag } from 'built/dist/types'`,
  ),
}

for (const mode of ['dev', 'start']) {
  t.test(`the TypeScript of a linked package is app source (${mode})`, async (t) => {
    const app = new TestApp(t, WORKSPACE)
    for (const name of ['shared', 'built']) app.link(`node_modules/${name}`, `../../${name}`)
    const server = await app.serve(mode)
    const json = { title: 'a', name: 'b', pages: 1 }
    t.equal((await server.send('/word')).brief, '200 one')
    t.equal((await server.send('/plain')).brief, '200 plain')
    t.equal((await server.send('/built')).brief, '200 built')
    t.equal((await server.send('POST /notes', { json })).brief, '200 {"title":"a"}')
    t.equal((await server.send('POST /tags', { json })).brief, '200 {"name":"b"}')
    if (mode === 'start') return
    app.write({ '../shared/src/word.ts': exporting('two') })
    await becomes(t, server, '/word', '200 two')
    app.write({ '../shared/src/note.ts': 'export interface Note { pages: number }' })
    await becomes(t, server, 'POST /notes', '200 {"pages":1}', { json })
  })
}

inBothModes(
  t,
  'a plain import of an interface loads under the settings that would keep it',
  {
    'tsconfig.json': tsconfig({
      verbatimModuleSyntax: true,
      experimentalDecorators: true,
      emitDecoratorMetadata: true,
    }),
    'node_modules/only-types/package.json': '{ "types": "index.d.ts" }',
    'node_modules/only-types/index.d.ts': 'export interface C {}',
    'lib/a.ts': `import { Book } from './book'\nexport interface A {}\nexport class Author { book?: Book }`,
    'lib/b.d.ts': 'export interface B {}',
    'lib/book.ts': `import { A, Author } from './a'; import { B } from './b'; import { C } from 'only-types'
      const d = (..._: any[]) => {}
      export class Book { @d a?: A; @d b?: B; @d c?: C; @d inCycle?: Author; @d global?: NodeJS.Timeout }`,
    'controllers/BookController.ts': returning('Book.name', `import '../lib/a'; import { Book } from '../lib/book'`),
  },
  async (t, server) => t.equal((await server.send('/book')).brief, '200 Book'),
)

inBothModes(
  t,
  'a JSON file is one module, with either kind of attribute or none, on every Node',
  {
    'word.json': '{}',
    'controllers/WordController.ts': returning(
      'a === b && b === c',
      `import a from '../word.json' assert { type: 'json' }; import b from '../word.json' with { type: 'json' }; import c from '../word.json'`,
    ),
  },
  async (t, server) => t.equal((await server.send('/word')).brief, '200 true'),
)

const COMMONJS = {
  'package.json': '{ "type": "module" }',
  'lib/client.js': `// Nothing to import or export here.\nexports.word = require('./parts/' + 'word').word + require('../data.json')`,
  'lib/parts/word.js': `module.exports = { word: 'a' }`,
  'data.json': '1',
  'lib/text.js': `export const word = 'module.exports = 1'`,
  'lib/made.ts': `import { createRequire } from 'node:module'
    const require = createRequire(import.meta.url)
    export const word = require('./outer.cjs')`,
  'lib/outer.cjs': `module.exports = require('./inner.cjs')`,
  'lib/inner.cjs': `module.exports = 'a'`,
  'controllers/ClientController.ts': sayingWordOf('../lib/client.js'),
  'controllers/TextController.ts': sayingWordOf('../lib/text.js'),
  'controllers/MadeController.ts': sayingWordOf('../lib/made'),
}

inBothModes(t, 'a .js file is CommonJS by its code', COMMONJS, async (t, server) => {
  t.equal((await server.send('/client')).brief, '200 a1')
  t.equal((await server.send('/text')).brief, '200 module.exports = 1')
})

t.test('an edit to a CommonJS file, or to one that it requires, is served', async (t) => {
  const app = new TestApp(t, COMMONJS)
  const server = await app.serve('dev')
  const steps = [
    [{}, '/client', '200 a1'],
    [{ 'lib/parts/word.js': `exports.word = 'b'` }, '/client', '200 b1'],
    [{ 'data.json': '2' }, '/client', '200 b2'],
    [{ 'lib/parts/word.js': `exports.word = require('./new')` }, '/client', /^500.*'\.\/new' finds nothing/],
    [{ 'lib/parts/new.js': `module.exports = 'c'` }, '/client', '200 c2'],
    [{ 'lib/client.js': `exports.word = 'own'` }, '/client', '200 own'],
    [{}, '/made', '200 a'],
    [{ 'lib/inner.cjs': `module.exports = 'b'` }, '/made', '200 b'],
    [{ 'lib/inner.cjs': `module.exports = 'c'` }, '/made', '200 c'],
  ]
  for (const [files, url, expected] of steps) {
    app.write(files)
    await becomes(t, server, url, expected)
  }
})

t.test('a require() follows its file when it moves', async (t) => {
  const app = new TestApp(t, {
    'lib/word.js': `exports.word = 'file'`,
    'lib/old.cjs': `exports.word = require('./word').word`,
    'lib/made.ts': `import { createRequire } from 'node:module'
      export const { word } = createRequire(import.meta.url)('./word')`,
    'controllers/OldController.ts': sayingWordOf('../lib/old.cjs'),
    'controllers/MadeController.ts': sayingWordOf('../lib/made'),
  })
  const server = await app.serve('dev')
  const bothSay = async (word) => {
    for (const url of ['/old', '/made']) await becomes(t, server, url, `200 ${word}`)
  }
  await bothSay('file')
  app.write({ 'lib/word/index.js': `exports.word = 'folder'` })
  app.remove('lib/word.js')
  await bothSay('folder')
  app.write({ 'lib/word.js': `exports.word = 'back'` })
  await becomes(t, server, '/old', '200 back')
  app.remove('lib/word')
  await bothSay('back')
})

const REQUIRERS = {
  'old.cjs': (name) => `const all = require('./${name}')
    module.exports = { all, word: all.state.word, isSame: all === require('./${name}') }`,
  'made.ts': (name) => `import { createRequire } from 'node:module'
    const require = createRequire(import.meta.url)
    const all = require('./${name}')
    export default { all, word: all.state.word, isSame: all === require('./${name}') }`,
}

for (const [requirer, name] of Object.keys(REQUIRERS).flatMap((one) => [
  [one, 'new.mjs'],
  [one, 'new.js'],
])) {
  t.test(`an edit to an ES module is served: ${requirer} requires ${name}`, async (t) => {
    const source = (word) => `import { end } from './end.mjs'
      const __dirname = import.meta.dirname
      export const state = { word: '${word}' + end, folder: __dirname }
      export default 1`
    const app = new TestApp(t, {
      'package.json': '{ "type": "module" }',
      'lib/end.mjs': `export const end = '.'`,
      [`lib/${name}`]: source('a'),
      [`lib/${requirer}`]: REQUIRERS[requirer](name),
      'controllers/OldController.ts': returning('old.word', `import old from '../lib/${requirer}'`),
      'controllers/BothController.ts': classWith(
        `async index() {
          const { state } = await import('../lib/${name}')
          return [old.isSame, old.all.state === state, state.folder, Object.keys(old.all)]
        }`,
        `import old from '../lib/${requirer}'`,
      ),
    })
    const server = await app.serve('dev')
    // The first answer is Node's own, and each later one must have its shape.
    const shape = `200 ${JSON.stringify([true, true, app.path('lib'), ['__esModule', 'default', 'state']])}`
    const steps = [
      [source('a'), '200 a.'],
      [source('b'), '200 b.'],
      ['export const state = = 1', /^500.*Unexpected token/s],
      [source('c'), '200 c.'],
    ]
    for (const [text, expected] of steps) {
      app.write({ [`lib/${name}`]: text })
      await becomes(t, server, '/old', expected)
      if (typeof expected === 'string') t.equal((await server.send('/both')).brief, shape)
    }
    app.write({ 'lib/end.mjs': `export const end = '!'` })
    await becomes(
      t,
      server,
      '/old',
      Module.registerHooks ? '200 c!' : /^500.*end\.mjs has changed.*Restart wayfold dev/s,
    )
  })
}

t.test('createRequire gets the current version of a module that was only imported before', async (t) => {
  for (const name of ['word.mjs', 'word.mts']) {
    const source = (word) => `export const word${name.endsWith('ts') ? ': string' : ''} = '${word}'`
    const app = new TestApp(t, {
      [`lib/${name}`]: source('a'),
      'controllers/WordController.ts': sayingWordOf(`../lib/${name}`),
      'controllers/MadeController.ts': returning(
        `createRequire(import.meta.url)('../lib/${name}').word`,
        `import { createRequire } from 'node:module'`,
      ),
    })
    const server = await app.serve('dev')
    await becomes(t, server, '/word', '200 a')
    for (const word of ['b', 'c']) {
      app.write({ [`lib/${name}`]: source(word) })
      await becomes(t, server, '/word', `200 ${word}`)
      await becomes(t, server, '/made', `200 ${word}`)
    }
  }
})

t.test('reading all of require.cache runs no replaced module', async (t) => {
  const source = (word) => `globalThis.runs = (globalThis.runs ?? 0) + 1\n${exporting(word)}`
  const app = new TestApp(t, {
    'lib/word.ts': source('a'),
    'controllers/WordController.ts': sayingWordOf('../lib/word'),
    'controllers/RunsController.ts': returning(
      `Object.values(createRequire(import.meta.url).cache).map((one) => one.exports) && globalThis.runs`,
      `import { createRequire } from 'node:module'`,
    ),
  })
  const server = await app.serve('dev')
  await becomes(t, server, '/word', '200 a')
  app.write({ 'lib/word.ts': source('b') })
  await becomes(t, server, '/word', '200 b')
  t.equal((await server.send('/runs')).brief, '200 2')
})

t.test('imports are found in the syntax tree', async (t) => {
  const app = new TestApp(t, {
    'lib/count.ts': `// import { old } from './old'\nlet count = 0\nexport const next = () => ++count`,
    'controllers/CountController.ts': returning('next()', `import { next } from '../lib/count'`),
    'lib/word/index.ts': exporting('folder'),
    'controllers/WordController.ts': classWith(
      'async index() { return (await import(/* late */ `../lib/word`)).word }',
    ),
  })
  const server = await app.serve('dev')
  t.equal((await server.send('/count')).brief, '200 1')
  t.equal((await server.send('/word')).brief, '200 folder')
  app.write({ 'lib/old.ts': '// new', 'lib/word.ts': exporting('file') })
  await becomes(t, server, '/word', '200 file')
  t.equal((await server.send('/count')).brief, '200 2', 'a comment is no import')
})

t.test('dev compiles a module again when its settings, or the types in its metadata, change', async (t) => {
  const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true }
  const app = new TestApp(t, {
    'tsconfig.json': '{ "extends": "./base.json" }',
    'base.json': tsconfig(decorators),
    'lib/id.ts': 'export type Id = string',
    'lib/book.ts': `import type { Id } from './id'
      export let seen: string
      ;(Reflect as any).metadata = (_: string, type: any) => () => { seen = type.name }
      export class Book { @((..._: any[]) => {}) id!: Id }`,
    'controllers/BookController.ts': returning(
      'seen + Object.keys(new Book())',
      `import { Book, seen } from '../lib/book'`,
    ),
  })
  const server = await app.serve('dev')
  t.equal((await server.send('/book')).brief, '200 Stringid')
  app.write({ 'lib/id.ts': 'export type Id = number' })
  await becomes(t, server, '/book', '200 Numberid')
  app.write({ 'base.json': tsconfig({ ...decorators, target: 'es2020' }) })
  await becomes(t, server, '/book', '200 Number')
})

const worker = (options) => `async index() {
  return (await once(new Worker(new URL('../jobs/sum.ts', import.meta.url), ${options}), 'message'))[0]
}`
const WORKER_IMPORTS = `import { once } from 'node:events'; import { Worker } from 'node:worker_threads'`
inBothModes(
  t,
  'a worker thread in TypeScript',
  {
    'tsconfig.json': tsconfig({ paths: { '@/*': ['./lib/*'] } }),
    'lib/size.ts': 'export enum Size { Large = 3 }',
    'jobs/sum.ts': `import { parentPort } from 'node:worker_threads'; import { Size } from '@/size'
      enum Step { One = 1 }
      parentPort!.postMessage(Size.Large + Step.One)`,
    'controllers/SumController.ts': classWith(
      worker(`{ execArgv: ['--import', import.meta.resolve('wayfold/register')] }`),
      WORKER_IMPORTS,
    ),
    'controllers/BareController.ts': classWith(worker('{}'), WORKER_IMPORTS),
  },
  async (t, server) => {
    t.equal((await server.send('/sum')).brief, '200 4')
    if (server.mode === 'dev')
      t.match((await server.send('/bare', { headers: { accept: 'text/html' } })).text, /wayfold\/register/)
  },
)
