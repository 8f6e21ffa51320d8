import t from 'tap'
import { TestApp } from '../support/app.js'
import { contains } from '../support/assert.js'
import { classWith, routesWith } from '../support/sources.js'

t.test("a route's name may keep the brackets of its folders", async (t) => {
  const app = new TestApp(t, {
    'tsconfig.json': '{}',
    'routes.ts': routesWith(`{
      routes: {
        '/moved/:b': 'a/[b]/CController@show',
        '/rule/:b': { forward: 'a.[b].c.index' },
        '/code': (ctx) => ctx.forward('a.[b].c.index', { b: 'code' }),
        '/app': (ctx) => ctx.app.url('a.[b].c.index', { b: 'app' }),
      },
      blocks: [{ prefix: '/users', name: 'people' }],
    }`),
    'controllers/a/[b]/CController.ts': classWith(`index(b: string) { return b }\nshow(b: string) {}`),
    'controllers/users/[userId]/HomeController.ts': classWith(`index() {}`),
    'views/links.njk': `{{ url('a.[b].c.index', { b: 1 }) }} {{ url('a.b.c.index', { b: 1 }) }} {{ url('a.[b].c.show', { b: 2 }) }}
{{- ' ' + url('people.[user-id].home.index', { userId: 3 }) }} {{ url('people.[user-id].index', { userId: 3 }) }}`,
  })
  contains(t, (await app.run(['check', '--strict'])).output, '0 problems, 0 warnings')
  contains(t, app.read('.wayfold/types.d.ts'), '"a.[b].c.index": {')
  const server = await app.serve('start')
  const texts = {
    '/links': '/a/1/c /a/1/c /moved/2 /users/3 /users/3',
    '/rule/x': 'x',
    '/code': 'code',
    '/app': '/a/app/c',
  }
  for (const [path, text] of Object.entries(texts)) t.equal((await server.send(path)).text, text)
})
