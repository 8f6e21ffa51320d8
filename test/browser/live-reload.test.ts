import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, routesWith } from '../support/sources.js'
import { becomes, inBrowser, openTab, shows } from './browser.js'

const tall = (heading) => `<!doctype html><body><h1>${heading}</h1><div style="height: 5000px"></div></body>`
const colour = () => getComputedStyle(document.querySelector('h1')).color

/** The browser moves a page by itself while that loads, so the position counts only after a later frame. */
async function settledScroll(page) {
  await page.waitForLoadState('load')
  await page.evaluate(() => new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve))))
  return page.evaluate(() => scrollY)
}

const POLICIES = {
  own: "default-src 'none'; script-src 'self'",
  none: "default-src 'none'",
  nonce: "default-src 'nonce-c2FtcGxl' 'strict-dynamic'",
  hash: "script-src 'self' 'strict-dynamic' 'sha256-AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA='",
  two: ["script-src-elem 'none'", "default-src 'self'; connect-src 'none'"],
}

const FILES = {
  'views/long.njk': tall('First'),
  'views/styled.njk': '<link rel="stylesheet" href="/main.css"><link rel="stylesheet"><h1>Styled</h1><input>',
  'views/hashed.njk': `<link rel="stylesheet" href="{{ asset('my site.css') }}"><h1></h1><input><script src="{{ asset('hashed.js') }}"></script>`,
  'public/my site.css': 'h1 { color: rgb(1, 1, 1) }',
  'public/hashed.js': 'document.querySelector("h1").textContent = "One"',
  'views/inline.njk': '<style>@import "/extra.css";</style><h1>Inline</h1>',
  'views/scripted.njk': '<h1></h1><script src="/app.js"></script>',
  'views/tabs.njk': '<h1>Before</h1>',
  'views/order/index.njk': '<h1>Order</h1><form method="post"><button>Send</button></form>',
  'views/guarded/show.njk': '<h1>Before</h1>',
  'club/index.njk': '<h1>Before</h1>',
  'public/main.css': '@import "/theme.css"; h1 { color: rgb(1, 1, 1) }',
  'public/theme.css': '',
  'public/extra.css': 'h1 { color: rgb(1, 1, 1) }',
  'public/app.js': 'document.querySelector("h1").textContent = "One"',
  'controllers/OrderController.ts': classWith(
    'index() {}\n postIndex() { orders++ }\n count() { return orders }',
    'let orders = 0',
  ),
  'controllers/GuardedController.ts': classWith(
    `show(ctx, policy: string) { ctx.header('content-security-policy', POLICIES[policy]) }
     fail(ctx) { ctx.header('content-security-policy', POLICIES.none); throw new Error('Guarded') }`,
    `const POLICIES = ${JSON.stringify(POLICIES)}`,
  ),
  'routes.ts': routesWith(`{ blocks: [{ subdomain: 'club', views: 'club' }] }`),
}

await inBrowser(t, 'live reload', async (t, context) => {
  const app = new TestApp(t, FILES)
  const server = await app.serve('dev')
  const open = async (t, url) => {
    const page = await openTab(t, context, new URL(url, server.origin).href)
    await page.connected()
    return page
  }

  await t.test('a stylesheet from asset() is swapped in place, and a script reloads the page', async (t) => {
    const page = await open(t, '/hashed')
    await page.fill('input', 'typed')
    // The last one is the first again, whose URL the browser has cached for good.
    for (const value of ['rgb(2, 2, 2)', 'rgb(3, 3, 3)', 'rgb(1, 1, 1)']) {
      app.write({ 'public/my site.css': `h1 { color: ${value} }` })
      await becomes(page, colour, value)
    }
    t.equal(await page.inputValue('input'), 'typed')
    app.write({ 'public/hashed.js': 'document.querySelector("h1").textContent = "Two"' })
    t.equal(await shows(page, 'Two'), 'Two')
  })

  await t.test('a save reloads the page, which keeps its scroll position, also past an error page', async (t) => {
    const page = await open(t, '/long')
    await page.evaluate(() => scrollTo(0, 1200))
    app.write({ 'views/long.njk': tall('Second') })
    await shows(page, 'Second')
    t.equal(await settledScroll(page), 1200)

    app.write({ 'views/long.njk': '{% if %}' })
    await becomes(page, () => `${document.title} ${document.body.innerText}`, /^500 [^]*views\/long\.njk:1/)
    app.write({ 'views/long.njk': tall('Third') })
    await shows(page, 'Third')
    t.equal(await settledScroll(page), 1200, 'after an error page')

    app.write({ 'views/long.njk': '<h1>Short</h1>' })
    await shows(page, 'Short')
    app.write({ 'views/long.njk': tall('Fourth') })
    await shows(page, 'Fourth')
    t.equal(await settledScroll(page), 1200, 'after a page that was too short')
  })

  await t.test('CSS is swapped in place, with what it imports', async (t) => {
    const page = await open(t, '/styled')
    await page.fill('input', 'half a word')
    app.write({ 'public/main.css': '@import "/theme.css"; h1 { color: rgb(2, 2, 2) }' })
    await becomes(page, colour, 'rgb(2, 2, 2)')
    app.write({ 'public/theme.css': 'body h1 { color: rgb(3, 3, 3) }' })
    await becomes(page, colour, 'rgb(3, 3, 3)')
    t.equal(await page.inputValue('input'), 'half a word', 'the page did not reload')
    t.equal(await becomes(page, () => document.querySelectorAll('link[href]').length, 1), 1, 'the old links are gone')
  })

  await t.test('a script, or CSS that has no link to swap, reloads the pages that use it', async (t) => {
    const [scripted, inline] = [await open(t, '/scripted'), await open(t, '/inline')]
    app.write({ 'public/app.js': 'document.querySelector("h1").textContent = "Two"' })
    t.equal(await shows(scripted, 'Two'), 'Two')
    app.write({ 'public/extra.css': 'h1 { color: rgb(4, 4, 4) }' })
    t.equal(await becomes(inline, colour, 'rgb(4, 4, 4)'), 'rgb(4, 4, 4)')
  })

  await t.test('a 404 page follows its file from empty, through an error, to working', async (t) => {
    const page = await open(t, '/later')
    await shows(page, 'Nothing answers GET /later')
    app.write({ 'views/later.njk': '' })
    await shows(page, undefined)
    app.write({ 'controllers/LaterController.ts': classWith('index() { throw new Error("Not yet") }') })
    await shows(page, 'Not yet')
    app.write({ 'controllers/LaterController.ts': classWith('index(ctx) { return ctx.html("<h1>Now</h1>") }') })
    t.equal(await shows(page, 'Now'), 'Now')
  })

  await t.test('the answer to a form reloads without sending the form again', async (t) => {
    const page = await open(t, '/order')
    await Promise.all([page.waitForEvent('load'), page.click('button')])
    app.write({ 'views/order/index.njk': '<h1>Thanks</h1>' })
    await shows(page, 'Thanks')
    t.equal((await server.send('/order/count')).brief, '200 1')
  })

  await t.test('ten tabs all reload', async (t) => {
    const pages = await Promise.all(Array.from({ length: 10 }, () => open(t, '/tabs')))
    app.write({ 'views/tabs.njk': '<h1>After</h1>' })
    t.strictSame(await Promise.all(pages.map((page) => shows(page, 'After'))), Array(10).fill('After'))
  })

  await t.test('a page on a subdomain reloads', async (t) => {
    const page = await open(t, `http://club.localhost:${server.port}/`)
    app.write({ 'club/index.njk': '<h1>After</h1>' })
    t.equal(await shows(page, 'After'), 'After')
  })

  await t.test('a page reloads under any Content-Security-Policy, which still stops its other scripts', async (t) => {
    const pages = await Promise.all(Object.keys(POLICIES).map((name) => open(t, `/guarded/show/${name}`)))
    app.write({ 'views/guarded/show.njk': '<h1>After</h1><script>document.title = "ran"</script>' })
    for (const page of pages) {
      await shows(page, 'After')
      await page.connected()
      t.equal(await page.title(), '', page.url())
    }
  })

  await t.test("the error page keeps its styles under the app's policy", async (t) => {
    const page = await open(t, '/guarded/fail')
    t.equal(await page.evaluate(() => getComputedStyle(document.body).margin), '0px')
  })

  await t.test('a page of another origin cannot open the socket', async (t) => {
    const page = await open(t, `http://127.0.0.1:${server.port}/tabs`)
    const opens = (host) =>
      new Promise((resolve) => {
        const socket = new WebSocket(`ws://${host}/__wayfold/socket`)
        socket.onmessage = () => resolve(true)
        socket.onerror = () => resolve(false)
      })
    t.equal(await page.evaluate(opens, `127.0.0.1:${server.port}`), true)
    t.equal(await page.evaluate(opens, `localhost:${server.port}`), false)
  })

  await t.test('a fetched fragment has no script', async (t) => {
    const page = await open(t, '/tabs')
    t.equal(await page.evaluate(async () => (await fetch('/tabs')).text()), '<h1>After</h1>')
  })

  await t.test('a tab reconnects after a restart, and catches up', async (t) => {
    const page = await open(t, '/tabs')
    await server.stop()
    app.write({ 'views/tabs.njk': '<h1>Restarted</h1>' })
    await app.serve('dev', { port: server.port })
    await shows(page, 'Restarted')
    app.write({ 'views/tabs.njk': '<h1>Saved again</h1>' })
    t.equal(await shows(page, 'Saved again'), 'Saved again')
  })

  await t.test('`start` has no script', async (t) => {
    const production = await app.serve('start')
    const page = await openTab(t, context, `${production.origin}/tabs`)
    t.equal(await page.locator('script').count(), 0)
    t.equal((await production.send('/__wayfold/client.js?version=1')).status, 404)
  })
})
