import nunjucks from 'nunjucks'
import t from 'tap'
import { contains } from '../support/assert.js'
import { addTag, failure, render, renderStock } from './renderers.js'

t.test('select and reject wait for an async test', async (t) => {
  const page = '{{ [1, 2, 3] | select("over", 1) | join }} {{ [1, 2, 3] | reject("over", 1) | join }}'
  const withTest = (over) => ({ configure: (env) => env.addTest('over', over) })
  t.equal(
    await render(
      { page },
      withTest(async (value, limit) => value > limit),
    ),
    '23 1',
  )
  const error = await failure(
    { page },
    withTest((value) => Promise.reject(new Error(`No ${value}`))),
  )
  t.strictSame([error.message, error.column], ['No 1', 16])
})

t.test('select, reject and trim give what Nunjucks gives', async (t) => {
  const data = { text: '\ufeff\u00a0\n <a>  b\u2028\t' }
  for (const page of [
    '{{ [0, 1, "", "a"] | select | dump }} {{ [0, 1] | reject | dump }} {{ "abc" | select("equalto", "b") }}',
    '{{ [1, 2, 3] | reject("odd") }} {{ [3, 4] | select("divisibleby", 2) }} {{ 5 | select | length }}',
    '[{{ text | trim }}] [{{ text | safe | trim }}] [{{ " " | trim }}]',
  ]) {
    t.equal(render({ page }, { data }), await renderStock({ page }, { data }), page)
  }
  t.type((await failure({ page: '{{ missing | trim }}' })).cause, TypeError)
})

t.test('trim copes with a long run of spaces', async (t) => {
  // Nunjucks' own filter needs many minutes for this.
  const text = `a${' '.repeat(2_000_000)}b`
  t.equal(render({ page: '{{ text | trim | length }}' }, { data: { text: ` ${text} ` } }), String(text.length))
})

t.test("filters and tags can render the page's blocks", async (t) => {
  const { runtime } = nunjucks
  const configure = (env) => {
    const start = (context, block, done) => block(env, context, new runtime.Frame(), runtime, done)
    env.addFilter('later', async (value) => value)
    env.addFilter(
      'again',
      function (name, done) {
        start(this, this.getBlock(name), done)
      },
      true,
    )
    addTag(env, 'base', (context, name, _body, done) => start(context, context.blocks[name].at(-1), done), {
      async: true,
    })
  }
  const files = {
    layout: '{% block title %}Site{% endblock %}|{{ "title" | again }}|{% base "title" %}{% endbase %}',
    page: '{% extends "layout" %}{% block title %}{{ name }} {{ super() }}{% endblock %}',
  }
  const options = { data: { name: 'Ada' }, configure }
  t.equal(render(files, options), 'Ada Site|Ada Site|Site')
  t.equal(await renderStock(files, options), 'Ada Site|Ada Site|Site')
  const page = files.page.replace('name', 'name | later')
  t.equal(await render({ ...files, page }, options), 'Ada Site|Ada Site|Site')
  contains(t, (await failure({ page: '{{ "none" | again }}' }, options)).message, 'There is no block "none".')
})

t.test('a filter can add a block, and render the version that a block overrides', async (t) => {
  const { runtime } = nunjucks
  const configure = (env) => {
    env.addFilter('provide', function (text, name) {
      this.addBlock(name, (_env, _context, _frame, _runtime, done) => done(null, text))
    })
    env.addFilter('overridden', function (name) {
      let text
      this.getSuper(env, name, this.getBlock(name), new runtime.Frame(), runtime, (_error, found) => (text = found))
      return text
    })
  }
  const files = {
    layout: '{% block title %}Site{% endblock %}|{% block foot %}Foot{% endblock %}|{{ "foot" | overridden }}',
    page: '{% set added = "Added" | provide("foot") %}{% extends "layout" %}',
  }
  t.equal(await renderStock(files, { configure }), 'Site|Added|Foot')
  t.equal(render(files, { configure }), 'Site|Added|Foot')
})
