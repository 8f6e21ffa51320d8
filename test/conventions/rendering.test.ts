import t from 'tap'
import { failsWith } from '../support/failures.js'
import { classWith, configWith, routesWith } from '../support/sources.js'
import { selfNamed, testRules } from './expect.js'

const TEXT = `<a b="c">'&\\\n`
const SENT = `?text=${encodeURIComponent(TEXT)}`
const AS_HTML = '&lt;a b=&quot;c&quot;&gt;&#39;&amp;&#92;\n'

const files = {
  'wayfold.config.ts': configWith(`{
    templateExtensions: ['.html', '.njk', '.json'],
    engines: { '.loud': (file, data) => 'LOUD ' + data.query.text },
  }`),
  'routes.ts': routesWith(`{ blocks: [{ prefix: '/kids', views: 'kids' }] }`),
  'views/plain.njk': '{{ query.text }}',
  'views/map.xml.njk': '{{ query.text }}',
  'views/robots.txt.njk': '{{ query.text }}',
  'views/mixed.txt.html.njk': '{{ query.text }}',
  'views/feed.json': '{ "text": "{{ query.text }}", "all": {{ query | dump }}, "part": "{% include "_part.njk" %}" }',
  'views/_part.njk': '{{ query.text }}',
  'views/shout.loud': '',
  ...selfNamed('order.njk', 'order.html'),

  'controllers/ShowController.ts': classWith(
    `
    stock() { return { title: 'A "B"' } }
    sees(id: number, ctx) { ctx.state.user = 'ada'; return { title: 'T' } }
    shadows() { return { query: 'mine', url: 'too' } }
    counts(ctx) { return shared }
    model() { return new Book() }
    named(ctx) { return ctx.view(ctx.query.name) }
  `,
    `const shared = { n: 0 }; class Book { #title = 'Emma'; get title() { return this.#title } loud() { return this.#title + '!' } }`,
  ),
  'views/show/stock.json.njk': '{ "title": "{{ title }}" }',
  'views/show/sees.njk': `{{ title }} {{ params.id }} {{ query.q }} {{ state.user }} {{ route.name }} {{
    url('show.sees', { id: 2 }) }} {{ isRoute('show.*') }} {{ view('_badge', { n: 3 }) }}`,
  'views/_badge.njk': 'badge {{ n }}',
  'views/show/shadows.njk': '{{ query }} {{ url }}',
  'views/show/counts.njk': '{% set n = n + 1 %}{{ n }}{{ state.user }}{{ title }}',
  'views/show/model.njk': '{{ title }} {{ loud() }}',

  'views/open.njk': '{% include query.name %}',
  'views/partials/cart.njk': 'cart',
  'views/partials/cart.view.ts': classWith(`data() { return { key: 'SECRET' } }`),
  'views/partials/logo.svg': '<svg/>',
  'secret.njk': 'SECRET',
  'views-old/secret.njk': 'SECRET',
  ...selfNamed('partials/head.njk', 'partials/foot.njk'),
  'kids/partials/head.njk': 'kids head',
  'kids/story.njk': '{% include "partials/head.njk" %}, {% include "partials/foot.njk" %}',
}

async function typeAndText(server, path) {
  const { headers, text } = await server.send(path + SENT)
  return [headers['content-type'].replace('; charset=utf-8', ''), text]
}

testRules(t, files, {
  'the endings of a name decide its type and its escaping': async (t, server) => {
    t.strictSame(await typeAndText(server, '/plain'), ['text/html', AS_HTML])
    t.strictSame(await typeAndText(server, '/mixed.txt.html'), ['text/html', AS_HTML])
    t.strictSame(await typeAndText(server, '/map.xml'), ['application/xml', '&lt;a b=&quot;c&quot;&gt;&apos;&amp;\\\n'])
    t.strictSame(await typeAndText(server, '/robots.txt'), ['text/plain', TEXT])
  },
  'XML gets no character that it cannot hold': { '/map.xml?text=%01%F0%9F%A6%89': '200 \uFFFD🦉' },
  'a listed .json leaves the URL, and its values, dumps and includes stay valid JSON': async (t, server) => {
    const [type, text] = await typeAndText(server, '/feed')
    t.equal(type, 'application/json')
    t.strictSame(JSON.parse(text), { text: TEXT, all: { text: TEXT }, part: TEXT })
    t.equal((await server.send('/feed.json')).status, 404)
  },
  'ownership ignores the content type': { '/show/stock': '200 { "title": "A \\"B\\"" }', '/show/stock.json': 404 },
  'the order of templateExtensions decides': { '/order': '200 order.html' },
  'the extension picks the engine': { '/shout?text=hi': '200 LOUD hi' },
  'a template sees its data and the request': {
    '/show/sees/1?q=x': '200 T 1 x ada show.sees /show/sees/2 true badge 3',
  },
  'its data comes first': { '/show/shadows?a=1': '200 mine too' },
  "it sees a model's getters and methods": { '/show/model': '200 Emma Emma!' },
  'nothing stays for the next request': { '/show/sees/1': 200, '/show/counts': '200 1', '/show/counts?again': '200 1' },
  'what a visitor sends is never run as a template': { '/plain?text={{7*7}}': '200 {{7*7}}' },
  'any file inside the views can be included': {
    '/open?name=partials/logo.svg': '200 <svg/>',
    '/open?name=partials/cart': '200 cart',
  },
  "nothing outside them can, nor a view class's source": async (t, server) => {
    const names = ['../secret.njk', 'partials/../../secret', '../views-old/secret.njk', server.app.path('secret.njk')]
    for (const name of [...names, 'partials/cart.view.ts', 'partials', 'plain.njk\0']) {
      for (const path of ['/open', '/show/named']) {
        const { text } = await failsWith(t, server, `${path}?name=${encodeURIComponent(name)}`, /There is no template/)
        t.notMatch(text, /SECRET/, `${path} with ${JSON.stringify(name)}`)
      }
    }
  },
  "a block's folder comes before the enclosing one": { '/kids/story': '200 kids head, partials/foot.njk' },
})
