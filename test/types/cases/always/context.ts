import type { App, Context, Result } from 'wayfold'
import { same } from './same.js'

declare module 'wayfold' {
  interface State {
    account?: { email: string }
  }
  interface Settings {
    shop?: { currency: string; open: boolean }
  }
}

export function ordinary(ctx: Context): Result {
  ctx.state.user = { name: ctx.body.title.trim(), id: Number(ctx.params.id) }
  ctx.data.motto = ctx.settings.motto.toUpperCase() + ctx.route.meta.title
  ctx.status(201)
  ctx.header('x-page', ctx.query.page)
  ctx.cookie('seen', '1', { maxAge: 60 })
  const { url, params } = ctx
  url('books.show', params, { query: { a: 1 }, hash: 'top', absolute: true })
  if (ctx.query.next) return ctx.redirect(ctx.query.next)
  if (ctx.query.away) return ctx.redirect(new URL('https://example.com'), { external: true })
  if (ctx.query.file) return ctx.file('uploads', ctx.query.file, { download: true })
  return ctx.view('about', { cart: ctx.view('partials/cart') })
}

export function replaceable(ctx: Context<{ id: string }>): void {
  same<App>()(ctx.app)
  same<string>()(ctx.asset('site.css'))
}

export interface OwnContext extends Context {
  app: { name: string }
  asset: number
}

export function declared(ctx: Context): void {
  same<{ email: string } | undefined>()(ctx.state.account)
  same<string | undefined>()(ctx.settings.shop?.currency)
  // @ts-expect-error: the declared type holds
  ctx.state.account = 'ada'
  // @ts-expect-error: a name can be absent or given twice
  ctx.query.q.trim()
  // @ts-expect-error: the status goes in the options
  ctx.redirect('/', 301)
}
