import { defineRoutes } from 'wayfold'

declare const runTime: string

defineRoutes({
  middleware: ['auth', 'admin/audit:a,{id}', { use: 'auth:a', only: 'a' }, runTime],
  routes: {
    '/a': 'about',
    '/b': 'docs/[slug].njk',
    '/c': { use: { GET: 'BooksController@show', POST: 'admin/ApiKeysController@post' }, template: 'about.njk' },
    '/d/*': 'BooksController@{method}',
    '/e': ['_form.njk', 'books/_row', '_parts/a', '.hidden/a', 'a.test.njk'],
    '/f': { forward: 'books.list', without: ['auth'], when: { weekday: [1] } },
    '/g': { use: runTime, template: `books/${runTime}` },
    '/h': ['CartController@add', 'basket'],
  },
})

// @ts-expect-error: no such method
defineRoutes({ routes: { '/': 'BooksController@shwo' } })
// @ts-expect-error: a private method
defineRoutes({ routes: { '/': { use: 'BooksController@load' } } })
// @ts-expect-error: an abstract class
defineRoutes({ routes: { '/*': 'SharedController@{method}' } })
// @ts-expect-error: its folder is missing
defineRoutes({ routes: { '/': { use: { POST: 'ApiKeysController@post' } } } })
// @ts-expect-error: no such template, beside a function
defineRoutes({ routes: { '/': { use: (ctx) => ctx.body, template: 'abuot' } } })
// @ts-expect-error: an action is no template
defineRoutes({ routes: { '/': { use: 'about', template: 'BooksController@show' } } })
// @ts-expect-error: in a list
defineRoutes({ routes: { '/': [{ use: runTime }, { use: 'abuot' }] } })
// @ts-expect-error: in a nested block
defineRoutes({ blocks: [{ blocks: [{ routes: { '/a': (ctx) => ctx.body, '/b': 'about.html' } }] }] })
// @ts-expect-error: no such middleware
defineRoutes({ middleware: ['auht'] })
// @ts-expect-error: with arguments, beside a name that is not written out
defineRoutes({ blocks: [{ middleware: [runTime, 'auht:a'] }] })
// @ts-expect-error: with a filter
defineRoutes({ routes: { '/': { use: 'about', middleware: [{ use: 'audit', only: 'a' }] } } })
// @ts-expect-error: in without
defineRoutes({ routes: { '/': { use: 'about', without: ['auht'] } } })
// @ts-expect-error: no such route
defineRoutes({ routes: { '/': { forward: 'abuot' } } })
// @ts-expect-error: no such condition
defineRoutes({ routes: { '/': { status: 204, when: { qurey: { a: true } } } } })
// @ts-expect-error: the function's own call is checked too
defineRoutes({ routes: { '/': (ctx) => ctx.url('abuot') } })
