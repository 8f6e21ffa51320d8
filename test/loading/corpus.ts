// Small programs, grouped by their compilerOptions. Each program's `main.ts` default-exports a JSON value.

const FIELDS = {
  'main.ts': `
    const log: string[] = []
    class Row { constructor(values: object) { Object.assign(this, values) } set watched(value: number) { log.push('set ' + value) } }
    class Book extends Row { title!: string; pages?: number; declare isbn: string; shelf = 'A'; static count: number; static made = 1
      // @ts-ignore
      watched = 2;
      ['com' + 'puted'] = 3
      #own = this.shelf
      own() { return this.#own } }
    class Late { first = this.given; constructor(public given = 'given') {} }
    const book = new Book({ title: 'Kept', isbn: '1' })
    export default [Object.entries(book), Object.keys(Book), book.own(), log, Object.entries(new Late())]`,
}
const DECORATED_FIELDS = {
  'main.ts': `const same = (target: any) => target
    class Row { constructor(values: object) { Object.assign(this, values) } }
    @same class Book extends Row { title!: string; static make() { return new Book({ title: 'Kept' }) } }
    export default [Book.name, Object.entries(Book.make())]`,
}
const JS_FIELDS = {
  'row.js': `export class Row { title }`,
  'main.ts': `import { Row } from './row.js'; export default Object.keys(new Row())`,
}
const UNUSED_IMPORTS = {
  'log.ts': `export const log: string[] = []`,
  ...Object.fromEntries(
    ['unused', 'inline', 'whole', 'passed', 'used'].map((name) => [
      `${name}.ts`,
      `import { log } from './log'; log.push('${name}'); export const ${name} = 1; export type T = 1`,
    ]),
  ),
  'main.ts': `import { log } from './log'
    import { unused } from './unused'
    import { type T } from './inline'
    import type { T as U } from './whole'
    export { type T as V } from './passed'
    import { used } from './used'
    export default [log, used]`,
}
const RUNTIME = `export const Fragment = 'fragment'
  export const jsx = (tag, props) => ({ tag, props }), jsxs = jsx, jsxDEV = (tag, props) => ({ dev: tag, props })`
const jsxProgram = (head) => ({
  'card.tsx': `${head}\nexport const card = <T,>(name: T) => <><b id="a" {...{ n: 1 }}>{name} &amp;\n more</b></>`,
  'plain.jsx': `${head}\nexport default <i />`,
  'main.ts': `import { card } from './card'; import { card as same } from './card.js'; import plain from './plain'
    export default [card('Ines'), card === same, plain]`,
})

export const PACKAGES = {
  'ui/package.json': '{ "type": "module", "exports": { "./jsx-runtime": "./r.js", "./jsx-dev-runtime": "./r.js" } }',
  'ui/r.js': RUNTIME,
  'clock/package.json': '{ "name": "clock", "version": "1.2.3", "main": "index.js" }',
  'clock/index.js': `exports.now = 'now'; exports.Watch = class Watch {}`,
  'clock/index.d.ts': `export declare const now: string; export declare class Watch {} export interface Dial {} export type Zone = string`,
  'clock/plugin/zones.js': `module.exports = 'zones'`,
  'clock/locale/index.js': `module.exports = 'locale'`,
  'loose/package.json': '{ "type": "module", "main": "index.js" }',
  'loose/index.js': `export { part } from './part'`,
  'loose/part.js': `export const part = 'part'`,
  'typed/package.json': '{ "type": "module", "exports": "./index.ts" }',
  'typed/index.ts': `export { Kind } from './kind'`,
  'typed/kind.ts': `export enum Kind { A = 'a' }`,
}

/** Compared with tsx. */
export const PROGRAMS = [
  [
    {},
    {
      fields: FIELDS,
      unusedImports: UNUSED_IMPORTS,
      namespaces: {
        'main.ts': `namespace Tally { export let count = 0; export function add() { count++ } }
          namespace A.B { export const one = 1; export class C {} }
          namespace A.B { export const two = one + 1 }
          function made() {} namespace made { export const by = 'me' }
          import Alias = A.B
          Tally.add(); Tally.count += 10; Tally.add()
          export default [Tally.count, Alias.two, A.B.C.name, made.by]`,
      },
      mergedNamespace: {
        'main.ts': `namespace N { export const a = 1 }\nnamespace N { export const b = a + 1 }\nexport default N`,
      },
      enums: {
        'other.ts': `export const enum Far { X = 5 }`,
        'main.ts': `import { Far } from './other'
          enum E { A = 1 << 2, B, C = 'c'.length, D = A | 1, N = -1 } enum E { F = Far.X } enum S { A = 'a', B = \`\${A}b\` }
          export default [E, S]`,
      },
      syntax: {
        'main.ts': `abstract class A<const T> { abstract x: T; abstract m(): void; accessor n = 1; o(a: 1): 1; o(a: any) { return a } }
          class B extends A<1> { x = 1 as const; override m() {} }
          const make = <T,>(a: T) => a, numbers = make<number>, arrow = () => {}
          export default [new B().n, numbers(1), <any>2, { a: 1 } satisfies object, arrow.name, await 1, typeof import.meta.dirname]`,
      },
      using: {
        'main.ts': `const log: string[] = []
          { using a = { [Symbol.dispose]: () => log.push('a') }; await using b = { async [Symbol.asyncDispose]() { log.push('b') } } }
          export default log`,
      },
      json: {
        'data.json': '{ "name": "n", "a-b": 1, "class": 2, "__proto__": 3, "default": 4, "list": [1] }',
        'large.json': JSON.stringify({ first: {}, rest: 'x'.repeat(40_000) }),
        'large.ts': `import large from './large.json'; export default large`,
        'list.json': '[1, 2]',
        'required.json': '[3]',
        'named.json': '{ "name": "m" }',
        'main.ts': `import plain from './data.json'
          import attributed from './named.json' with { type: 'json' }
          import { name, class as kind } from './data.json'
          import * as all from './data.json'
          import list from './list.json'
          import large from './large.ts'; import { first } from './large.json'
          import manifest, { version } from 'clock/package.json'
          import { createRequire } from 'node:module'
          export { list as passed } from './data.json'
          const late = await import('./data.json'), lateToo = await import('./named.json', { with: { type: 'json' } })
          const required = createRequire(import.meta.url)('./required.json')
          export default [plain.list, attributed.name, name, kind, all.list, list, manifest.name, version,
            late.default.name, late.name, lateToo.default.name, required, first === large.first]`,
      },
      packages: {
        'main.ts': `import zones from 'clock/plugin/zones'; import locale from 'clock/locale'; import { now } from 'clock'
          import { part } from 'loose'; import { Kind } from 'typed'
          export default [zones, locale, now, part, Kind.A, (await import('clock/plugin/zones')).default]`,
      },
      queries: {
        'fresh.ts': `export const made: object = {}`,
        'main.ts': `const [a, b, c] = [await import('./fresh.ts'), await import('./fresh.ts?again'), await import(new URL('./fresh.ts', import.meta.url).href)]
          export default [a.made === b.made, a.made === c.made]`,
      },
      commonJs: {
        'a.cjs': `exports.early = 1; const b = require('./b.cjs'); exports.seen = b.seen; exports.name = require('node:path').basename(__filename)
          exports.list = require('./list'); exports.self = this === module.exports; exports.later = () => import('./esm.ts')`,
        'b.cjs': `exports.seen = Object.keys(require('./a.cjs')).includes('early')`,
        'passed.cjs': `module.exports = require('./b.cjs')`,
        'list.json': '[1]',
        'esm.ts': `export const word: string = 'esm'`,
        'typed.cts': `import path = require('node:path'); const base: string = path.basename(__dirname); export = { base }`,
        'named.cts': `export const word: string = 'cts'`,
        'main.ts': `import a, { name } from './a.cjs'; import { seen } from './passed.cjs'; import typed from './typed.cjs'
          import { word } from './named.cjs'
          export default [a, name, seen, typed, word, (await a.later()).word]`,
      },
    },
  ],
  [{ useDefineForClassFields: false }, { fields: FIELDS }],
  [
    { target: 'ES2021', experimentalDecorators: true },
    { fields: FIELDS, decorated: DECORATED_FIELDS, js: JS_FIELDS },
  ],
  [
    { target: 'es2017', useDefineForClassFields: true },
    { fields: FIELDS, decorated: DECORATED_FIELDS },
  ],
  [
    { target: 'es2022', verbatimModuleSyntax: true },
    { fields: FIELDS, unusedImports: UNUSED_IMPORTS },
  ],
  [
    { jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'F', allowJs: true },
    { classic: jsxProgram(`const h = (...all) => all, F = 'F'`) },
  ],
  [{ jsx: 'react-jsx', jsxImportSource: 'ui', allowJs: true }, { automatic: jsxProgram('') }],
  [{ jsx: 'react-jsxdev', jsxImportSource: 'ui', allowJs: true }, { development: jsxProgram('') }],
  [{ jsx: 'preserve' }, { preserved: jsxProgram(`const React = { createElement: (...all) => all, Fragment: 'F' }`) }],
]

const METADATA = {
  'record.ts': `export const log: string[] = []
    const show = (value: any): string => (Array.isArray(value) ? '[' + value.map(show) + ']' : String(value?.name))
    ;(Reflect as any).metadata = (key: string, value: unknown) => (_: object, member?: string) => { log.push(member + ' ' + key + ' ' + show(value)) }
    export const d = (_: object, member?: string, third?: unknown): any => { log.push(member + ' d ' + typeof third) }`,
  'types.ts': `export class Author {} export default class Shelf {} export class Hidden {}
    export interface Shape {} export interface Callback { (): void }
    export enum Size { Small, Large = 4 } export enum Tone { Dark = 'dark' } export enum Mixed { A = 1, B = 'b' }
    export type Id = string & { brand: 'id' }; export type Role = 'a' | 'b'; export type Maybe = number | null
    export type Writer = Author; export type List = Array<1>; export type Chained = Role; export type Wrapped<T> = T
    export const LEVELS = ['low', 'high'] as const; export type Level = (typeof LEVELS)[number]`,
  'barrel.ts': `export * from './types.js'`,
  'main.ts': `import { d, log } from './record.js'
    import Shelf, { Author, Shape, Callback, Size, Tone, Mixed, Id, Role, Maybe, Writer, List, Chained, Wrapped, Level } from './types.js'
    import type { Hidden } from './types.js'
    import * as all from './barrel.js'
    import { Watch, Dial, Zone } from 'clock'
    enum Local { A = 'a' }
    @d export class Book<T extends string, U> {
      @d text!: string; @d optional?: number; @d inferred = 1; @d nullable!: string | null; @d either!: string | number
      @d date!: Date; @d bytes!: Uint8Array; @d record!: Record<string, 1>; @d list!: readonly Author[]; @d generic!: Array<1>
      @d tuple!: [1]; @d run!: () => void; @d flag!: true; @d big!: bigint; @d anything!: any; @d literal!: { a: 1 }
      @d author!: Author; @d shelf!: Shelf; @d hidden!: Hidden; @d shape!: Shape; @d callback!: Callback; @d self!: Book<T, U>
      @d size!: Size; @d tone!: Tone; @d mixed!: Mixed; @d member!: Tone.Dark; @d local!: Local; @d maybeAuthor!: Author | null
      @d id!: Id; @d role!: Role; @d maybe!: Maybe; @d writer!: Writer; @d aliasList!: List; @d chained!: Chained
      @d wrapped!: Wrapped<Author>; @d level!: Level; @d spaced!: all.Author; @d spacedTone!: all.Tone
      @d watch!: Watch; @d dial!: Dial; @d zone!: Zone; @d bound!: T; @d free!: U; @d promised!: Promise<1>
      constructor(@d private readonly first: Author, second: Shape, third = 1) {}
      @d method(a: number, @d b: Author, ...rest: string[]): boolean { return true }
      @d async later() {}
      onlyParameter(@d a: Size): void {}
      @d get read(): string { return '' }
      @d set write(value: number) {}
      @d static shared: Author
    }
    @d class NoConstructor {}
    export default [log, Book.name]`,
}

/** Compared with tsc. */
export const DECORATOR_PROGRAMS = [
  [{ experimentalDecorators: true, emitDecoratorMetadata: true, strict: true }, { metadata: METADATA }],
  [{ experimentalDecorators: true, emitDecoratorMetadata: true, strict: false }, { metadata: METADATA }],
  [{ experimentalDecorators: true }, { none: METADATA }],
  [{ useDefineForClassFields: false }, { decorated: DECORATED_FIELDS }],
  [
    {},
    {
      standard: {
        'main.ts': `const log: string[] = []
          const d = (_: unknown, { kind, name, addInitializer }: DecoratorContext): any => {
            log.push(kind + ' ' + String(name)); addInitializer(() => { log.push('init ' + String(name)) })
          }
          @d class A { @d field = 1; @d accessor both = 2; @d method() {} @d static shared() { return A } }
          new A()
          export default [log, A.name]`,
      },
    },
  ],
]
