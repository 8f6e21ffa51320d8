import { EventEmitter } from 'node:events'
import { createRequire } from 'node:module'
import path from 'node:path'
import nunjucks from 'nunjucks'
import t from 'tap'
import { hasFields } from '../support/assert.js'
import { failure, render, renderStock } from './renderers.js'

async function sameAsStock(t, files, options, wanted) {
  t.equal(await renderStock(files, options), wanted, 'stock')
  t.equal(await render(files, options), wanted, files.page)
}

/** Stock Nunjucks needs `cache` on a loader that is added later. */
const addLoader = (loader) => (env) => env.loaders.push(Object.assign(loader, { cache: {} }))

t.test('added loaders', async (t) => {
  const folder = t.testdir({
    ui: { 'macro.njk': '{% macro m() %}{% include "./body.njk" %}{% endmacro %}', 'body.njk': 'lib' },
  })
  const page = '{% from "ui/macro.njk" import m %}{{ m() }}'
  await sameAsStock(t, { page }, { configure: addLoader(new nunjucks.FileSystemLoader(folder)) }, 'lib')

  const files = { page: '{% include "part" %}', part: 'views' }
  const fixed = () => ({ cache: {}, getSource: (name) => (name === 'part' ? { src: 'added', path: 'added' } : null) })
  await sameAsStock(t, files, { configure: addLoader(fixed()) }, 'views')
  await sameAsStock(t, files, { configure: (env) => env.loaders.unshift(fixed()) }, 'added')

  const slow = { async: true, getSource: (name, done) => setImmediate(done, null, { src: `<${name}>`, path: name }) }
  t.equal(await render({ page: '{% if 1 %}{% include "db" %}{% endif %}' }, { configure: addLoader(slow) }), '<db>')
})

t.test("a loader's template is kept until it says otherwise", async (t) => {
  const page = '{% for step in [0, 1, 2] %}{% include "count" %}{{ update() if step == 1 }}{% endfor %}'
  const counted = (noCache) => {
    let count = 0
    const loader = Object.assign(new EventEmitter(), { getSource: (path) => ({ src: `${++count}`, path, noCache }) })
    return render({ page }, { configure: addLoader(loader), data: { update: () => void loader.emit('update') } })
  }
  t.equal(counted(false), '112')
  t.equal(counted(true), '123')
})

t.test('env.opts, preprocess and `this`', async (t) => {
  const tags = (env) => (env.opts.tags = { variableStart: '<$', variableEnd: '$>' })
  await sameAsStock(t, { page: '{{ a }}<$ 1 + 1 $>' }, { configure: tags }, '{{ a }}2')
  const configure = (env) => {
    env.addExtension('at', { preprocess: (source) => source.replace(/@(\w+)/g, '{{ $1 }}') })
    env.addGlobal('remember', function (name, value) {
      this.setVariable(name, value)
      return Object.keys(this.getVariables()).join() + Object.keys(this.blocks)
    })
  }
  const page = '{{ remember("b", 2) }} @a @b{% block c %}{% endblock %}'
  await sameAsStock(t, { page }, { configure, data: { a: 1 } }, 'a,bc 1 2')
})

t.test('templates as objects, from getTemplate and nunjucks.compile', async (t) => {
  const configure = (env) => {
    env.addGlobal('get', (name) => env.getTemplate(name))
    env.addGlobal('compile', (source) => nunjucks.compile(source, env))
  }
  const files = {
    page: `{% include get("part") %} {{ get("part").render({ a: 2 }) }} {% include compile("{{ a }}") %}
{{ compile('{% extends "base" %}{% block b %}{% for a in [3] %}{% include "part" %}{% endfor %}{% endblock %}').render() }}`,
    part: '{% set b = a %}{{ b }}',
    base: '({% block b %}{% endblock %})',
  }
  await sameAsStock(t, files, { configure, data: { a: 1 } }, '1 2 1\n(3)')
  const page = `{{ compile('{% include "absent" %}').render() }}`
  hasFields(t, await failure({ page }, { configure }), { file: 'page', message: /no template "absent"/ })
})

t.test('a safe string from another copy of Nunjucks is safe, and a look-alike is not', async (t) => {
  const require = createRequire(import.meta.url)
  const other = require(path.join(path.dirname(require.resolve('nunjucks')), 'browser/nunjucks.js'))
  t.not(other.runtime.SafeString, nunjucks.runtime.SafeString)
  const page = '{{ v }}{{ v | trim }}{{ v | indent }}{{ v | escape }}{{ v | safe }}{{ v is escaped }}'
  const data = { v: new other.runtime.SafeString('<b>') }
  t.equal(render({ page }, { data }), new other.Environment([]).renderString(page, data))
  const fakes = [{ val: '<', length: 1 }, new String('<')]
  t.equal(render({ page: '{{ fakes[0] }}{{ fakes[1] }}' }, { data: { fakes } }), '[object Object]&lt;')
})

t.test('Jinja compatibility', async (t) => {
  t.teardown(nunjucks.installJinjaCompat())
  const page = '{% for k, v in map.items() %}{{ k }}{{ v }}{% endfor %} {{ list[1:] }} {{ list[0] }} {{ True }}'
  await sameAsStock(t, { page }, { data: { map: { a: 1 }, list: [1, 2, 3] } }, 'a1 2,3 1 true')
})

t.test('dump | safe cannot end a script', async (t) => {
  const data = { v: { text: '</script><!-- & \u2028 "\\' } }
  for (const page of [
    '{{ v | dump | safe }}',
    '{{ v | dump(2) | indent(2) | safe }}',
    '{% set json = v | dump %}{% include "part" %}',
    '{% filter safe %}{{ v | dump | safe }}{% endfilter %}',
  ]) {
    const text = render({ page, part: '{{ json | safe }}' }, { data })
    t.notMatch(text, /[<>&\u2028]/, page)
    t.strictSame(JSON.parse(text), data.v)
  }
  const page = '{{ v | dump }} {{ v | dump(2) | nl2br | urlencode }} {{ v.text | safe }} {{ missing | dump | safe }}'
  t.equal(render({ page }, { data }), await renderStock({ page }, { data }), 'other uses are as they were')
  t.equal(render({ page: '{{ "<" | dump | safe }}' }, { kind: 'txt' }), '"<"')
})

t.test("the request's names come last", async (t) => {
  const files = {
    kit: `{% macro plain() %}{{ params.id }}{{ title }}{% endmacro %}
      {% macro own(params) %}{{ params.id }}{% include "part" %}{% endmacro %}
      {% macro keyword(params=nothing) %}{{ params.id }}{% include "part" %}{% endmacro %}
      {% macro sets() %}{% set params = nothing %}{{ params.id }}{% include "part" %}{% endmacro %}`,
    part: '{{ params.id }}',
  }
  const text = (page, options) =>
    render({ ...files, page: `{% import "kit" as kit %}${page}` }, { locals: { params: { id: 'R' } }, ...options })
  t.equal(text('{{ kit.plain() }}', { data: { title: 'T' } }), 'R', "a macro has them, but not the page's data")
  t.equal(text('{% import "kit" as kit with context %}{{ kit.plain() }}', { data: { title: 'T' } }), 'RT')
  t.equal(text('{{ kit.own({ id: 1 }) }}|{{ kit.own() }}|{{ kit.keyword() }}|{{ kit.sets() }}'), '11|||')
  t.equal(text('{% set params = { id: 2 } %}{% include "part" %}{{ kit.plain() }}'), '2R')
  t.equal(text('{{ params.id }}{{ kit.plain() }}', { data: { params: { id: 'D' } } }), 'DR')
  t.equal(text('{{ params.id }}{{ kit.plain() }}', { configure: (env) => env.addGlobal('params', { id: 'G' }) }), 'GG')

  const configure = (env) =>
    env.addFilter('inline', function (source) {
      return this.ctx.params.id + this.lookup('params').id + env.renderString(source, this.ctx)
    })
  t.equal(text(`{{ '{% import "kit" as k %}{{ k.plain() }}' | inline }}`, { configure }), 'RRR', 'a filter has them')
})

t.test('text in a template is never code', async (t) => {
  const page =
    '{% macro out(frame, at, t) %}{{ frame }}{{ at }}{{ t }}{% endmacro %}{% set a;b = 4 %}{{ out(1, 2, 3) }}{{ a;b }}'
  t.equal(render({ page }), '1234')
  hasFields(t, await failure({ page: '{{ 1 | a"b\\ }}' }), { message: /There is no filter/ })
})
