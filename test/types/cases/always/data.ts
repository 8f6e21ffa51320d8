import { defineRoutes } from 'wayfold'
import rules from './rules.json' with { type: 'json' }
import { same } from './same.js'

declare const rows: { from: string; to: string }[]
declare const stored: Record<string, { use: string; method?: string }[]>
const parsed = JSON.parse('{}')
const guards = ['auth']

defineRoutes(rules)
defineRoutes(parsed)
defineRoutes({ routes: stored, middleware: guards })
defineRoutes({ routes: parsed, blocks: parsed, middleware: parsed })
defineRoutes({ routes: { '/a': parsed, '/b': [parsed], '/c': { use: parsed, when: parsed } } })
defineRoutes({ routes: Object.fromEntries(rows.map(({ from, to }) => [from, { redirect: to, status: 301 }])) })
defineRoutes({ routes: { ...rules.routes, '/own/:id': (ctx) => same<{ id: string }>()(ctx.params) } })
defineRoutes({ routes: { ...stored, '/own/:id': (ctx) => same<{ id: string }>()(ctx.params) } })
defineRoutes({ routes: { '/own/:id': [...rules.routes['/b/:id'], { use: (ctx) => ctx.params.id }] } })
defineRoutes({ middleware: [...guards, 'auth', (_, next) => next()] })
defineRoutes({ blocks: [...rules.blocks, { prefix: '/:lang', routes: { '/': (ctx) => ctx.params.lang } }] })
