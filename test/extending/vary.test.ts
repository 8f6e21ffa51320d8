import t from 'tap'
import { TestApp } from '../support/app.js'
import { routesWith } from '../support/sources.js'

t.test('a Vary that the app sets is added to what a condition read', async (t) => {
  const when = '{ not: { cookie: { beta: true } } }'
  const app = new TestApp(t, {
    'routes.ts': routesWith(`{ routes: {
      '/header': { when: ${when}, use: (ctx) => ctx.header('Vary', 'Accept') },
      '/response': { when: ${when}, use: () => new Response('hi', { headers: { vary: 'Accept, Cookie' } }) },
    } }`),
  })
  const server = await app.serve('start')
  for (const url of ['/header', '/response']) t.equal((await server.send(url)).headers.vary, 'cookie, accept', url)
})
