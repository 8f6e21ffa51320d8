import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { controller, warnsAsMarked } from './marks.js'

t.test('filters, tests, blocks and imports', async (t) => {
  const output = await warnsAsMarked(t, {
    'wayfold.config.js': `import nunjucks from 'nunjucks'
      export default { nunjucks(env) {
        env.addFilter('kroner', String)
        env.addTest('cheap', Boolean)
        env.loaders.push(new nunjucks.FileSystemLoader('library'))
      } }`,
    'library/kit/base.njk': '{{ 1 | theirs }}{% block body %}{% endblock %}',
    'library/kit/macros.njk': '{% macro button(params) %}{{ params.text }}{% endmacro %}',
    'views/layouts/base.njk': '{% block outer %}{% block content %}{% endblock %}{% endblock %}',
    'views/layouts/middle.njk':
      '{% extends "./base.njk" %}{% block content %}{% block left %}{% endblock %}{% endblock %}',
    'views/_forms.njk': `{% macro input(params) %}{% include "_input.njk" %}{% endmacro %}
      {% macro _own() %}{% endmacro %}{% set width = 3 %}
      {% macro unused() %}{{ route.nmae }}{% endmacro %} !! unknown-field "name"`,
    'views/_input.njk': '{{ params.anything }}',
    'views/filters.njk': `{{ 1 | kroner | upper }} {{ 1 is cheap }} {{ 1 is none }} {{ 4 is divisibleby(2) }}
      {{ 1 | kronor }} !! unknown-filter Did you mean "kroner"?
      {{ 1 is chaep }} !! unknown-filter There is no test "chaep"
      {% filter uper %}a{% endfilter %} !! unknown-filter
      {% set text %}{{ 1 | money }}{% endset %} !! unknown-filter in the config
      {# {{ 1 | absent }} #}{% raw %}{{ 1 | absent }}{% endraw %}
      {# wayfold-ignore unknown-filter #}
      {{ 1 | absent }}`,
    'views/blocks.njk': `{% extends "layouts/middle.njk" %}
      {% block left %}{% block mine %}{% endblock %}{% endblock %}{% block outer %}{{ super() }}{% endblock %}
      {% block contents %}{% endblock %} !! unknown-block Did you mean "content"?
      {% block toast %}{% endblock %}`,
    'views/kit.njk': `{% extends "kit/base.njk" %}
      {% from "kit/macros.njk" import buton %} !! unknown-import "button"
      {% block bdy %}{% endblock %} !! unknown-block`,
    'views/computed.njk': '{% extends query.layout %}{% block any %}{% endblock %}',
    'views/sometimes.njk': '{% if query.a %}{% extends "layouts/base.njk" %}{% endif %}{% block any %}{% endblock %}',
    'views/imports.njk': `{% import "_forms.njk" as forms %}{% from "_forms.njk" import input as field, width %}
      {{ forms.input({}) }} {{ forms.width }} {{ field() }} {{ view('blocks#toast') }}
      {{ forms.inptu() }} !! unknown-import Did you mean "input"?
      {% from "_forms.njk" import select %} !! unknown-import Choose from: input, unused, width.`,
  })
  contains(t, output, '\nTemplate fields were not checked: the app has no tsconfig.json.\n')
})

t.test('route names, and the members of params, route and loop', (t) =>
  warnsAsMarked(t, {
    'routes.js': `export default { blocks: [{ prefix: '/:city', routes: { '/map': { name: 'map', use: () => 'map' } } }] }`,
    'middleware/language.js': `export default (ctx) => { ctx.params.language = 'nb' }`,
    'controllers/JarsController.ts': controller('show(id: number, copy = false) {}'),
    'controllers/BusesController.ts': controller('index() { return { route: { number: 5 }, params: { q: 1 } } }'),
    'views/buses/index.njk': '{{ route.number }} {{ params.q }}',
    'views/jars/show.njk': `{{ params.id }} {{ params.copy }} {{ params.language }} {{ route.meta.any }} {{ query.any }}
      {{ params.slug }} !! unknown-field params has no "slug"
      {% if params.tab %}{{ params.tab }}{% endif %} {{ params[query.key] }}
      {{ route.nmae }} !! unknown-field Did you mean "name"?
      {% for a in [1] %}{{ loop.index0 }}{% include "partials/row.njk" %}{% endfor %}`,
    'views/partials/row.njk': `{{ loop.last }}
      {% if loop.odd %}{% endif %} !! unknown-field loop has no "odd"`,
    'views/shelf/[row]/list.njk': `{% for route in [1] %}{{ route.any }}{% endfor %}{{ params.row }}
      {{ route.path }} !! unknown-field`,
    'views/shadowed.njk': `{% set params = { a: 1 } %}{{ params.b }}{% macro m(url) %}{{ url('absent') }}{% endmacro %}`,
    'views/index.njk': `{{ url('jars.show', { id: 1 }) }} {{ url('jars.show', id=1) }} {{ url('jars.show', query) }}
      {{ url('map') }} {{ url('shelf.row.list') }} {{ url('jars.' + query.a) }}
      {{ url('jars.shwo', { id: 1 }) }} !! unknown-route-name Did you mean "jars.show"?
      {{ url('index' if query.a else 'absent') }} !! unknown-route-name
      {{ url('jars.show') }} !! missing-url-parameter needs the parameter "id"
      {{ url('jars.show', { ID: 1 }) }} !! missing-url-parameter Write "id" for "ID"
      {{ isRoute('jars.*') }} {{ isRoute('[map|other]') }}
      {{ isRoute('jar.*') }} !! unknown-route-name Did you mean "jars.*"?
      {{ isRoute('jars*') }} !! unknown-route-name is not a name pattern`,
  }),
)

t.test("names of views, in each block's own folders", (t) =>
  warnsAsMarked(t, {
    'routes.js': `export default { blocks: [{ prefix: '/shop', dir: 'shop' }] }`,
    'shop/views/layouts/site.njk': '{% block basket %}{% endblock %}',
    'shop/views/partials/offer.njk': '',
    'shop/views/index.njk': `{% extends "layouts/site.njk" %}{% block basket %}{{ view('partials/card') }}{% endblock %}
      {% block main %}{% endblock %} !! unknown-block`,
    'shop/controllers/TillController.ts': controller(`index(ctx: Context) { return ctx.view('partials/offer') }`),
    'views/layouts/site.njk': `{% block main %}{% endblock %}{{ view('partials/offer') }}`,
    'views/partials/card.njk':
      '{% extends "layouts/site.njk" %}{% block main %}{% block rows %}{% endblock %}{% endblock %}',
    'views/index.njk': `{{ view('partials/card#rows') }} {{ view('partials/' + query.a) }}
      {{ view('partials/crad') }} !! missing-file Did you mean "partials/card"?
      {{ view('partials/card#row') }} !! unknown-block Did you mean "rows"?`,
    'controllers/KilnController.ts': controller(`
      a(ctx: Context) { return ctx.view('partials/offer') } !! missing-file
      b(c: Context) { return c.view(c.query.a ? 'partials/card' : \`absent\`) } !! missing-file "absent"
      c(ctx: Context) { return ctx.view('partials/card#absent') } !! unknown-block
      d(ctx: Context) { return [database.view('by-name'), ctx.view(\`partials/\${ctx.query.a}\`)] }
      // ctx.view('absent')
      // wayfold-ignore
      e(ctx: Context) { return ctx.view('absent') }`),
    'jobs/mail.js': `const server = await createApp()
      await server.render('emails/absent') !! missing-file
      markdown.render('text')`,
  }),
)

t.test('forms and links', (t) =>
  warnsAsMarked(t, {
    'wayfold.config.js': `export default { setup(app) { app.get('/abouts', () => '') } }`,
    'controllers/NotesController.ts': controller(`index() {}
      post() {}
      show(id: number) {}
      postAdd() {}
      deleteDrop(id: number) {}`),
    'public/styles/site.css': '',
    'public/photo1.png': '',
    'views/about.njk': '',
    'views/feed.xml.njk': '<link href="/abuot"/>',
    'views/forms.njk': `<form method="POST" action="{{ url('notes.add') }}"></form>
      <form method=post action="{{ url('notes.index') }}"></form>
      <form method="post" action="{{ url('notes.drop', { id: 1, _method: 'DELETE' }) }}"></form>
      <form method="post" action="{{ url('notes.drop', { id: 1 }, { query: { _method: 'delete' } }) }}"></form>
      <form method="post" action="{{ url('notes.drop', id=1) }}?_method=DELETE"></form>
      <form method="{{ query.m }}" action="{{ url('about') }}"></form>
      <form {% if query.a %}method="post"{% endif %} action="{{ url('notes.add') }}"></form>
      <form hx-delete="/" action="{{ url('notes.drop', id=1) }}"></form>
      <form action="{{ url('notes.add') }}"><button formmethod="post"></button></form>
      <!-- <form action="{{ url('notes.add') }}"> -->
      <form action="{{ url('notes.add') }}"></form> !! wrong-form-method Write method="post".
      {% if query.a -%}

      <form method="post"
        action="{{ url('notes.show', id=1) }}"></form> !! wrong-form-method sends POST, but the route "notes.show" answers only GET
      {% endif %}
      <form method="post" action="{{ url('notes.drop', id=1) }}"> !! wrong-form-method _method: 'DELETE'
        <input type="hidden" name="_method" value="DELETE"></form>
      <form method="post" action="{{ url('notes.add') }}?_method=PUT"></form> !! wrong-form-method sends PUT`,
    'views/links.njk': `<a href="/about/?a=1#b"> <a href="/notes/show/3"> <a href="/elsewhere"> <a href="/abouts">
      <a href="//abuot"> <a href="abuot"> <a href="/abuot{{ query.a }}"> <a data-href="/abuot">
      <script src="/styles/site.js">'<a href="/abuot">'</script> <img src="/photo2.png">
      <a href="/abuot?a={{ query.a }}"> !! broken-link Did you mean "/about"?
      <a href='/notes/shwo/3'> !! broken-link "/notes/show/3"
      {% macro head() %}<link href="/styles/stie.css">{% endmacro %} !! broken-link "/styles/site.css"
      <img src="/Photo1.png"> !! broken-link`,
  }),
)

t.test('a broken controller gets no correct template blamed', async (t) => {
  const app = new TestApp(t, {
    'tsconfig.json': '{}',
    'controllers/JarsController.ts': 'export default class {',
    'views/jars/show.njk': `{{ url('jars.show') }} {{ params.id }} {{ jar }}`,
  })
  const { output } = await app.run(['check'])
  contains(t, output, /fields were not checked: the problems above come first\.\n.*: 1 problem, 0 warnings/)
})

t.test("a macro's keywords, and the names that it keeps to itself", async (t) => {
  await warnsAsMarked(t, {
    'views/_forms.njk': `{% macro field(name, value='', called=1) %}{% set shown = value %}{{ shown }}{% endmacro %}`,
    'views/form.njk': `{% from "_forms.njk" import field %}{% set classes = 1 %}
      {{ field(name='a', value=1, classed=2) }} {% call field('a') %}{% endcall %} {{ range(vaule=1) }}
      {{ field('a', vaule=1) }} !! unknown-field Did you mean "value"?
      {% from "_forms.njk" import shown %} !! unknown-import`,
  })
})
