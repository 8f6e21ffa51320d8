import { fastifyServer } from './fastify-server.js'

const middleware = (body) => `import { defineMiddleware, HttpError } from 'wayfold'

export default defineMiddleware({
  before(ctx) {
    ${body}
  },
})
`

// One guards, one sets state and one sets a header, so the probes show that all three ran.
export default {
  name: 'middleware',
  title: 'JSON behind three middleware',
  probe: {
    path: '/accounts/show/7',
    headers: { 'x-user': 'ada' },
    expected: { json: { id: 7, viewer: 'ada' }, headers: { 'cache-control': 'no-store' } },
  },
  refusal: { path: '/accounts/show/7', expected: { status: 401 } },

  wayfold: {
    'middleware/guard.ts': middleware("if (!ctx.request.headers['x-user']) throw new HttpError(401, 'Sign in')"),
    'middleware/viewer.ts': middleware("ctx.state.viewer = ctx.request.headers['x-user']"),
    'middleware/uncached.ts': middleware("ctx.header('cache-control', 'no-store')"),
    'controllers/AccountsController.ts': `import type { Context } from 'wayfold'

export default class AccountsController {
  static middleware = ['guard', 'viewer', 'uncached']

  show(id: number, ctx: Context) {
    return { id, viewer: ctx.state.viewer }
  }
}
`,
  },

  // Hooks with callbacks, which are Fastify's quickest kind.
  fastify: {
    'server.js': fastifyServer(`app.decorateRequest('viewer', '')

function guard(request, reply, done) {
  if (request.headers['x-user']) done()
  else reply.code(401).send({ message: 'Sign in' })
}

function viewer(request, reply, done) {
  request.viewer = request.headers['x-user']
  done()
}

function uncached(request, reply, done) {
  reply.header('cache-control', 'no-store')
  done()
}

app.get('/accounts/show/:id', { onRequest: [guard, viewer, uncached] }, (request) => {
  return { id: Number(request.params.id), viewer: request.viewer }
})`),
  },
}
