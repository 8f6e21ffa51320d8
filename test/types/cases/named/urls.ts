import type { App, Context } from 'wayfold'

declare const ctx: Context
declare const app: App
declare const runTime: string
declare const book: { id: number; title: string }
declare const row: URL & { id: bigint }
declare const flag: boolean

ctx.url('about')
ctx.url('about', undefined, { absolute: true })
ctx.url('about', { extra: [1, 2] })
ctx.url('books.show', { id: 1, extra: true }, { hash: 'top' })
ctx.url('books.show', book)
ctx.url('books.show', row)
ctx.url('books.show', ctx.params)
ctx.url('books.show', ctx.body)
ctx.url('books.list')
ctx.url('books.list', { page: undefined })
ctx.url('books.files')
ctx.url('books.files', { path: ['a', 'b'] })
ctx.url('docs.slug', { slug: 'a' })
ctx.url('report', { year: 2000 })
ctx.url('tags', { tag: 'a' })
ctx.url('tags', { from: 'a', to: 'b' })
ctx.url('shop.item', { sku: 'a' })
ctx.url('shop.item', { sku: 'a', lang: 'de', tenant: 'a' })
ctx.url(runTime)
ctx.url(ctx.body.name, { a: 1 })
ctx.url(`books.${runTime}`, { id: 1 })
ctx.url(ctx.route.name, ctx.params)
ctx.url(flag ? 'about' : 'books.list')
ctx.forward('books.show', { id: 1 })
app.url('books.show', { id: 1 })

// @ts-expect-error: no such route
ctx.url('books.shwo', { id: 1 })
// @ts-expect-error: no such route
ctx.url(flag ? 'about' : 'abuot')
// @ts-expect-error: a private method has no route
ctx.url('books.load')
// @ts-expect-error: no parameters
ctx.url('books.show')
// @ts-expect-error: the wrong parameter
ctx.url('books.show', { di: 1 })
// @ts-expect-error: an absent value is missing too
ctx.url('books.show', { id: undefined })
// @ts-expect-error: a page's parameter
ctx.url('docs.slug', {})
// @ts-expect-error: only the one with a default can be left out
ctx.url('report', { kind: 'a' })
// @ts-expect-error: it fits neither route of that name
ctx.url('tags', { from: 'a' })
// @ts-expect-error: the request gives only the block's
ctx.url('shop.item', { lang: 'de' })
// @ts-expect-error: a given name beats the automatic one, which needs nothing
ctx.url('contact')
// @ts-expect-error: no such option
ctx.url('about', {}, { anchor: 'top' })
// @ts-expect-error: no such route
ctx.forward('abuot')
// @ts-expect-error: no parameters
ctx.forward('books.show')
// @ts-expect-error: no such route
app.url('abuot')
// @ts-expect-error: no parameters
app.url('books.show')
