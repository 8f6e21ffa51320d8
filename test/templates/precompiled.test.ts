import nunjucks from 'nunjucks'
import t from 'tap'
import { contains } from '../support/assert.js'
import { addTag, failure, render, renderStock } from './renderers.js'

function addHelpers(env) {
  env.addFilter('later', async (value) => value)
  env.addFilter('atOnce', (value, done) => done(null, `[${value}]`), true)
  env.addFilter('slow', (value, done) => setImmediate(done, null, value), true)
  env.addGlobal('get', async (value) => value)
  env.addTest('late', async () => true)
  addTag(env, 'slowly', (_context, _body, done) => setImmediate(done, null, 'text'), { async: true })
  addTag(env, 'box', (_context, body) => `(${body()})`)
}

/** A `configure` that serves `library` precompiled. */
function precompiled(library) {
  return (env) => {
    addHelpers(env)
    const compile = (name) => nunjucks.compiler.compile(library[name], env.asyncFilters, env.extensionsList, name, {})
    const code = Object.fromEntries(Object.keys(library).map((name) => [name, new Function(compile(name))()]))
    env.loaders.push(new nunjucks.PrecompiledLoader(code))
  }
}

const LIBRARY = {
  kit: `{% set size = 3 %}{% macro field(name, kind="text") %}<{{ name }} {{ kind | upper }}>{{ caller() if caller }}{% endmacro %}
    {% macro button(params) %}{% include "label" %}{% endmacro %}{% macro link() %}{{ url("home") }}{% endmacro %}`,
  label: '{{ params.text }}',
  row: '{% set seen = 1 %}{{ item }}{{ loop.index }}{{ title | atOnce }}{% box %}{{ item is odd }}{% endbox %}',
  base: '{% set brand = "B" %}<{% block head %}H{% endblock %}|{% block main %}{{ title }}{% endblock %}>',
  middle: '{% extends "own" %}{% block main %}m{{ super() }}{% endblock %}',
  user: `{% from "ours" import em %}{% import "ours" as all with context %}{{ em(title) }}{{ all.em(1) }}
    {% for item in [1] %}{% include "part" %}{% endfor %}{% include "none" ignore missing %}`,
}
const VIEWS = {
  own: '[{% block main %}own{% endblock %}]',
  ours: '{% macro em(text) %}<em>{{ text }}{{ title }}</em>{% endmacro %}',
  part: '{{ item }}{{ loop.last }}',
}

t.test('precompiled templates render as their source does in Nunjucks', async (t) => {
  const data = { title: '<T>' }
  for (const page of [
    '{% import "kit" as kit %}{{ kit.size }}{{ kit.field("<a>", kind="b") }}{% call kit.field(1) %}{{ title }}{% endcall %}',
    '{% from "kit" import button %}{{ button({ text: "&" }) }}',
    '{% set seen = 0 %}{% for item in [1, 2] %}{% include "row" %}{% endfor %}{{ seen }}',
    '{% extends "base" %}{% block main %}{{ brand }}{{ super() }}{% endblock %}',
    '{% extends "middle" %}{% block main %}p{{ super() }}{% endblock %}',
    '{% include "user" %}',
  ]) {
    const expected = await renderStock({ ...LIBRARY, ...VIEWS, page }, { data, configure: addHelpers })
    t.equal(render({ ...VIEWS, page }, { data, configure: precompiled(LIBRARY) }), expected, page)
  }
})

t.test("they see the request's names last, and their blocks render alone", async (t) => {
  const options = { locals: { url: (name) => `/${name}`, params: { text: 'R' } }, configure: precompiled(LIBRARY) }
  t.equal(render({ page: '{% import "kit" as kit %}{{ kit.link() }}{{ kit.button() }}' }, options), '/home')
  const page = '{% extends "base" %}{% block main %}{{ brand }}{{ 1 | later }}{% endblock %}'
  t.equal(await render({ page }, { ...options, block: 'main' }), 'B1')
  t.equal(render({ page }, { ...options, block: 'head' }), 'H')
})

t.test('what one cannot wait for is an error, never a missing part', async (t) => {
  for (const part of [
    '{{ 1 | later }}',
    '{% macro m() %}{{ 1 | slow }}{% endmacro %}{{ m() }}',
    '{% if get(0) %}{% endif %}',
    '{{ 1 is late }}',
    '{% macro m() %}{% slowly %}{% endslowly %}{% endmacro %}{{ m() }}',
    '{% if true %}{% include "waits" %}{% endif %}',
  ]) {
    const files = { page: '{% include "part" %}', waits: '{{ 1 | later }}' }
    const error = await failure(files, { configure: precompiled({ part }) })
    contains(t, error.message, 'a precompiled template cannot wait', part)
    t.equal(error.chain.at(-1).file, 'page')
  }
})

t.test("a loader's other kinds of source", async (t) => {
  const giving = (src) => ({ configure: (env) => env.loaders.push({ getSource: (path) => ({ src, path }) }) })
  const files = { page: '{% include "part" %}' }
  t.equal(render(files, giving({ type: 'string', obj: '{{ 1 + 1 }}' })), '2')
  contains(
    t,
    (await failure(files, giving(7))).message,
    `must be text or a precompiled template, but for 'part' it is 7.`,
  )
})
