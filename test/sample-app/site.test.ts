import { randomBytes } from 'node:crypto'
import t from 'tap'
import { hasFields } from '../support/assert.js'
import { HTML } from '../support/client.js'
import { copyOfSampleApp } from './copy.js'

const env = { SESSION_SECRET: randomBytes(32).toString('hex'), ADMIN_PASSWORD: randomBytes(8).toString('hex') }
const server = await copyOfSampleApp(t).serve('start', { env })
const api = (line, options) => server.send(line, { host: 'api.localhost', ...options })
const titles = ({ text }) => [...text.matchAll(/<h3>(.*)<\/h3>/g)].map(([, title]) => title)

t.test('every link that a visitor can follow leads to a page', async (t) => {
  const links = new Set(['/'])
  const broken = []
  for (const link of links) {
    const { status, text } = await server.send(link, { headers: HTML })
    if (status !== 200) broken.push(`${status} ${link}`)
    for (const [, found] of text.matchAll(/(?:href|src)="(\/[^"]*)"/g)) links.add(found)
  }
  t.ok(links.has('/recipes/overnight-oats'))
  t.strictSame(
    broken,
    ['404 /menus/weekly', '301 /recipe.php?name=pancakes'],
    'but for those that show the 404 page and a redirect',
  )
})

t.test('the list can be searched and filtered', async (t) => {
  t.strictSame(titles(await server.send('/recipes?q=OATS')), ['Apple crumble', 'Overnight oats'])
  t.strictSame(titles(await server.send('/recipes?q=oats&course=dessert')), ['Apple crumble'])
  t.equal((await server.send('/recipes?course=brunch')).status, 400)
})

t.test("an unknown recipe or URL gets the site's own 404 page", async (t) => {
  for (const url of ['/recipes/gruel', '/cellar'])
    t.match((await server.send(url, { headers: HTML })).brief, /^404 [^]*This plate is empty[^]*In a hurry/)
  t.match((await server.send('/%zz', { headers: HTML })).brief, /^400 [^]*That did not work/)
})

t.test("the old site's links redirect", async (t) => {
  hasFields(t, await server.send('/recipe.php?name=pancakes'), {
    status: 301,
    headers: { location: '/recipes/pancakes' },
  })
  t.equal((await server.send('/recipe.php')).headers.location, '/recipes')
})

t.test('the admin actions need a session, which only the password gives and signing out ends', async (t) => {
  for (const line of ['/admin/recipes', 'POST /admin/recipes/new', 'DELETE /admin/recipes/pancakes'])
    t.equal((await server.send(line)).headers.location, '/login', line)
  const refused = await server.send('POST /login', { form: 'password=' })
  t.strictSame([refused.status, refused.headers['set-cookie']], [403, undefined])

  const [cookie] = (await server.send('POST /login', { form: `password=${env.ADMIN_PASSWORD}` })).headers['set-cookie']
  t.match(cookie, /HttpOnly; SameSite=Lax/)
  const headers = { cookie: cookie.split(';')[0] }
  t.equal((await server.send('/admin/recipes', { headers })).status, 200)
  await server.send('POST /logout', { headers })
  t.equal((await server.send('/admin/recipes', { headers })).status, 302)
  t.notMatch(server.output, env.ADMIN_PASSWORD)
})

t.test('the API answers JSON, on its own host', async (t) => {
  t.strictSame(
    (await api('/recipes?course=side')).json.map(({ slug }) => slug),
    ['smashed-cucumbers'],
  )
  hasFields(t, (await api('/recipes/pancakes')).json, {
    serves: 4,
    ingredients: ['200 g flour', '500 ml milk', '3 eggs', '30 g butter', 'salt'],
  })
  t.strictSame((await api('/recipes/pancakes/ingredients?serves=8')).json.slice(0, 2), ['400 g flour', '1000 ml milk'])
  t.equal((await api('/recipes/gruel/ingredients')).status, 404)
  const json = { recipes: ['tomato-soup', 'red-lentil-dal'], serves: 2 }
  hasFields(t, (await api('POST /shopping-list', { json })).json.items, [
    '500 g tomatoes',
    '2 onions',
    '3.5 cloves of garlic',
    '1.5 tbsp olive oil',
    '250 ml stock',
    'salt',
    '150 g red lentils',
    '1 tsp cumin',
    '20 g butter',
  ])
  hasFields(t, (await api('POST /shopping-list', { json: { serves: 0 } })).json.errors, [
    { field: 'recipes' },
    { field: 'serves' },
  ])
  t.equal((await server.send('POST /shopping-list', { json })).status, 404)
  t.equal((await api('/admin/recipes')).status, 404)
})
