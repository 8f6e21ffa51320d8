import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { Validator } from '@seriousme/openapi-schema-validator'
import { transformSync } from 'esbuild'
import t from 'tap'
import { PROJECT, TestApp } from '../support/app.js'
import { hasFields } from '../support/assert.js'
import { send } from '../support/client.js'

const SAMPLE = path.join(PROJECT, 'sample-app')
const SECRETS = { SESSION_SECRET: 's'.repeat(32), ADMIN_PASSWORD: 'only for this test' }

const workshop = new TestApp(t, { 'package.json': '{ "type": "module" }' })
const server = await workshop.serve('start', { args: [SAMPLE], env: SECRETS })
const { out } = await workshop.run(['openapi', SAMPLE], { env: { APP_URL: server.origin } })
const document = JSON.parse(out)

/** Not every system resolves api.localhost, so this `fetch` goes to loopback and keeps the URL's host. */
async function fetchOnLoopback(url, { method = 'GET', headers, body }) {
  const { host, port, pathname, search } = new URL(url)
  const options = { host, headers: Object.fromEntries(new Headers(headers)), body }
  const answer = await send(port, `${method} ${pathname}${search}`, options)
  return new Response(answer.bytes, { status: answer.status, headers: answer.headers })
}

t.test("the sample app's document passes a validator", async (t) => {
  t.strictSame(await new Validator().validate(JSON.parse(out)), { valid: true })
})

t.test('a client that oazapfts generates from it calls the running app', async (t) => {
  workshop.write({ 'openapi.json': out })
  const generated = await workshop.node([path.join(PROJECT, 'node_modules/oazapfts/dist/cli.js'), 'openapi.json'])
  t.equal(generated.code, 0, 'the generator takes it', { output: generated.output })
  workshop.write({ 'client.js': transformSync(generated.out, { loader: 'ts' }).code })
  const client = await import(pathToFileURL(workshop.path('client.js')).href)
  const [{ url: baseUrl }] = document.paths['/recipes'].get.servers
  t.equal(baseUrl, `http://api.localhost:${server.port}`)
  Object.assign(client.defaults, { baseUrl, fetch: fetchOnLoopback })

  const { data: all } = await client.apiRecipesIndex()
  const [{ slug, course }] = all
  const { data: some } = await client.apiRecipesIndex({ course })
  t.strictSame(
    some,
    all.filter((recipe) => recipe.course === course),
    'a query',
  )
  hasFields(t, await client.apiRecipesGet(slug), { status: 200, data: { slug } }, 'a path parameter')
  t.equal((await client.apiRecipesGet('no-such-dish')).status, 404)
  const list = await client.apiShoppingListPost({ recipes: [slug], serves: 2 })
  const { items } = (
    await server.send('POST /shopping-list', { host: 'api.localhost', json: { recipes: [slug], serves: 2 } })
  ).json
  t.not(items.length, 0)
  hasFields(t, list, { status: 200, data: { items } }, 'a body')
  const refused = await client.apiShoppingListPost({ recipes: [slug], serves: 0 })
  hasFields(t, refused, { status: 400, data: { errors: [{ field: 'serves' }] } }, 'a failure')
})
