import { createContainer } from 'awilix'
import Fastify from 'fastify'
import wayfold, { createApp, defineConfig, runCommand, type App, type Context } from 'wayfold'
import { same } from './same.js'

const container = createContainer()
declare const pages: Map<string, { title: string }>

defineConfig({ create: (Class) => new Class(pages) })
defineConfig({ create: (Class, ctx) => container.createScope().build(Class, { injector: () => ({ ctx }) }) })
defineConfig({
  url: process.env.SITE,
  settings: { motto: 'hi', shop: { currency: 'EUR', open: true } },
  environments: { production: { settings: { shop: { open: false } }, limits: { body: 1 } } },
  bindings: { Page: (id) => pages.get(id) },
  conditions: { weekday: (days: number[]) => days.includes(1), role: (role, ctx) => ctx.state.roles[role] },
  engines: { '.txt': async (file, data, folders) => file + data.title + folders.join() },
  nunjucks: (env) => env.addFilter('shout', (text: string) => text.toUpperCase()),
  setup: (app) => app.get('/health', () => app.routes().length),
  results: [(value, ctx) => value?.csv && ctx.text(value.csv)],
  matchers: [
    (ctx) => pages.has(ctx.request.url) && { use: (ctx) => ctx.params.slug, template: 'about', defaults: { a: 'b' } },
    async (ctx) => (ctx.query.old ? { redirect: '/', status: 301 } : undefined),
    (ctx) => {
      if (ctx.query.page) return 'BooksController@show'
    },
  ],
  on: {
    'app.ready': ({ app }) => same<App>()(app),
    'app.reload': ({ files }) => same<string[]>()(files),
    'app.*': ({ app, files }) => app.log.info(files),
    'request.failed': ({ ctx, error }) => ctx.log.error(error.message),
    'request.*': ({ name, ctx, error }) => ctx.log.info({ name, error }),
    'request.[matched|missed]': ({ ctx }) => same<Context>()(ctx),
    '*': (event) => (event.name === 'request.missed' ? event.ctx.route : event.app?.version),
    '?.failed': ({ ctx }) => ctx?.route,
  },
})

// @ts-expect-error: a wrong key
defineConfig({ prot: 1 })
// @ts-expect-error: a wrong key in an environment
defineConfig({ environments: { test: { prot: 1 } } })
// @ts-expect-error: no such event
defineConfig({ on: { 'request.faild': () => {} } })
// @ts-expect-error: a declared setting keeps its type
defineConfig({ settings: { shop: 'open' } })
// @ts-expect-error: a matcher gives a route
defineConfig({ matchers: [() => ({ title: 'About' })] })

const app = await createApp({ root: '.' })
same<string | undefined>()(app.resolve('GET', '/')?.params.id)
same<string | undefined>()((await app.resolve('GET', '/'))?.name)
same<string>()(app.url('books.show', { id: 1 }))
same<string>()(await app.render('about', { a: 1 }))
same<number>()((await app.inject('/')).statusCode)
same<number>()(await runCommand(['a'], { root: '.', io: { out: (text) => text.length } }))
await Fastify().register(wayfold, { root: '.', prefix: '/site' })
