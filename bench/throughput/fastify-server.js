/** A hand-written Fastify server, with Fastify's defaults, around the given routes. */
export const fastifyServer = (routes, imports = '') => `import Fastify from 'fastify'
${imports}
const app = Fastify()

${routes}

await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT) })
`

export const launchFastify = (port) => ({ args: ['server.js'], env: { NODE_ENV: 'production', PORT: port } })
