import t from 'tap'
import { TestApp } from '../support/app.js'
import { classWith } from '../support/sources.js'
import { becomes, inBrowser, openTab } from './browser.js'

const live = (word) =>
  classWith(
    `async *news(ctx) {
      yield ctx.event({ name: 'row', id: 'a', retry: 10, data: '${word} after ' + ctx.request.headers['last-event-id'] + '\\nline' })
      await new Promise(() => {})
    }
    chat(socket: WebSocket) { socket.on('message', (text) => socket.send('${word} ' + text)) }`,
    `import type { WebSocket } from 'wayfold'`,
  )
// A file in public/ that has no reload script, so that only the browser's own reconnecting is at work.
const files = {
  'controllers/LiveController.ts': live('one'),
  'public/blank.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
}
const chat = (url) =>
  new Promise((resolve) => {
    const socket = new WebSocket(url)
    socket.onopen = () => socket.send('hello')
    socket.onmessage = ({ data }) => resolve(data)
    socket.onclose = () => resolve('refused')
  })

await inBrowser(t, "a browser's EventSource and WebSocket", async (t, context) => {
  const app = new TestApp(t, files)
  const server = await app.serve('dev')
  const page = await openTab(t, context, `${server.origin}/blank.svg`)
  await page.evaluate(
    () => new EventSource('/live/news').addEventListener('row', ({ data }) => (window.last = data)) ?? null,
  )
  t.equal(await becomes(page, () => window.last, /one/), 'one after undefined\nline')
  t.equal(await page.evaluate(chat, `ws://localhost:${server.port}/live/chat`), 'one hello')
  t.equal(await page.evaluate(chat, `ws://127.0.0.1:${server.port}/live/chat`), 'refused', 'from another origin')

  app.write({ 'controllers/LiveController.ts': live('two') })
  t.equal(await becomes(page, () => window.last, /two/), 'two after a\nline', 'it reconnects after a save')
})
