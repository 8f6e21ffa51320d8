import { fastifyServer } from './fastify-server.js'

export default {
  name: 'json',
  title: 'JSON',
  probe: { path: '/users/show/7', expected: { json: { id: 7, name: 'Ada', active: true } } },

  wayfold: {
    'controllers/UsersController.ts': `export default class UsersController {
  show(id: number) {
    return { id, name: 'Ada', active: true }
  }
}
`,
  },

  fastify: {
    'server.js': fastifyServer(`app.get('/users/show/:id', (request) => {
  return { id: Number(request.params.id), name: 'Ada', active: true }
})`),
  },
}
