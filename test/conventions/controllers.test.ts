import t from 'tap'
import { classWith } from '../support/sources.js'
import { testRules } from './expect.js'

const saying = (text) => classWith(`index() { return '${text}' }`)

const files = {
  'controllers/BooksController.ts': classWith(`
    visits = 0
    index() { return 'list' }
    bestOfYear() { return 'best' }
    count() { return ++this.visits }
    getCover() { return 'cover' }
    postCover() { return 'new cover' }
    putCover() { return 'put cover' }
    patchCover() { return 'patched cover' }
    deleteCover() { return 'no cover' }
    postage() { return 'postage' }
    getaway() { return 'getaway' }
    get(id: number) { return 'book ' + id }
    post() { return 'added' }
    put(id: number) { return 'put ' + id }
    patch(id: number) { return 'patched ' + id }
    delete(id: number) { return 'deleted ' + id }
    then() { return 'no promise' }
  `),
  'controllers/loans.controller.mts': saying('loans'),
  'controllers/late_fees_controller.js': saying('fees'),
  'controllers/BackOffice/ISBNCodesController.mjs': saying('codes'),
  'controllers/V3Controller.ts': saying('v3'),
  'controllers/HomeController.ts': classWith(`index(page = 1) { return 'home ' + page } hours() { return 'hours' }`),
  'controllers/staff/HomeController.ts': saying('staff'),
  'controllers/branch/HomeController.ts': classWith(`index(id: number) { return 'branch ' + id }`),

  'controllers/NamedController.ts': `
    export class Shelf { index() { return 'shelf' } }
    export abstract class SharedController {}
    export class NamedController extends SharedController { index() { return 'named' } }`,
  'controllers/BothController.ts': `
    export class BothController { index() { return 'named' } }
    export default class { index() { return 'default' } }`,
  'controllers/AliasController.ts': `
    class Real { index() { return 'alias' } }
    const Alias = Real
    export default Alias satisfies object`,
  'controllers/BaseController.ts': classWith(`ping() { return 'base' } replaced() { return 'old' }`),
  'controllers/AbstractController.ts': `export default abstract class { index() { return 'abstract' } }`,
  'controllers/RootController.ts': `export class BaseController { index() { return 'root' } }`,
  'controllers/format.ts': saying('helper'),

  'controllers/VaultController.ts': `
    import Base from './BaseController'
    export default class extends Base {
      label = 'vault'
      public open() { return this.#code() + this.secret() }
      arrow = async (id: number) => this.label + id
      replaced() { return 'new' }
      overloaded(): string
      overloaded(id: number): string
      overloaded(id?: number) { return 'overloaded ' + id }
      private secret() { return 's' }
      protected guarded() { return 'x' }
      private privateArrow = () => 'x'
      #code() { return 'c' }
      _internal() { return 'x' }
      static make() { return 'x' }
      static staticArrow = () => 'x'
      get size() { return 'x' }
      set size(value) {}
      classic = function () { return 'x' }
    }`,
  'controllers/BuiltController.ts': classWith(`index() { return 'source' } private hidden() { return 'x' }`),
  'controllers/BuiltController.js': classWith(`index() { return 'compiled' } hidden() { return 'x' }`),
  'controllers/BuiltController.js.map': '{}',
}

const neverActions = ['secret', 'guarded', 'private-arrow', 'code', '%23code', '_internal', 'internal', '-internal']
  .concat(['make', 'static-arrow', 'size', 'classic', 'label', 'constructor', 'ping', 'to-string', 'toString'])
  .concat(['__proto__'])

testRules(t, files, {
  'each spelling of the file name, in each source extension, makes a controller': {
    '/books': '200 list',
    '/loans': '200 loans',
    '/late-fees': '200 fees',
  },
  'folders, classes and methods become kebab case': {
    '/back-office/isbn-codes': '200 codes',
    '/v3': '200 v3',
    '/books/best-of-year': '200 best',
    '/books/bestOfYear': 404,
  },
  'a named export serves where there is no default one': {
    '/both': '200 default',
    '/named': '200 named',
    '/alias': '200 alias',
  },
  'other files, abstract classes and BaseController are helpers': {
    '/format': 404,
    '/abstract': 404,
    '/base/ping': 404,
    '/root': 404,
  },
  'each request gets a new instance': { '/books/count': '200 1', '/books/count?again': '200 1' },
  'index answers under its name too': { '/books/index': '200 list' },
  "HomeController.index answers at its folder's URL, unless it needs an argument": {
    '/': '200 home 1',
    '/home': '200 home 1',
    '/home/2': '200 home 2',
    '/2': 404,
    '/hours': 404,
    '/staff': '200 staff',
    '/branch': 404,
    '/branch/4': 404,
    '/branch/home/4': '200 branch 4',
  },
  'a prefix sets the verb and leaves the URL': {
    '/books/cover': '200 cover',
    'POST /books/cover': '200 new cover',
    'PUT /books/cover': '200 put cover',
    'PATCH /books/cover': '200 patched cover',
    'DELETE /books/cover': '200 no cover',
    'POST /books/post-cover': 404,
    'POST /books/best-of-year': 405,
  },
  'without a capital after it, a verb is no prefix': {
    '/books/postage': '200 postage',
    '/books/getaway': '200 getaway',
    'POST /books/age': 404,
  },
  'get(), post() and the like add no segment': {
    '/books/3': '200 book 3',
    'POST /books': '200 added',
    'PUT /books/3': '200 put 3',
    'PATCH /books/3': '200 patched 3',
    'DELETE /books/3': '200 deleted 3',
    '/books/get/3': 404,
  },
  'public methods and arrow fields of the class itself are actions': {
    '/vault/open': '200 cs',
    '/vault/arrow/2': '200 vault2',
    '/vault/replaced': '200 new',
    '/vault/overloaded/1': '200 overloaded 1',
    '/books/then': '200 no promise',
  },
  'no other member is an action': Object.fromEntries(neverActions.map((name) => [`/vault/${name}`, 404])),
  'compiled JavaScript beside its source is skipped': { '/built': '200 source', '/built/hidden': 404 },
})
