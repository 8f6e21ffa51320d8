import { once } from 'node:events'
import http from 'node:http'
import t from 'tap'
import { TestApp } from '../support/app.js'
import { inBrowser } from './browser.js'

const api = await new TestApp(t, {
  'wayfold.config.ts': `import cors from '@fastify/cors'
    export default { setup: (app) => app.register(cors, { origin: true, credentials: true }) }`,
  'routes.ts': `export default { routes: {
    '/stars': { method: 'POST', use: () => 'starred' },
    '/login': (ctx) => { ctx.cookie('session', '1'); return 'in' },
  } }`,
}).serve('start')

async function listen(handler) {
  const server = http.createServer(handler)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return `http://localhost:${server.address().port}`
}

/** A login proxy, which swaps the visitor's cookie for a token. */
const proxy = await listen((request, response) => {
  const headers = { ...request.headers, authorization: 'Bearer from-the-proxy' }
  delete headers.cookie
  const onward = http.request({ host: '127.0.0.1', port: api.port, method: request.method, path: request.url, headers })
  request.pipe(onward).on('response', (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)))
})
const site = await listen((_request, response) => {
  const form = (id, origin) => `<form method="post" action="${origin}/stars"><button id="${id}">Go</button></form>`
  response.setHeader('content-type', 'text/html').end(form('direct', api.origin) + form('proxied', proxy))
})

await inBrowser(t, 'another origin may POST with a token, and its forms may not', async (t, context) => {
  const page = await context.newPage()
  await page.goto(site)
  const post = (authorization, { credentials = 'omit', hasForm = false } = {}) =>
    page.evaluate(
      async ([url, init, hasForm]) => (await fetch(url, { ...init, body: hasForm ? new FormData() : null })).status,
      [
        `${api.origin}/stars`,
        { method: 'POST', credentials, headers: authorization ? { authorization } : {} },
        hasForm,
      ],
    )
  t.equal(await post('Bearer abc'), 200)
  t.equal(await post('Token abc', { hasForm: true }), 200)
  t.equal(await post('Basic YTpi'), 403)
  t.equal(await post(), 403)

  await page.goto(`${api.origin}/login`)
  await page.goto(site)
  t.equal(await post('Bearer abc', { credentials: 'include' }), 403, 'a cookie may be what the app goes by')
  for (const id of ['direct', 'proxied']) {
    await page.goto(site)
    const [response] = await Promise.all([page.waitForResponse(/stars/), page.click(`#${id}`)])
    t.equal(response.status(), 403, `a ${id} form`)
    await page.waitForURL(/stars/)
  }
})
