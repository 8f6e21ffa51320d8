import t from 'tap'
import { inBothModes } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'
import { answers, TAG, tagged } from './helpers.js'

const FORMS = 'index() {} edit() {} postEdit() {} deleteEdit() {} get(id: number) {} post() {}'
const child = (members) => `import Base from './BaseController.js'\nexport default class extends Base {${members}}`

const files = {
  'middleware/tag.ts': TAG,
  'middleware/args.ts': 'export default (ctx, next, ...args) => ctx.json(args.map(String))',
  'controllers/BaseController.ts': classWith(`static middleware = ['tag:base', { use: 'tag:purge', only: ['purge'] }]`),
  'controllers/ChildController.ts': child(`static middleware = ['tag:child']\nindex() {} purge() {} freed() {}`),
  'controllers/SpreadController.ts': child(`static middleware = [...Base.middleware, 'tag:own']\nindex() {}`),
  'controllers/EmptyController.ts': child(`static middleware = []\nindex() {}`),
  'controllers/OnlyController.ts': classWith(`
    static middleware = [{ use: 'tag:edit', only: ['postEdit'] }, { use: 'tag:get', only: ['get'] }]
    ${FORMS} postJoin() {}`),
  'controllers/ExceptController.ts': classWith(`
    static middleware = [{ use: 'tag:on', except: ['edit', 'get', 'postJoin'] }]
    ${FORMS} postJoin() {}`),
  'controllers/named/FormsController.ts': classWith(`${FORMS} moved() {} sign() {} postSign() {}`),
  'views/only/page.njk': 'page',
  'views/except/page.njk': 'page',
  'views/except/join.njk': 'form',
  'routes.ts': routesWith(
    `{ routes: {
      '/args/:id[/:größe]': { use: ok, middleware: ['args:a:b, {id},<{id}>,{größe}'] },
      '/freed': { use: 'ChildController@freed', without: ['tag:base'] },
      '/elsewhere': { use: 'named/FormsController@moved', name: 'renamed' },
      '/named/sign': [
        { use: 'named/FormsController@sign', name: 'sign.form' },
        { use: 'named/FormsController@postSign', name: 'sign.send' },
      ],
    }, blocks: [
      { prefix: '/named', middleware: [
        { use: 'tag:only', only: ['named.?.[edit|moved]'] },
        { use: 'tag:except', except: ['*.edit', 'named.forms.post', 'sign.*'] },
      ] },
      { prefix: '/drop', middleware: ['tag:a', 'tag:b', inline], routes: {
        '/name': { use: ok, without: ['tag'] },
        '/label': { use: ok, without: ['tag:a'] },
        '/value': { use: ok, without: [inline] },
        '/swap': { use: ok, without: ['tag'], middleware: ['tag:own'] },
        '/empty': { use: ok, middleware: [] },
      }, blocks: [{ prefix: '/inner', without: ['tag:b', inline], routes: { '/': ok } }] },
    ] }`,
    `import tag from './middleware/tag.js'
    const ok = () => 'ok', inline = { before: (ctx) => tag.before(ctx, 'inline') }`,
  ),
}

inBothModes(t, 'the entries of a middleware list', files, async (t, server) => {
  t.test('arguments are split before parameters are filled in', (t) =>
    answers(t, server, {
      '/args/1,admin/xl': ['a:b', '1,admin', '<1,admin>', 'xl'],
      '/args/%7Bid%7D$&': ['a:b', '{id}$&', '<{id}$&>', 'undefined'],
    }),
  )
  t.test('a subclass adds to the list of its base, and cannot empty it', (t) =>
    tagged(t, server, {
      '/child': 'base child',
      '/child/purge': 'base purge child',
      '/spread': 'base own',
      '/empty': 'base',
    }),
  )
  t.test('on a class, only covers twins, which a bare verb has none of', (t) =>
    tagged(t, server, {
      '/only/edit': 'edit',
      'POST /only/edit': 'edit',
      'DELETE /only/edit': 'edit',
      '/only/1': 'get',
      'POST /only': '',
      '/only/page': '',
    }),
  )
  t.test('exempting an action of a class leaves its twin guarded', (t) =>
    tagged(t, server, {
      '/except/edit': '',
      'HEAD /except/edit': '',
      'POST /except/edit': 'on',
      'POST /except/edit?_method=DELETE': 'on',
      '/except/1': '',
      'POST /except': 'on',
      'POST /except/join': '',
      '/except/join': 'on',
      '/except/page': 'on',
    }),
  )
  t.test('by name pattern, only covers twins and except exempts their GET', (t) =>
    tagged(t, server, {
      '/named/forms': 'except',
      '/named/forms/edit': 'only',
      'POST /named/forms/edit': 'only except',
      'DELETE /named/forms/edit': 'only except',
      'POST /named/forms': '',
    }),
  )
  t.test('twins with names of their own are exempt by those', (t) =>
    tagged(t, server, { '/named/sign': '', 'POST /named/sign': '' }),
  )
  t.test('a new name does not take a route out of only', (t) => tagged(t, server, { '/elsewhere': 'only except' }))
  t.test('a miss has no name, so only skips it and except does not', (t) =>
    tagged(t, server, { '/named/nowhere': 'except' }),
  )
  t.test('without drops by name, by name and arguments, or by value', (t) =>
    tagged(t, server, {
      '/drop/name': 'inline',
      '/drop/label': 'b inline',
      '/drop/value': 'a b',
      '/drop/swap': 'inline own',
      '/drop/empty': 'a b inline',
      '/drop/inner': 'a',
      '/drop/inner/nowhere': 'a',
      '/freed': 'child',
    }),
  )
})
