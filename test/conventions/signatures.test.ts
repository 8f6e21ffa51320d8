import t from 'tap'
import { configWith } from '../support/sources.js'
import { testRules } from './expect.js'

const files = {
  'wayfold.config.ts': configWith(`{ bindings: { Shelf: (id) => ({ shelf: id }) } }`),
  'lib/kinds.ts': `
    export enum Binding { Hard = 'hard', Soft = 'soft' }
    export enum Floor { Ground, First }
    export type Year = number
    export interface Shelf { shelf: string }`,
  'lib/index.ts': `export * from './kinds.js'; export type { Year as Printed } from './kinds'`,
  'controllers/TakeController.ts': `
    import type { Context, Context as Request } from 'wayfold'
    import { Binding, Floor, type Printed, type Shelf } from '../lib'
    import type * as kinds from '../lib/kinds.ts'
    type Order = 'up' | 'down'
    type AnyOrder = Order | 0
    const PAGE_SIZE = 20
    const show = (...values) => values.map((value) => typeof value + ':' + value).join(' ')
    export default class {
      text(value: string) { return show(value) }
      untyped(value) { return show(value) }
      number(value: number) { return show(value) }
      big(value: bigint) { return show(value) }
      flag(value: boolean) { return show(value) }
      order(value: AnyOrder) { return show(value) }
      binding(value: Binding) { return show(value) }
      floor(value: Floor) { return show(value) }
      years(from: Printed, to: kinds.Year) { return show(from, to) }
      shelf(shelf: Shelf) { return shelf }
      defaults(a = -1, b = false, c = 'x', d = 5n) { return show(a, b, c, d) }
      constant(size = PAGE_SIZE, kind = Binding.Soft) { return show(size, kind) }
      maybe(id?: number) { return show(id) }
      early(page = 1, id: number) { return show(page, id) }
      all(...ids: number[]) { return show(...ids) }
      tree(owner: string, ...path) { return [owner, path] }
      between(a: number, ctx, b: number) { return show(a, ctx.params.a, b) }
      typed(request: Request, a: number) { return show(request.params.a, a) }
      destructured({ params }: Context, a: number) { return show(params.a, a) }
      postExtras(query, errors, id: number, body) { return { query, errors, id, body } }
      search(query: string, body = 1) { return show(query, body) }
    }`,
}

const refused = (action, ...texts) => Object.fromEntries(texts.map((text) => [`/take/${action}/${text}`, 404]))
const giving = (action, shown, ...texts) =>
  Object.fromEntries(texts.map((text) => [`/take/${action}/${text}`, `200 ${shown}`]))

testRules(t, files, {
  'a string, or no type, takes the segment as it is': {
    '/take/text/007': '200 string:007',
    '/take/untyped/true': '200 string:true',
  },
  'a number is plain decimal': {
    '/take/number/12': '200 number:12',
    '/take/number/-0.25': '200 number:-0.25',
    ...refused('number', '1e3', '0x10', '+1', '%201', '1.', '1,5', 'NaN', 'Infinity', '12px', '-', '%D9%A3'),
  },
  'a number that would lose digits is refused': {
    '/take/number/9007199254740991': '200 number:9007199254740991',
    ...refused('number', '9007199254740993', '0.12345678901234567891'),
  },
  'a bigint keeps every digit': {
    '/take/big/9007199254740993': '200 bigint:9007199254740993',
    ...refused('big', '1.5', '1n', '0x1'),
  },
  'a boolean has four spellings each way': {
    ...giving('flag', 'boolean:true', 'true', '1', 'yes', 'on'),
    ...giving('flag', 'boolean:false', 'false', '0', 'no', 'off'),
    ...refused('flag', '2', 'maybe'),
  },
  'a union of literals takes only its members': {
    '/take/order/down': '200 string:down',
    '/take/order/0': '200 number:0',
    ...refused('order', 'Down', 'left', 'constructor'),
  },
  'an enum takes its values, not its names': {
    '/take/binding/soft': '200 string:soft',
    '/take/floor/1': '200 number:1',
    ...refused('binding', 'Soft'),
    ...refused('floor', '2', 'First'),
  },
  'aliases are followed through imports and re-exports': {
    '/take/years/1990/2000': '200 number:1990 number:2000',
    ...refused('years', 'then/2000', '1990/now'),
  },
  'a type in bindings takes one segment': { '/take/shelf/b4': '200 {"shelf":"b4"}', '/take/shelf': 404 },
  'a default gives the type and makes the parameter optional': {
    '/take/defaults': '200 number:-1 boolean:false string:x bigint:5',
    '/take/defaults/2/on': '200 number:2 boolean:true string:x bigint:5',
    '/take/defaults/2/on/3/4': '200 number:2 boolean:true string:3 bigint:4',
    '/take/constant': '200 number:20 string:soft',
    '/take/constant/5/hard': '200 number:5 string:hard',
    ...refused('defaults', 'on'),
    ...refused('constant', 'many'),
  },
  'a question mark makes it optional': { '/take/maybe': '200 undefined:undefined', '/take/maybe/1': '200 number:1' },
  'an optional parameter before a required one must be given': {
    '/take/early/2/3': '200 number:2 number:3',
    '/take/early/3': 404,
  },
  'a rest parameter takes any number of segments, each converted': {
    '/take/all': '200',
    '/take/all/1/2': '200 number:1 number:2',
    '/take/all/1/two': 404,
    '/take/tree/ada/src/a%2Fb': '200 ["ada",["src","a/b"]]',
    '/take/tree': 404,
  },
  'the number of segments must fit': { '/take/text': 404, '/take/text/a/b': 404, '/take/years/1': 404 },
  'the context comes by name or by type, in any position': {
    '/take/between/1/2': '200 number:1 string:1 number:2',
    '/take/typed/1': '200 string:1 number:1',
    '/take/destructured/1': '200 string:1 number:1',
  },
  'query, body and errors take no segment': async (t, server) => {
    const { json } = await server.send('POST /take/extras/4?q=a', { json: { b: 1 } })
    t.strictSame(json, { query: { q: 'a' }, errors: [], id: 4, body: { b: 1 } })
  },
  'query and body take one when they have the type of a segment': {
    '/take/search/owls/2?query=no': '200 string:owls number:2',
    '/take/search?query=no': 404,
  },
})
