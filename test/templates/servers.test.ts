import t from 'tap'
import { checkOutput, inBothModes, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'

const config = configWith(
  `{
    nunjucks(env) {
      env.loaders.push(new nunjucks.FileSystemLoader('library'))
      env.addFilter('slow', (value, done) => setImmediate(done, null, value), true)
      env.addFilter('gone', (value, done) => setImmediate(done, new HttpError(410)), true)
      env.addFilter('deny', async () => { throw new HttpError(403) })
      env.addFilter('inline', (source) => env.renderString(source))
      env.addFilter('money', function formatMoney(amount) { return amount.toFixed(2) })
    },
  }`,
  `import { HttpError } from 'wayfold'; import nunjucks from 'nunjucks'`,
)

const files = {
  'wayfold.config.ts': config,
  'routes.ts': routesWith(`{ middleware: [{ before(ctx) { ctx.state.who = 'kim' } }] }`),
  'controllers/TeasController.ts': classWith(`
    index(ctx) { return ctx.query.block ? ctx.view('teas/index#' + ctx.query.block, { teas: ['<a>'] }) : { teas: ['b'] } }
    count(ctx) { return ctx.view('counter#count') }`),
  'library/ui/macro.njk': '{% macro box(params) %}{% include "./body.njk" %}{% endmacro %}',
  'library/ui/body.njk': '[{{ params.html | safe }}]',
  'views/_site.njk': '<main>{% block main %}{% endblock %}</main>',
  'views/_kit.njk': `{% macro all() %}{{ url('help') | slow }} {{ isRoute('help') }} {{ view('_badge') }} {{ params.html }} {{ query.q }} {{ state.who }} {{ route is mapping }}{% endmacro %}`,
  'views/_badge.njk': '{% include "./_parts/badge.svg" %}',
  'views/_parts/badge.svg': '<svg/>',
  'views/_price.njk': '\n\n  {{ price | money }}',
  'views/help.njk': 'help',
  'views/counter.njk': 'outside {% block count %}7{% endblock %}',
  'views/teas/index.njk': `{% extends "_site.njk" %}{% block main %}<ul>{% block rows %}{{ teas }}{{ mark }}{% endblock %}</ul>{% endblock %}`,
  'views/teas/index.view.ts': classWith(`data() { return { mark: '!' } }`),
  'views/embed.njk': `{{ view('teas/index#rows', teas='c') }}`,
  'views/macro/[html].njk':
    '{% import "_kit.njk" as kit %}{% from "ui/macro.njk" import box %}{{ kit.all() }} {{ box() }}',
  'views/late.njk': '{{ 1 | slow }}{% include "_" + query.name %}',
  'views/_gone.njk': '{{ 1 | gone }}',
  'views/_denied.njk': '{% macro m() %}{{ 1 | deny }}{% endmacro %}{{ m() }}',
  'views/_string.njk': `\n{{ '{{ 1 | slow }}' | inline }}`,
  'views/nested.njk': '\n{{ view(query.name) }}',
}

inBothModes(t, 'templates', files, async (t, server) => {
  const brief = async (line) => (await server.send(line)).brief

  await t.test("macros have the request's names, and a library's own params is not the request's", async (t) => {
    t.equal(await brief('/macro/%3Cb%3E?q=1'), '200 /help false <svg/> &lt;b&gt; 1 kim true []')
  })

  await t.test("a failure after a wait is that request's error", async (t) => {
    await failsWith(t, server, '/late?name=absent', /There is no template .*_absent/)
    t.match(await brief('/late?name=gone'), /^410/)
    t.match(await brief('/late?name=denied'), /^403/)
    t.equal(await brief('/late?name=badge'), '200 1<svg/>')
  })

  await t.test('one block is rendered alone', async (t) => {
    t.equal(await brief('/teas'), '200 <main><ul>b!</ul></main>')
    t.equal(await brief('/teas?block=rows'), '200 &lt;a&gt;!')
    t.equal(await brief('/embed'), '200 c!')
    await failsWith(t, server, '/teas?block=rose', /There is no block .*rose/)
    t.equal(await brief('/teas/count'), '200 7')
    t.match(await brief('/counter'), /^404/, 'a template that is named with a block is no page')
  })

  await t.test('an error is shown with its place, its chain and its own stack', async (t) => {
    const { json } = await server.send('/late?name=price')
    if (server.mode === 'start') {
      const { err } = JSON.parse((await server.printed(/^.*toFixed.*$/m))[0])
      hasFields(t, err, { file: /_price\.njk$/, line: 3, column: 14, chain: [{ file: /late\.njk$/, via: 'include' }] })
      t.match(err.stack, /formatMoney .*wayfold\.config\.ts/)
      return t.notMatch(JSON.stringify(json), 'njk')
    }
    hasFields(t, json, { file: 'views/_price.njk', line: 3, column: 14 })
    t.match(json.stack[0], /^wayfold\.config\.ts:\d+ .*formatMoney/)
    t.strictSame(json.stack.slice(1), ['views/_price.njk:3:14', 'views/late.njk:1:18  include'])
    contains(t, (await server.send('/late?name=price', { headers: HTML })).text, 'views/late.njk:1:18  include')
    await server.printed(/in views\/_price\.njk:3:14\n +in views\/late\.njk:1:18 {2}include/)
    const inString = (await server.send('/late?name=string')).json
    hasFields(t, inString, { file: 'views/_string.njk', line: 2, column: 23 })
    t.ok(inString.stack.includes('(string):1:8'))
    hasFields(t, (await server.send('/nested?name=absent')).json, { file: 'views/nested.njk', line: 2, column: 4 })
    t.equal((await server.send('/nested?name=_price')).json.stack.at(-1), 'views/nested.njk:2:4  call')
  })
})

t.test('start reads no named template again', async (t) => {
  const server = await new TestApp(t, files).serve('start')
  server.app.remove('views/_parts')
  for (const name of ['_site', '_kit', '_badge', 'counter']) server.app.remove(`views/${name}.njk`)
  server.app.remove('library')
  t.equal((await server.send('/macro/a')).brief, '200 /help false <svg/> a  kim true []')
  t.equal((await server.send('/teas')).brief, '200 <main><ul>b!</ul></main>')
  t.equal((await server.send('/teas/count')).brief, '200 7')
})

t.test('check follows names, and only warns of what it finds that way', async (t) => {
  contains(t, await checkOutput(t, files, 0), '0 problems, 0 warnings')
  const broken = {
    'wayfold.config.ts': config,
    'routes.ts': routesWith(`{ routes: { '/a': '_routed.njk', '/b': (ctx) => ctx.view('_coded') } }`),
    'views/page.njk': `{% extends "_base" if a else "ui/base.njk" %}{{ view('_view#a') }}{% include "absent.njk" %}`,
    'views/_base.njk': '{% include "_deep/icon.svg" %}',
    ...Object.fromEntries(
      ['_deep/icon.svg', '_view.njk', '_routed.njk', '_coded.njk', '_unused.njk', '../library/ui/base.njk'].map(
        (name) => [`views/${name}`, '\n {% if a %}'],
      ),
    ),
  }
  const output = await checkOutput(t, broken, 0)
  t.strictSame(output.match(/^\S+ {2}warning: .*/gm), [
    ...['library/ui/base.njk', 'views/_coded.njk', 'views/_deep/icon.svg', 'views/_routed.njk', 'views/_view.njk'].map(
      (name) => `${name}:2  warning: broken-template`,
    ),
    'views/page.njk:1  warning: missing-file',
  ])
  contains(t, output, 'in views/_view.njk:2:5')
  const listed = { 'views/page.njk': '{% include "partials/a.njk" %}', 'views/partials/a.njk': '{% if a %}' }
  contains(t, await checkOutput(t, listed), '1 problem, 0 warnings')
})
