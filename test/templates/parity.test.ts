import assert from 'node:assert/strict'
import fc from 'fast-check'
import nunjucks from 'nunjucks'
import t from 'tap'
import { data, options, templates } from './generate.js'
import { addTag, render, renderStock } from './renderers.js'

// For a longer search: TEMPLATE_RUNS=20000 TEMPLATE_SEED=7 npx tap test/templates/parity.test.ts
const numRuns = Number(process.env.TEMPLATE_RUNS ?? 500)
const seed = Number(process.env.TEMPLATE_SEED ?? 20_260_114)

// An error after a real wait escapes stock Nunjucks as an uncaught exception, so its callbacks come at once.
const atOnce = (call, ...args) => void call(...args)

function configureWith(
  opts,
  { defer = atOnce, same = (value) => value, echo = (...args) => JSON.stringify(args).slice(0, 80) } = {},
) {
  return (env) => {
    Object.assign(env.opts, opts)
    env.addGlobal('brand', 'A&B')
    env.addGlobal('echo', echo)
    // A loop over a text that grows in each turn would not end.
    env.addFilter('few', (value) => value?.slice?.(0, 3) ?? value)
    env.addFilter('same', same)
    env.addFilter('peek', function (value, name) {
      return `${value}${this.lookup(name)}${this.ctx.b}`
    })
    env.addFilter('later', (value, done) => defer(done, null, value), true)
    addTag(env, 'twice', (context, { v }, body) => `${body()}${v}${context.lookup('b')}${body()}`)
    addTag(env, 'bare', (context, value, { k }, body) => `<${value}${k}>${body()}`, { autoescape: false })
    addTag(env, 'deferred', (context, value, body, done) => defer(body, done), { async: true })
  }
}

async function outcome(renderWith, files, values, configure) {
  try {
    return { text: await renderWith(files, { data: structuredClone(values), configure }) }
  } catch (error) {
    return { error }
  }
}

t.test('whatever stock Nunjucks renders comes out byte for byte the same', async (t) => {
  let rendered = 0
  const property = fc.asyncProperty(templates, data, options, async (files, values, opts) => {
    const wanted = await outcome(renderStock, files, values, configureWith(opts))
    if (wanted.error) return
    rendered++
    assert.deepEqual(await outcome(render, files, values, configureWith(opts, { defer: setImmediate })), wanted)
  })
  await fc.assert(property, { seed, numRuns })
  t.ok(rendered > numRuns * 0.8, `stock rendered ${rendered} of ${numRuns}`)
})

t.test('the text is the same when a filter and a global give promises, wherever they are used', async (t) => {
  let waited = 0
  const promising = {
    same: async (value) => (waited++, value),
    echo: async (...args) => JSON.stringify(args).slice(0, 80),
  }
  // These tags call body() with no callback, which cannot wait.
  const withoutSyncTags = (source) => source.replace(/\{% (end)?(twice|bare).*?%\}/g, '')
  const property = fc.asyncProperty(templates, data, options, async (generated, values, opts) => {
    const files = Object.fromEntries(Object.entries(generated).map(([name, source]) => [name, withoutSyncTags(source)]))
    // The turns of asyncAll overlap, and a callback filter is handed a promise as it is.
    if (/asyncAll|later/.test(files.page)) return
    const wanted = await outcome(renderStock, files, values, configureWith(opts))
    if (!wanted.error) assert.deepEqual(await outcome(render, files, values, configureWith(opts, promising)), wanted)
  })
  await fc.assert(property, { seed: seed + 1, numRuns: numRuns / 2 })
  t.ok(waited > numRuns / 20, `the filter was awaited ${waited} times`)
})

t.test('and when the files that the page names are precompiled', async (t) => {
  let loaded = 0
  const precompiled = (files, opts) => (env) => {
    configureWith(opts)(env)
    const getSource = (path) => {
      if (!Object.hasOwn(files, path)) return null
      loaded++
      const code = nunjucks.compiler.compile(files[path], env.asyncFilters, env.extensionsList, path, env.opts)
      return { path, src: { type: 'code', obj: new Function(code)() } }
    }
    env.loaders.push({ getSource })
  }
  const property = fc.asyncProperty(templates, data, options, async (files, values, opts) => {
    const wanted = await outcome(renderStock, files, values, configureWith(opts))
    if (!wanted.error)
      assert.deepEqual(await outcome(render, { page: files.page }, values, precompiled(files, opts)), wanted)
  })
  await fc.assert(property, { seed: seed + 2, numRuns: numRuns / 2 })
  t.ok(loaded > numRuns / 10, `${loaded} were loaded`)
})

t.test('so do the oddities that random templates seldom reach', async (t) => {
  const inner = '{% for b in row %}{{ b }}{% else %}none{{ b }}{% endfor %}'
  const wrap = '{% macro wrap(own="macro") %}{{ caller() }}{% endmacro %}'
  const call =
    '{% for a in [1] %}{% call wrap() %}{{ own }}{{ a }}{{ loop.index }}{% set a = 2 %}{% endcall %}{{ a }}{% endfor %}'
  for (const page of [
    `{% for row in [[1], none] %}${inner}{% endfor %}`,
    `{% for row in [[1], none] %}{% include "part" %}${inner}{% endfor %}`,
    `{% for row in [[1], none] %}{% filter trim %}${inner}{% endfilter %}{% endfor %}`,
    wrap + call,
    `{% from "kit" import wrap %}${call}`,
    '{% for a, b in [[1, 2]] %}{% include "part" %}{% endfor %}{% for a, b in { c: 3 } %}{% include "part" %}{% endfor %}',
    '{{ not 1 == 2 }} {{ 1 ~ 2 + 3 }} {{ 2 * 7 // 2 }} {{ 7 // 4 % 3 }} {{ 3 > 2 > 1 }} {{ -2 ** 2 }}',
    '{% macro m(a, b=2) %}{{ a }}{{ b }}{% endmacro %}{{ m(1, missing) }} {{ m(1, 3, b=4) }} {{ m(5, a=6) }}',
  ]) {
    const files = { page, part: '({{ a }})', kit: wrap }
    t.equal(render(files), await renderStock(files), page)
  }
})
