import { fastifyServer } from './fastify-server.js'
import page, { etaFiles, sharedFiles } from './page.js'

export default {
  ...page,
  name: 'page-eta',
  fastifyTitle: 'Fastify with Eta',

  fastify: {
    ...etaFiles,
    'data.js': sharedFiles['data.js'],
    // Eta is called directly, which is faster than through @fastify/view.
    'server.js': fastifyServer(
      `app.get('/products', (request, reply) => {
  reply.type('text/html; charset=utf-8').send(eta.render('@products', { title: data.title, products: data.products }))
})`,
      `import { eta } from './eta.js'
import data from './data.js'
`,
    ),
  },
}
