import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { classWith } from '../support/sources.js'
import { expectAnswers, selfNamed } from './expect.js'

const controller = (name, text) => ({ [`controllers/${name}Controller.ts`]: text })

/** Each has files, the first line of its problem, words from the rest, and a URL that it breaks. */
const PROBLEMS = {
  'a syntax error': [
    controller('Torn', classWith('\nindex( {')),
    'TornController.ts:3  syntax-error',
    'Expected',
    '/torn/x',
  ],
  'no class': [controller('Empty', 'export const a = 1'), 'EmptyController.ts:1  missing-class', 'no class', '/empty'],
  'a default export that is no class': [
    controller('Made', 'export class MadeController {}\nexport default new MadeController()'),
    'MadeController.ts:1  missing-class',
    'default export is not a class',
    '/made',
  ],
  'two classes': [
    controller('Pair', 'export class AController {}\nexport class BController {}'),
    'PairController.ts:1  missing-class',
    'AController and BController',
    '/pair',
  ],
  'two files for one controller': [
    { ...controller('Twice', classWith('')), 'controllers/twice.controller.ts': classWith('') },
    'twice.controller.ts:1  duplicate-file',
    'TwiceController.ts',
    '/twice',
  ],
  'compiled code with declarations': [
    { 'controllers/BuiltController.js': classWith('index() {}'), 'controllers/BuiltController.d.ts': '' },
    'BuiltController.js:1  compiled-source',
    'BuiltController.d.ts',
    '/built',
  ],
  'compiled code with a map': [
    { 'controllers/MapController.mjs': classWith('index() {}'), 'controllers/MapController.mjs.map': '' },
    'MapController.mjs:1  compiled-source',
    'MapController.mjs.map',
    '/map',
  ],
  'a GET action with a body': [
    controller('Form', classWith('send(body: { a: string }) {}')),
    'FormController.ts:2  body-on-get',
    'takes a body',
    '/form/send',
  ],
  'a type that no segment can have': [
    controller('Day', classWith('show(day: Date) {}')),
    'DayController.ts:2  unreadable-type',
    '"day" of show() has the type Date',
    '/day/show/1',
  ],
  "a package's type": [
    controller('Far', classWith('show(id: UUID) {}', `import type { UUID } from 'node:crypto'`)),
    'FarController.ts:2  unreadable-type',
    'UUID',
    '/far/show/1',
  ],
  'a computed default': [
    controller('Now', classWith('show(at = Date.now()) {}')),
    'NowController.ts:2  unreadable-type',
    'a default value',
    '/now/show',
  ],
  'a destructured parameter': [
    controller('Open', classWith('show({ params }) {}')),
    'OpenController.ts:2  unreadable-type',
    'destructured',
    '/open/show/1',
  ],
  'middleware set by the constructor': [
    controller('Lax', classWith(`constructor() {\nthis.middleware = ['auth'] } index() {}`)),
    'LaxController.ts:3  middleware-not-static',
    'would never run',
    '/lax',
  ],
  'two actions for one URL': [
    controller('Same', classWith('edit() {}\ngetEdit() {}')),
    'SameController.ts:3  duplicate-route',
    'SameController@edit',
    '/same/edit',
  ],
  'two pages for one URL': [
    selfNamed('tag/[id].njk', 'tag/[name].njk'),
    'tag/[name].njk:1  duplicate-route',
    'tag/[id].njk',
    '/tag/a',
  ],
  'text before a catch-all': [selfNamed('cut/v[...path].njk'), 'v[...path].njk:1  bad-pattern', 'whole segments'],
  'a broken template': [{ 'views/bad.njk': '\n{% if %}' }, 'bad.njk:2  template-error', 'unexpected token', '/bad'],
  'a legacy code page': [
    { 'views/old.njk': Buffer.from('\ncafé', 'latin1') },
    'old.njk:2  bad-encoding',
    'UTF-8',
    '/old',
  ],
  'a link to a folder above': [{}, 'views/deep/up:1  link-loop', 'leads back'],
  'a link to a folder above public/': [{}, 'public/up:1  link-loop', 'leads back'],
  'a link to itself': [{}, 'controllers/self:1  link-loop', 'leads back'],
}

const WARNINGS = {
  'a GET that sounds unsafe': [
    controller('Risk', classWith('destroyAll() {}')),
    'RiskController.ts:2  warning: unsafe-get',
    'deleteDestroyAll',
  ],
  'delete with no capital after it': [
    controller('Snake', classWith('delete_all() {}')),
    'SnakeController.ts:2  warning: unsafe-get',
    'deleteAll',
  ],
  'a misspelt file name': [
    { 'controllers/UserControler.ts': classWith('') },
    'UserControler.ts:1  warning: near-miss-name',
    'UserController.ts',
  ],
  'an extension that is not read': [
    { 'controllers/JsxController.tsx': classWith('') },
    'JsxController.tsx:1  warning: near-miss-name',
    'JsxController.ts',
  ],
  'a missing include': [
    { 'views/gap.njk': '\n{% include "nav.njk" %}' },
    'gap.njk:2  warning: missing-file',
    'nav.njk',
  ],
}

const HARMLESS = {
  'controllers/Controller.ts': classWith(''),
  ...controller('Fine', classWith(`index() { return 'fine' } stores() {} updated() {} update() {} postUpdate() {}`)),
  'views/maybe.njk': '{% include "nav.njk" ignore missing %}',
}

const mistakes = Object.entries({ ...PROBLEMS, ...WARNINGS })
const app = new TestApp(t, Object.assign({ ...HARMLESS }, ...mistakes.map(([, [files]]) => files)))
app.link('views/deep/up', '..')
app.link('controllers/self', 'self')
app.link('public/up', '..')

function expectReports(t, output, expected) {
  const reports = output.split(/^(?=\S+:\d+ {2})/m)
  for (const [name, [, heading, words]] of Object.entries(expected)) {
    contains(
      t,
      reports.find((text) => text.includes(heading)),
      words,
      name,
    )
  }
}

t.test('start prints every mistake, and nothing else, and does not listen', async (t) => {
  const { code, output } = await app.run(['start', '--port', '0', '--host', '127.0.0.1'])
  t.equal(code, 1)
  expectReports(t, output, { ...PROBLEMS, ...WARNINGS })
  contains(t, output, `${Object.keys(PROBLEMS).length} problems, ${Object.keys(WARNINGS).length} warnings`)
})

t.test('dev answers 500 where a problem is, and serves the rest', async (t) => {
  const server = await app.serve('dev')
  for (const [name, [, , words, url]] of Object.entries(PROBLEMS).filter(([, [, , , url]]) => url)) {
    const answer = await server.send(url)
    hasFields(t, answer, { status: 500 }, name)
    contains(t, answer.json.message, words, 'and says why')
  }
  await server.printed(/unsafe-get/)
  await expectAnswers(t, server, { '/fine': '200 fine', '/risk/destroy-all': 204 })
})
