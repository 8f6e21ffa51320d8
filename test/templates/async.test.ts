import t from 'tap'
import { contains, hasFields } from '../support/assert.js'
import { addTag, failure, render } from './renderers.js'

const tick = () => new Promise(setImmediate)

function configure(env) {
  env.addFilter('promised', async (value) => (await tick(), `${value}!`))
  env.addFilter('called', (value, done) => setImmediate(done, null, `${value}!`), true)
  env.addFilter('instant', (value, done) => done(null, `${value}!`), true)
  env.addFilter('reject', async () => (await tick(), Promise.reject(new Error('no'))))
  env.addFilter('fail', (value, done) => setImmediate(done, new Error('no')), true)
  env.addFilter('throwing', async () => Promise.reject(new Error('no')), true)
  env.addFilter('resolve', (promise, done) => promise.then((value) => done(null, `(${value})`), done), true)
  env.addFilter('pass', (value, done) => setImmediate(done, null, value), true)
  env.addFilter('apply', (macro) => macro())
  env.addFilter('inline', function (source) {
    return this.env.renderString(source, this.ctx)
  })
  env.addFilter('partial', (name) => env.render(name))
  env.addFilter('partialLater', (name, done) => env.render(name, {}, done), true)
  env.addFilter('inlineLater', (source, done) => env.renderString(source, {}, done), true)
  env.addTest('big', async (value) => value > 9)
  env.addGlobal('load', async (value) => value)
  env.addGlobal('ready', Promise.resolve({ name: 'ready' }))
  addTag(env, 'sync', (context, body) => body())
  addTag(env, 'hasty', (context, body) => body(() => {}))
  addTag(env, 'waits', (context, n, body, done) => body(done), { async: true })
  addTag(env, 'timer', (context, body, done) => setImmediate(() => done(null, body())), { async: true })
  addTag(env, 'promises', async (context, body) => `${body()}?`)
}

/** Each prints the value of the expression X once. */
const PLACES = {
  output: '{{ X }}',
  set: '{% set v = X %}{{ v }}',
  capture: '{% set v %}{{ X }}{% endset %}{{ v }}',
  'filter tag': '{% filter trim %} {{ X }} {% endfilter %}',
  condition: '{% if false %}{% elif X == "a!" %}a!{% endif %}',
  switch: '{% switch X %}{% case "a!" %}{{ X }}{% endswitch %}',
  'loop source': '{% for v in [X] %}{{ v }}{% endfor %}',
  'loop else': '{% for v in [] %}{% else %}{{ X }}{% endfor %}',
  macro: '{% macro m() %}{{ X }}{% endmacro %}{{ m() }}',
  'default argument': '{% macro m(v=X) %}{{ v }}{% endmacro %}{{ m() | trim }}',
  caller: '{% macro m() %}{{ caller() }}{% endmacro %}{% call m() %}{{ X }}{% endcall %}',
  'imported macro': '{% import "kit" as kit %}{{ kit.m() }}',
  'imported variable': '{% from "kit" import v %}{{ v }}',
  'include under if and for': '{% for v in [1] %}{% if v %}{% include "part" %}{% endif %}{% endfor %}',
  super: '{% block outer %}{% include "child" %}{% endblock %}',
  asyncEach: '{% asyncEach v in [1] %}{{ X }}{% endeach %}',
  asyncAll: '{% asyncAll v in [1] %}{% include "part" %}{% endall %}',
  'async tag': '{% waits 1 %}{{ X }}{% endwaits %}',
}

function filesWith(page, expression) {
  const files = {
    page: `<${page}>`,
    part: '{{ X }}',
    kit: '{% macro m() %}{{ X }}{% endmacro %}{% set v = X %}',
    base: '{% block b %}{{ X }}{% endblock %}',
    child: '{% extends "base" %}{% block b %}{{ super() }}{% endblock %}',
  }
  return Object.fromEntries(Object.entries(files).map(([name, source]) => [name, source.replaceAll('X', expression)]))
}

const data = {
  shop: {
    name: 'a!',
    async title() {
      return this.name
    },
  },
}
const text = (page, files) => render({ page, ...files }, { data, configure })
const error = (page, files) => failure({ page, ...files }, { data, configure })

for (const [place, page] of Object.entries(PLACES)) {
  t.test(`waits in: ${place}`, async (t) => {
    for (const expression of ['"a" | promised', '"a" | called', 'load("a!")', 'shop.title()']) {
      t.equal(await render(filesWith(page, expression), { data, configure: withShop }), '<a!>', expression)
    }
    for (const expression of ['1 | reject', '1 | fail', '1 | throwing']) {
      t.equal((await failure(filesWith(page, expression), { configure })).cause.message, 'no', expression)
    }
  })
}

/** An imported file does not see the page's data. */
function withShop(env) {
  configure(env)
  env.addGlobal('shop', data.shop)
}

t.test('a page that waits for nothing makes no promise', async (t) => {
  t.equal(text('{% macro m() %}{{ "a" | instant }}{% endmacro %}{{ m() }}{% include "part" %}', { part: 'b' }), 'a!b')
})

t.test('tests, tags and globals may be promises too', async (t) => {
  t.equal(await text('{{ 10 is big }} {{ 1 is big }} {{ ready.name }}'), 'true false ready')
  t.equal(await text('{% promises %}a{% endpromises %}'), 'a?')
})

t.test('a branch that is not taken is not waited for', async (t) => {
  t.equal(text('{{ "a" if true else 1 | fail }}{{ "b" or 1 | reject }}'), 'ab')
})

t.test('other thenables are left alone', async (t) => {
  const query = { sql: 'select', then: () => t.fail('then() was called') }
  const page = '{{ db.query().sql }} {{ (db.query() | pass).sql }} {{ ([db.query()] | first).sql }}'
  t.equal(await render({ page }, { data: { db: { query: () => query } }, configure }), 'select select select')
})

t.test('a callback filter gets its input as it is', async (t) => {
  t.equal(await text('{{ load(1) | resolve }}{{ 2 | promised | resolve }}{{ (load(3) if 1) | resolve }}'), '(1)(2!)(3)')
  t.equal(await render({ page: '{{ p | resolve }}' }, { data: { p: Promise.resolve(4) }, configure }), '(4)')
  t.equal(await text('{{ load(5) | pass }}'), '5', 'and a promise that it gives is awaited')
  t.equal((await error('{{ 1 | throwing | pass }}')).message, 'no')
  t.equal((await error('{{ 1 | reject | pass }}')).message, 'no')
})

t.test('asyncAll waits for its turns at the same time, each with its own variables', async (t) => {
  const started = []
  const work = async (name) => (started.push(name), await tick(), started.length)
  const page = '{% asyncAll v in ["a", "b"] %}{% set w = v %}{{ work(v) }}{{ v }}{{ w }}{{ loop.index }} {% endall %}'
  t.equal(await render({ page }, { data: { work } }), '2aa1 2bb2 ')
  hasFields(t, await error('{% asyncAll v in [1, 2] %}{{ v | reject if v == 1 else gone() }}{% endall %}'), {
    column: 56,
  })
})

t.test('a caller that cannot wait makes a promise an error at its line', async (t) => {
  const part = '\n\n{{ 1 | reject }}'
  for (const [page, file, caller] of [
    [`{% sync %}${part}{% endsync %}`, 'page', "a custom tag's body()"],
    [`{% timer %}${part}{% endtimer %}`, 'page', "a custom tag's body()"],
    ['{% sync %}{% include "part" %}{% endsync %}', 'part', "a custom tag's body()"],
    ['{{ "part" | partial }}', 'part', 'env.render() with no callback'],
    [`{{ ${JSON.stringify(part)} | inline }}`, '', 'env.renderString() with no callback'],
    [`{% macro m() %}${part}{% endmacro %}{{ m | apply }}`, 'page', 'JavaScript that calls a macro'],
  ]) {
    const found = await error(page, { part })
    t.strictSame([found.file, found.line, found.column], [file, 3, 8], page)
    contains(t, found.message, `${caller} cannot wait`)
  }
  hasFields(t, await error('{% hasty %}{{ 1 | reject }}{% endhasty %}'), { message: /returned before its body/ })
  t.equal(text('{% sync %}{{ 1 | instant }}{% endsync %}'), '1!', 'a callback that comes at once is no promise')
})

t.test('with a callback, env.render and renderString wait', async (t) => {
  t.equal(await text('{{ "part" | partialLater }}{{ "{{ load(2) }}" | inlineLater }}', { part: '{{ load(1) }}' }), '12')
  hasFields(t, await error('{{ "part" | partialLater }}', { part: '{{ 1 | reject }}' }), {
    file: 'part',
    message: 'no',
  })
})
