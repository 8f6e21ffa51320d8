import { defineMiddleware, defineRoutes, HttpError, type Context } from 'wayfold'
import { same } from './same.js'

const steps = defineMiddleware({
  before(ctx, role, id) {
    same<string>()(role)
    if (!ctx.state.user) return ctx.redirect('/login')
    if (ctx.state.user.id !== id) throw new HttpError(403)
  },
  async between(ctx) {
    ctx.data.year = 2000
    if (ctx.data.gone) return new Response(null, { status: 410 })
  },
  after(ctx) {
    if (ctx.error) ctx.log.warn(ctx.error.message)
    ctx.output = ctx.output.replace('a', 'b')
  },
})
const around = defineMiddleware(async (ctx, next, label = 'total') => {
  await next()
  ctx.header('server-timing', label)
})
defineMiddleware((_, next) => next())
defineMiddleware({ before: (ctx) => ctx.reply.code(401).send() })
defineMiddleware({ before: async (ctx) => ctx.reply.code(401).send() })
defineMiddleware({ before: (ctx, role: 'admin' | 'editor') => ctx.header('x-role', role) })

class Audit {
  constructor(readonly lines: string[]) {}
  after(ctx: Context) {
    this.lines.push(ctx.route.name)
  }
}
defineMiddleware(Audit)

defineRoutes({
  middleware: [
    'auth',
    'auth:editor,{id}',
    steps,
    around,
    Audit,
    new Audit([]),
    (ctx, next) => (ctx.query.stop ? ctx.text('stopped') : next()),
    { before: (ctx) => same<Context>()(ctx) },
    { use: 'auth', only: 'admin.*', except: ['admin.login'], when: { method: 'POST' } },
    { use: (_, next) => next(), when: (ctx) => ctx.isRoute('a.*') },
    { use: { after: (ctx) => ctx.status(200) } },
    { when: { url: { scheme: 'http' } }, redirect: '/secure', status: 308, except: 'health' },
    { status: 503, headers: { 'retry-after': '9' } },
  ],
  routes: { '/': { use: 'about', middleware: [(_, next) => next()], without: ['auth', steps, Audit] } },
})
defineRoutes({ middleware: [(_, next) => next()] })

// @ts-expect-error: a misspelt step
defineMiddleware({ befor() {}, after() {} })
// @ts-expect-error: false does not stop a request
defineMiddleware({ before: () => false })
// @ts-expect-error: nor does data
defineMiddleware(async () => ({ error: 'no' }))
// @ts-expect-error: a class with no step
defineMiddleware(Date)
// @ts-expect-error: a misspelt filter
defineRoutes({ middleware: [{ use: 'auth', onyl: 'a' }] })
// @ts-expect-error: headers alone are no rule
defineRoutes({ middleware: [{ headers: { a: 'b' } }] })
// @ts-expect-error: it must be a list
defineRoutes({ middleware: 'auth' })
