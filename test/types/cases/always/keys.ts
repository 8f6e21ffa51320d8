import { defineRoutes } from 'wayfold'
import { z } from 'zod'

class Books {
  title = ''
  constructor(readonly shelf: string[]) {}
  show(id: number) {
    return id
  }
}
declare const flag: boolean

defineRoutes({})
defineRoutes({
  conventions: 'pages',
  constraints: { a: '[a-z]+', b: /\d+/, c: (value) => value.length < 9 },
  meta: { site: 'shop' },
  bodyLimit: 100,
  routes: {
    '/a': 'about.njk',
    '/b/:id': [Books, 'show'],
    '/c/*': { use: [Books, '{method}'], template: false },
    '/d/*': 'BooksController@{method}',
    '/e/:id': { use: { GET: [Books, 'show'], post: 'BooksController@show', PROPFIND: () => 1 } },
    '/f': { use: () => 1, method: ['GET', 'post', 'PURGE'], template: 'about', name: 'f', without: ['auth'] },
    '/g': { use: 'about', method: '*', subdomain: '*', meta: { public: true }, bodyLimit: 1 },
    '/h': { method: 'POST', query: z.object({ a: z.string() }), body: z.array(z.number()), use: (ctx) => ctx.body },
    '/i': { template: 'about' },
    '/j': { status: 410, headers: { a: 'b' }, cookies: { a: '1', b: { value: '2', sameSite: 'Lax', maxAge: 9 } } },
    '/k': flag ? 'about' : { redirect: '/a', status: 301 },
    '/l/:id': [
      { when: { query: { a: true, b: ['1', 2], c: /c/ }, header: { d: { contains: 'd' } } }, file: 'a.pdf' },
      { when: { any: [{ method: 'GET' }, { not: { url: { port: 80 } } }, (ctx) => ctx.cookies.a] }, forward: 'about' },
      { when: { all: [{ env: { A: { matches: 'a' } }, body: { b: { equalsIgnoreCase: 'b' } } }] }, status: 204 },
      { when: { contentType: 'text/plain', cookie: { a: 'a' }, weekday: [1, 2] }, use: 'about' },
      [Books, 'show'],
      'about',
    ],
    ...(flag && { '/m': 'about' }),
  },
  blocks: [
    { prefix: '/a', name: 'a', subdomain: 'a', controllers: 'a', views: 'a', conventions: false, without: ['auth'] },
    ...(flag ? [{ dir: 'shop' }] : []),
  ],
})

// @ts-expect-error: a wrong key at the top
defineRoutes({ routes: {}, route: {} })
// @ts-expect-error: only a block has a prefix
defineRoutes({ routes: {}, prefix: '/a' })
// @ts-expect-error: a wrong key in a block
defineRoutes({ blocks: [{ prefix: '/a', blocks: [{ name: 'b', middlewares: ['auth'] }] }] })
// @ts-expect-error: a wrong key in a route
defineRoutes({ routes: { '/': { use: 'about', middlware: ['auth'] } } })
// @ts-expect-error: a wrong key beside a function
defineRoutes({ routes: { '/': { use: (ctx) => ctx.body, middlware: ['auth'] } } })
// @ts-expect-error: a wrong key among nothing but functions
defineRoutes({ routes: { '/': { use: (ctx) => ctx.body, wehn: () => true } } })
// @ts-expect-error: a wrong key in a list
defineRoutes({ routes: { '/': [{ use: 'about' }, { status: 404, header: {} }] } })
// @ts-expect-error: verbs belong under use
defineRoutes({ routes: { '/': { GET: 'about' } } })
// @ts-expect-error: no such verb
defineRoutes({ routes: { '/': { use: { GET: 'about', PSOT: 'about' } } } })
// @ts-expect-error: no such verb
defineRoutes({ routes: { '/': { use: 'about', method: ['GET', 'PSOT'] } } })
// @ts-expect-error: no such method
defineRoutes({ routes: { '/': [Books, 'shwo'] } })
// @ts-expect-error: a field is no action
defineRoutes({ routes: { '/': { use: [Books, 'title'] } } })
// @ts-expect-error: a class needs its method
defineRoutes({ routes: { '/': Books } })
// @ts-expect-error: a template is a name or false
defineRoutes({ routes: { '/': { use: 'about', template: true } } })
// @ts-expect-error: no such kind
defineRoutes({ conventions: 'page' })
// @ts-expect-error: no such test
defineRoutes({ routes: { '/': { status: 204, when: { query: { a: { includes: 'a' } } } } } })
// @ts-expect-error: no such part of a URL
defineRoutes({ routes: { '/': { status: 204, when: { url: { hostname: 'a' } } } } })
// @ts-expect-error: no such cookie option
defineRoutes({ routes: { '/': { status: 204, cookies: { a: { value: 'a', maxage: 1 } } } } })
// @ts-expect-error: not a schema
defineRoutes({ routes: { '/': { use: 'about', body: { title: 'string' } } } })
// @ts-expect-error: not a route
defineRoutes({ routes: { '/': 404 } })
