// A tab must end on the last save, whatever came before it.
import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith, configWith } from '../support/sources.js'
import { until } from '../support/wait.js'
import { becomes, inBrowser, openTab, shows } from './browser.js'

const ordersOf = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((first) => ordersOf(items.filter((one) => one !== first)).map((rest) => [first, ...rest]))
const colour = () => getComputedStyle(document.querySelector('h1')).color
const heading = (expression, head) =>
  classWith(`index(ctx) { return ctx.html('<h1>' + ${expression} + '</h1>') }`, head)
const posting = (body) => classWith(`post(ctx) { console.log('posted'); ${body} }`)

const FILES = {
  'wayfold.config.ts': configWith(
    `{ watch: { include: ['content'] }, bindings: { Book: findBook }, async setup(app) {
      await app.register(cookie)
      await app.register(session, { secret: 'x'.repeat(32), cookie: { secure: false } })
      new Server(app.server).on('connection', (socket) => socket.emit('greeting', greeting))
    } }`,
    `import cookie from '@fastify/cookie'; import session from '@fastify/session'; import { Server } from 'socket.io'
    import { findBook } from './lib/books'; import { greeting } from './lib/greeting'`,
  ),
  'lib/greeting.ts': `export const greeting = 'Hello'`,
  'lib/books.ts': `export interface Book { title: string }\nexport const findBook = () => ({ title: 'v0' })`,
  'lib/rate.cjs': `exports.rate = 'v0'`,
  'content/note.md': 'v0',
  'lib/note.ts': `import fs from 'node:fs'\nexport const note = fs.readFileSync('content/note.md', 'utf8')`,
  'controllers/MixController.ts': classWith(
    `get(ctx, book: Book) { return ctx.html('<h1>' + [ctx.request.session.user, book.title, rate, note].join(' ') + '</h1>') }
     login(ctx) { ctx.request.session.user = 'ines'; return ctx.redirect('/mix/1') }`,
    `import type { Book } from '../lib/books'; import { rate } from '../lib/rate.cjs'; import { note } from '../lib/note'`,
  ),
  'views/chat.njk': `<h1></h1><script src="/socket.io/socket.io.js"></script>
    <script>io().on('greeting', (text) => { document.querySelector('h1').textContent = text })</script>`,
  'views/slow.njk': '<link rel="stylesheet" href="/slow.css"><h1>Slow</h1>',
  'public/slow.css': 'h1 { color: rgb(1, 1, 1) }',
  'views/form.njk': '<h1>Form</h1><form method="post" action="/send"><button>Send</button></form>',
  'controllers/RowsController.ts': heading(`'Row'`),
  'lib/fleet/index.ts': `export * from './vehicle'\nexport * from './tram'`,
  'lib/fleet/vehicle.ts': `import { Tram } from '.'\nexport class Vehicle { static make() { return new Tram() } }`,
  'lib/fleet/tram.ts': `import { Vehicle } from '.'\nexport class Tram extends Vehicle { name = 'v0' }`,
  'controllers/DepotController.ts': heading('Vehicle.make().name', `import { Vehicle } from '../lib/fleet'`),
  'controllers/YardController.ts': heading('Vehicle.make().name', `import { Vehicle } from '../lib/fleet/vehicle'`),
}

await inBrowser(t, 'a tab shows the last save', async (t, context) => {
  const app = new TestApp(t, FILES)
  const server = await app.serve('dev')
  const open = async (t, url) => {
    const page = await openTab(t, context, server.origin + url)
    await page.connected()
    return page
  }
  /** Saves, and waits until the tab has reloaded for it. */
  const save = async (page, files) => {
    await page.connected()
    const loaded = page.waitForEvent('load')
    app.write(files)
    await loaded
  }

  await t.test('from a 404, through an empty action, JSON and a template, in every order', async (t) => {
    for (const [index, order] of ordersOf(['empty', 'data', 'template']).entries()) {
      const name = `menu${index}`
      const controller = `controllers/${name}.controller.ts`
      const saves = {
        empty: { [controller]: classWith('index() {}') },
        data: { [controller]: classWith(`index() { return { dish: '<b>Soup' } }`) },
        template: { [`views/${name}/index.njk`]: '<h1>Dish: {{ dish }}</h1>' },
      }
      const page = await open(t, `/${name}`)
      for (const [step, kind] of order.entries()) {
        await save(page, saves[kind])
        const done = order.slice(0, step + 1)
        const hasData = done.findLast((one) => one !== 'template') === 'data'
        if (done.includes('template')) await shows(page, `Dish: ${hasData ? '<b>Soup' : ''}`)
        else {
          await shows(page, hasData ? /returned JSON$/ : /returned nothing$/)
          t.equal(await page.innerText('.lead b'), `views/${name}/index.njk`)
          if (hasData) t.strictSame(JSON.parse(await page.innerText('pre')), { dish: '<b>Soup' })
        }
      }
      await page.close()
    }
  })

  await t.test('a model, a CommonJS file and an included file, in every order, and the session stays', async (t) => {
    const page = await open(t, '/mix/login')
    const files = ['lib/books.ts', 'lib/rate.cjs', 'content/note.md']
    const words = files.map(() => 'v0')
    for (const [round, order] of ordersOf([0, 1, 2]).entries()) {
      for (const index of order) {
        words[index] = `v${round + 1}`
        app.write({ [files[index]]: FILES[files[index]].replace('v0', words[index]) })
        await shows(page, `ines ${words.join(' ')}`)
      }
    }
    app.write({ 'lib/books.ts': 'export const findBook = (' })
    await becomes(page, () => document.body.innerText, /lib\/books\.ts:1\s+syntax-error/)
    app.write({ 'lib/books.ts': FILES['lib/books.ts'] })
    t.equal(await shows(page, 'ines v0 v6 v6'), 'ines v0 v6 v6', 'also past a syntax error')
  })

  await t.test('both ways into an import cycle work, in either order and after a save', async (t) => {
    for (const [round, urls] of ordersOf(['/yard', '/depot']).entries()) {
      const pages = []
      for (const url of urls) pages.push(await open(t, url))
      t.strictSame(await Promise.all(pages.map((page) => page.innerText('h1'))), [`v${round}`, `v${round}`])
      app.write({ 'lib/fleet/tram.ts': FILES['lib/fleet/tram.ts'].replace('v0', `v${round + 1}`) })
      for (const page of pages) await shows(page, `v${round + 1}`)
      for (const page of pages) await page.close()
    }
  })

  await t.test('a stylesheet that is written before the page has connected is not lost', async (t) => {
    const page = await open(t, '/slow')
    const witness = await open(t, '/slow')
    let release
    await page.route('**/__wayfold/client.js*', (route) => void (release = () => route.continue()))
    await page.reload({ waitUntil: 'commit' })
    await until(() => release)
    await becomes(page, colour, 'rgb(1, 1, 1)')
    app.write({ 'public/slow.css': 'h1 { color: rgb(2, 2, 2) }' })
    await becomes(witness, colour, 'rgb(2, 2, 2)')
    await release()
    t.equal(await becomes(page, colour, 'rgb(2, 2, 2)'), 'rgb(2, 2, 2)')
  })

  await t.test('fixing a POST action leads back to the form, also by way of another error', async (t) => {
    const file = 'controllers/SendController.ts'
    const fixed = posting(`return ctx.html('<h1>Sent</h1>')`)
    for (const between of [[], ['export default class {'], [posting('throw new Error("Again")')]]) {
      app.write({ [file]: posting('throw new Error("Broken")') })
      await server.settles('POST /send', /Broken/)
      const page = await open(t, '/form')
      await page.click('button')
      await shows(page, 'Broken')
      const posts = server.output.match(/^posted/gm).length
      for (const text of [...between, fixed]) await save(page, { [file]: text })
      t.equal(await shows(page, 'Form'), 'Form')
      t.equal(server.output.match(/^posted/gm).length, posts, 'the form is not sent again')
      await page.close()
    }
  })

  await t.test('a fragment that accepts HTML has no script', async (t) => {
    const page = await open(t, '/form')
    const read = async () => (await fetch('/rows', { headers: { accept: 'text/html' } })).text()
    t.equal(await page.evaluate(read), '<h1>Row</h1>')
  })

  await t.test('socket.io on app.server works, also after setup() has run again', async (t) => {
    const page = await open(t, '/chat')
    await shows(page, 'Hello')
    app.write({ 'lib/greeting.ts': `export const greeting = 'Again'` })
    t.equal(await shows(page, 'Again'), 'Again')
  })
})
