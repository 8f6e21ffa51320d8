import { defineRoutes, type Context } from 'wayfold'
import { same } from './same.js'

declare const runTime: string

export const patterns = defineRoutes({
  routes: {
    // @ts-expect-error: the pattern has no parameter at all
    '/plain': (ctx) => ctx.params.id,
    '/a/:id': (ctx) => same<{ id: string }>()(ctx.params),
    '/b/{id}px': (ctx) => same<{ id: string }>()(ctx.params),
    '/c/{id:[0-9]+}/:next': (ctx) => same<{ id: string; next: string }>()(ctx.params),
    '/d/{code:(?:a|b){2,3}[}\\]{]\\}x*y}/:tail': (ctx) => same<{ code: string; tail: string }>()(ctx.params),
    '/e/:from-:to.:format?': (ctx) => same<{ from: string; to: string; format?: string }>()(ctx.params),
    '/f/{id:\\d+}?': (ctx) => same<{ id?: string }>()(ctx.params),
    '/g[/:a[/:b]]/:c[/x/{d}]': (ctx) => same<{ a?: string; b?: string; c: string; d?: string }>()(ctx.params),
    '/h/*rest': (ctx) => same<{ rest: string }>()(ctx.params),
    '/i[/x/*rest]': (ctx) => same<{ rest?: string }>()(ctx.params),
    '/j/\\:no/\\[:yes\\]/\\{no\\}/\\*no/\\\\:also': (ctx) => same<{ yes: string; also: string }>()(ctx.params),
    '/k/:größe/:$a_1': (ctx) => same<{ größe: string; $a_1: string }>()(ctx.params),
    // @ts-expect-error: the pattern has no such parameter
    '/l/:id': (ctx) => ctx.params.slug,
    // @ts-expect-error: it may be absent
    '/m/:id?': (ctx) => ctx.params.id.length,
  },
})

export const forms = defineRoutes({
  routes: {
    '/use/:id': { use: (ctx) => same<{ id: string }>()(ctx.params) },
    '/verbs/:id': { use: { GET: 'about', PUT: async (ctx) => same<{ id: string }>()(ctx.params) } },
    '/only-functions/:id': { use: { '*': (ctx) => same<{ id: string }>()(ctx.params) } },
    '/method/:id': {
      use(ctx) {
        same<{ id: string }>()(ctx.params)
      },
    },
    '/list[/:page]': [
      { when: (ctx) => ctx.state.user, use: (ctx) => same<{ page?: string }>()(ctx.params) },
      { defaults: { page: 1, by: 'name' }, use: { GET: (ctx) => same<{ page: string; by: string }>()(ctx.params) } },
      (ctx) => same<{ page?: string }>()(ctx.params),
    ],
    '/functions/:id': [(ctx) => same<{ id: string }>()(ctx.params)],
    '/host': { subdomain: '{shop}', use: (ctx) => same<{ shop: string }>()(ctx.params) },
    '/open/:id?': (ctx: Context) => ctx.params.fromElsewhere,
    '/narrow/:id/:more': (ctx: Context<{ id: string }>) => ctx.params.id,
  },
})

// @ts-expect-error: the function needs what the pattern lacks
defineRoutes({ routes: { '/lacking': (ctx: Context<{ id: string }>) => ctx.params.id } })

export const blocks = defineRoutes({
  defaults: { theme: 'light' },
  blocks: [
    { routes: { '/bare/:id': (ctx) => same<{ theme: string; id: string }>()(ctx.params) } },
    {
      prefix: '[/:lang]',
      subdomain: ':tenant',
      routes: { '/': (ctx) => same<{ theme: string; lang?: string; tenant: string }>()(ctx.params) },
      blocks: [
        {
          prefix: 'teams/:team',
          subdomain: /api\d/,
          defaults: { lang: 'en' },
          routes: { '/': (ctx) => same<{ theme: string; lang: string; team: string }>()(ctx.params) },
          blocks: [
            {
              blocks: [
                {
                  prefix: '/:deep',
                  routes: {
                    '/:deeper': (ctx) =>
                      same<{ theme: string; lang: string; team: string; deep: string; deeper: string }>()(ctx.params),
                  },
                },
              ],
            },
          ],
        },
      ],
    },
    // @ts-expect-error: that is a sibling's parameter
    { prefix: '/other', routes: { '/': (ctx) => ctx.params.tenant } },
  ],
})

export const onlyFunctions = defineRoutes({
  blocks: [{ blocks: [{ blocks: [{ routes: { '/:id': (ctx) => same<{ id: string }>()(ctx.params) } }] }] }],
})

export const dynamic = defineRoutes({
  blocks: [
    { prefix: runTime, routes: { '/': (ctx) => same<Record<string, string>>()(ctx.params) } },
    { prefix: `/v/${runTime}`, routes: { '/': (ctx) => same<Record<string, string>>()(ctx.params) } },
    { routes: { [runTime]: (ctx) => same<Record<string, string>>()(ctx.params) } },
    ...['de', 'fr'].map((lang) => ({ prefix: lang, routes: { '/': (ctx: Context) => ctx.params } })),
  ],
})

export const composed = defineRoutes({
  routes: { ...patterns.routes, '/own/:id': (ctx) => same<{ id: string }>()(ctx.params) },
  blocks: [{ prefix: '/:lang', ...forms }, defineRoutes({ routes: { '/:id': (ctx) => ctx.params.id } })],
})

export const conditional = defineRoutes({
  routes: {
    '/either/:id': runTime ? (ctx) => same<{ id: string }>()(ctx.params) : 'about',
    '/or/:id': runTime ? (ctx) => same<{ id: string }>()(ctx.params) : { use: 'about' },
    '/use/:id': { name: 'a', use: runTime ? (ctx) => same<{ id: string }>()(ctx.params) : 'about' },
    ...(runTime ? { '/maybe/:id': (ctx) => same<Record<string, string>>()(ctx.params) } : {}),
  },
  blocks: [
    ...(runTime ? [{ prefix: '/debug' }] : []),
    { prefix: '/:lang', routes: { '/': (ctx) => same<{ lang: string }>()(ctx.params) } },
  ],
})
