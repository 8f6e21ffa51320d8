import t from 'tap'
import { inBrowser, openTab } from '../browser/browser.js'
import { readPage, readSteps } from '../docs/examples.js'
import { MODES, TestApp } from '../support/app.js'
import { contains, hasFields } from '../support/assert.js'
import { generateClient } from './support.js'

const PAGE = 'docs/recipes/api-docs.md'
const FILES = Object.fromEntries(
  readSteps(PAGE).flatMap(({ kind, name, text }) => (kind === 'file' ? [[name, text]] : [])),
)

async function triesOperation(t, context, server) {
  const page = await openTab(t, context, `${server.origin}/docs`)
  await page.getByText('Look up a plant.').click()
  await page.getByRole('button', { name: 'Try it out' }).click()
  await page.getByPlaceholder('id').fill('7')
  await page.getByRole('button', { name: 'Execute' }).click()
  contains(t, await page.locator('.live-responses-table .highlight-code').innerText(), '"name": "Fern 7"')
}

await inBrowser(t, 'Swagger UI shows the operations, and calls them', async (t, context) => {
  for (const mode of MODES) await triesOperation(t, context, await new TestApp(t, FILES).serve(mode))

  const config = FILES['wayfold.config.ts'].replace(/.*app\.get\(.*\n/, '')
  const app = new TestApp(t, { ...FILES, 'wayfold.config.ts': config, 'public/openapi.json': '' })
  const server = await app.serve('start')
  app.write({ 'public/openapi.json': (await app.run(['openapi'], { env: { APP_URL: server.origin } })).out })
  await triesOperation(t, context, server)
})

t.test('the typed client compiles, and calls the app', async (t) => {
  const app = new TestApp(t, FILES)
  const server = await app.serve('start')
  const [, code] = /```ts\n(import \{ defaults[^]*?)```/.exec(readPage(PAGE))
  const client = await generateClient(t, (await app.run(['openapi'])).out, code)
  hasFields(t, await client.node(['main.js'], { env: { API_URL: server.origin } }), { code: 0, out: 'Fern 7\n' })
})
