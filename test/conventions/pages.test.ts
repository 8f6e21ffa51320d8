import t from 'tap'
import { classWith } from '../support/sources.js'
import { selfNamed, testRules } from './expect.js'

const noPages = (...names) => Object.fromEntries(names.map((name) => [`/${name}`, 404]))

const files = {
  'middleware/member.ts': `export default { before: (ctx) => ctx.query.member ? undefined : ctx.text('members only') }`,
  'controllers/ClubController.ts': classWith(`
    static middleware = ['member']
    index() {}
  `),
  ...selfNamed('club/index.njk', 'club/rules.njk', 'club/old/minutes.njk', 'clubhouse.njk'),

  'controllers/BaseController.ts': classWith('audit() {}'),
  'controllers/BooksController.ts': `
    import Base from './BaseController'
    const Paged = (Class) => class extends Class {}
    export default class extends Paged(Base) {
      newIn() {}
      postNewIn() {}
      mostRead() {}
      onLoan() {}
      get(id: number) {}
      post() {}
      postReserve(id: number) { return 'reserved ' + id }
      postReview(ctx) { return ctx.view('books/review') }
      private stock() {}
      static totals() {}
      _draft() {}
      private postImport() {}
      ledger = function () {}
      thanks(ctx) { return ctx.view('said/thanks') }
      pick(ctx) { return ctx.view(String(ctx.query.kind) === 'about' ? 'said/yes' : "said/no.njk", { title: 'help' }) }
      view(tab = 'help') { return tab } // ctx.view('about')
    }`,
  ...selfNamed('books/new-in.njk', 'Books/mostRead.html', 'books/on_loan.njk', 'books/get.njk', 'books/post.njk'),
  ...selfNamed('books/reserve.njk', 'books/review.njk', 'said/thanks.njk', 'said/yes.njk', 'said/no.njk'),
  ...selfNamed(...['stock', 'totals', 'draft', 'import', 'ledger', 'audit'].map((name) => `books/${name}.njk`)),

  ...selfNamed('index.njk', 'about.njk', 'about.html', 'help.html', 'guide/index.njk', 'notes.md'),
  ...selfNamed('VisitUs/OpeningHours.njk', 'terms_v1.2.njk', 'layouts.njk'),
  'views/guide/[topic].njk': 'topic {{ params.topic }}',
  'views/shelf/[row]/[fromYear]-[toYear].njk': '{{ params.row }} {{ params.fromYear }} {{ params.toYear }}',
  'views/archive/[...path].njk': 'archive "{{ params.path }}"',

  ...selfNamed('layouts/a.njk', 'partials/a.njk', 'errors/a.njk', 'emails/deep/a.njk', 'guide/partials/a.njk'),
  ...selfNamed('_a.njk', '_drafts/a.njk', 'guide/deep/_a.njk'),
  'routes.ts': `export default { routes: { '/who': 'team', '/code': (ctx) => ctx.view('part/routed') } }`,
  'views/whole.njk': `{% extends "part/frame.njk" %}{% import "part/macros.njk" as m %}{% from 'part/more.njk' import x %}
    {% block main %}{%- include "./part/row.njk" -%} {{ view('part/nested') }}
    {% include "part/one.njk" if query.a == "help" else "part/other.njk" %}{% endblock %}`,
  'views/part/frame.njk': '{% block main %}{% endblock %}',
  'views/part/more.njk': '{% set x = 1 %}',
  'views/shelled.njk': '{% include "_shell/outer.njk" %}',
  'views/_shell/outer.njk': '{% include "part/inner.njk" %}',
  ...selfNamed(
    'team.njk',
    ...['macros', 'row', 'nested', 'one', 'other', 'inner', 'routed'].map((name) => `part/${name}.njk`),
  ),
  'views/mentions.njk': `{# {% include "about.njk" %} #}{% raw %}{% include "help.html" %}{% endraw %}
    Fees include (see <a href="/help">here</a>) tax. {% include "themes/" + query.theme + "/index.njk" ignore missing %}`,
}

testRules(t, files, {
  'an action and its twins own the template of their name': {
    '/books/new-in': '200 books/new-in.njk',
    'POST /books/new-in': '200 books/new-in.njk',
  },
  'it may be spelt with capitals or underscores, and is then no page under that spelling': {
    '/books/most-read': '200 Books/mostRead.html',
    '/books/on-loan': '200 books/on_loan.njk',
    '/books/on_loan': 404,
  },
  'a bare verb owns the template named after the verb, which has no GET twin': {
    '/books/1': '200 books/get.njk',
    'POST /books': '200 books/post.njk',
    '/books': 405,
    ...noPages('books/get', 'books/post'),
  },
  "a lone POST action's template answers GET, with the same parameters": {
    '/books/reserve/2': '200 books/reserve.njk',
    'POST /books/reserve/2': '200 reserved 2',
    ...noPages('books/reserve', 'books/reserve/two'),
  },
  'it still does when the action names it to show the form again': { '/books/review': '200 books/review.njk' },
  'a lone template answers GET': {
    '/': '200 index.njk',
    '/help': '200 help.html',
    '/guide': '200 guide/index.njk',
    '/guide/index': '200 guide/index.njk',
    'POST /help': 405,
    ...noPages('help.html', 'notes', 'notes.md'),
  },
  'the earlier extension wins': { '/about': '200 about.njk', '/about.html': 404 },
  'brackets are parameters': {
    '/guide/fines': '200 topic fines',
    '/shelf/b/1990-2000': '200 b 1990 2000',
    '/archive': '200 archive ""',
    '/archive/a/b': '200 archive "a/b"',
  },
  'capitals become kebab, and dots and underscores stay': {
    '/visit-us/opening-hours': '200 VisitUs/OpeningHours.njk',
    '/terms_v1.2': '200 terms_v1.2.njk',
    '/VisitUs/OpeningHours': 404,
  },
  'the guards of a class cover the pages beside its templates': {
    '/club/rules': '200 members only',
    '/club/old/minutes': '200 members only',
    '/club/rules?member=1': '200 club/rules.njk',
    '/clubhouse': '200 clubhouse.njk',
  },
  'the reserved folders hold no pages, at any depth': {
    ...noPages('layouts/a', 'partials/a', 'errors/a', 'emails/deep/a', 'guide/partials/a'),
    '/layouts': '200 layouts.njk',
  },
  'nor is a name with an underscored part a page': noPages('_a', '_drafts/a', 'guide/deep/_a'),
  'nor the name of a method that is no action': noPages(
    ...['stock', 'totals', 'draft', 'import', 'ledger', 'audit'].map((name) => `books/${name}`),
  ),
  'nor what a route names': { '/who': '200 team.njk', ...noPages('team', 'part/routed') },
  'nor what a controller names': {
    '/books/thanks': '200 said/thanks.njk',
    '/books/pick': '200 said/no.njk',
    ...noPages('said/thanks', 'said/yes', 'said/no'),
  },
  'nor what a template names': {
    '/whole': /^200 part\/row.njkpart\/nested.njk\s+part\/other.njk$/,
    '/shelled': '200 part/inner.njk',
    ...noPages(...['frame', 'macros', 'more', 'row', 'nested', 'one', 'other', 'inner'].map((name) => `part/${name}`)),
  },
  'comments, raw blocks, prose, comparisons, pieces of names and an action called view hide nothing': {
    '/mentions': 200,
    '/books/view': '200 help',
    '/': 200,
    '/about': 200,
    '/help': 200,
  },
})
