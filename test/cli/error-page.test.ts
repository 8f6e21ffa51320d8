import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { classWith, routesWith } from '../support/sources.js'

const app = new TestApp(t, {
  'controllers/OvenController.ts': `import { HttpError } from 'wayfold'
interface Gone { soThatLinesShift: true }
export default class OvenController {
  heat(degrees: number): never {
    throw new RangeError(degrees + ' is <too> hot')
  }
  wrapped() {
    throw new Error('No bread', { cause: new Error('No flour') })
  }
  odd() { throw 'just text' }
  silent() { throw new TypeError() }
  locked() { throw new HttpError(423, 'The door is locked') }
}`,
  'controllers/BrokenController.ts': classWith('index() { return ( }'),
  'views/menu.njk': '<h1>Menu</h1>\n{{ url("nowhere") }}\n',
})
const server = await app.serve('dev')

const page = async (url) => (await server.send(url, { headers: HTML })).text
const withoutTags = (html) => html.replace(/<[^>]*>/g, '')
const markedLines = (html) => [...html.matchAll(/data-line="(\d+)" class="at"/g)].map(([, line]) => Number(line))

t.test('a thrown error shows its line of TypeScript and the route that matched', async (t) => {
  const html = await page('/oven/heat/900')
  contains(t, html, '<h1>900 is &lt;too&gt; hot</h1>')
  t.strictSame(markedLines(html), [5])
  t.match(withoutTags(html), /OvenController\.ts:5\s*RangeError[^]*heat\(degrees: number\): never/)
  t.match(withoutTags(html), /\/oven\/heat\/:degrees oven\.heat\s*OvenController@heat\s+degrees = &quot;900/)
})

t.test('a client that is no browser gets the same as JSON', async (t) => {
  const { json } = await server.send('/oven/heat/900')
  hasFields(t, json, { statusCode: 500, message: '900 is <too> hot', file: 'controllers/OvenController.ts', line: 5 })
  hasFields(t, json.route, { name: 'oven.heat', params: { degrees: '900' } })
  contains(t, json.source.find(({ number }) => number === 5).text, 'throw new RangeError')
})

t.test('a cause follows its error', async (t) => {
  t.match(await page('/oven/wrapped'), /<h1>No bread<\/h1>[^]*Caused by[^]*No flour/)
})

t.test('what has no message or is no Error still gives a title', async (t) => {
  t.match(await page('/oven/odd'), /<h1>.*just text.*<\/h1>/)
  contains(t, await page('/oven/silent'), '<h1>TypeError</h1>')
})

t.test('an HttpError is an answer, and shows no source', async (t) => {
  const html = await page('/oven/locked')
  contains(t, html, 'The door is locked')
  t.notMatch(html, 'OvenController')
})

t.test('a syntax error shows its line, and no made-up route', async (t) => {
  const html = await page('/broken')
  t.strictSame(markedLines(html), [2])
  contains(t, html, 'syntax-error')
  t.notMatch(html, 'The route that matched')
})

t.test("a template's error shows the template's line", async (t) => {
  const html = await page('/menu')
  t.strictSame(markedLines(html), [2])
  t.match(html, /views\/menu\.njk:2/)
})

t.test('several problems are listed in the order of their lines, each with its fix', async (t) => {
  app.write({ 'routes.ts': routesWith(`{\nroutes: { '/h': 'OvenController@haet' },\nblokcs: [] }`) })
  const { text } = await server.settles('/menu', /The app has 2 problems/, { headers: HTML })
  t.strictSame(markedLines(text), [3, 4])
  t.match(text, /Did you mean &quot;heat&quot;[^]*Did you mean &quot;blocks&quot;/)
})

t.test('a mistake in .env shows none of its lines', async (t) => {
  app.remove('routes.ts')
  app.write({ '.env': 'TOKEN=made-up-token\nLOG_LEVEL=loud\n' })
  const { text } = await server.settles('/menu', /LOG_LEVEL/, { headers: HTML })
  t.notMatch(text, 'made-up-token')
})
