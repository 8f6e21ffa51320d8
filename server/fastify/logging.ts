import type { FastifyBaseLogger, FastifyInstance, LogController } from 'fastify'
import { fastifyLibrary } from './library.js'

/** pino as Fastify sets it up, with its serializers for requests, replies and errors. */
export function jsonLogger(level: string): FastifyBaseLogger {
  return fastifyLibrary().fastify({ logger: { level } }).log
}

/** Leaves out the lines for each request. Fastify's own switch for them would silence its error logs too. */
export function quietLogController(): LogController {
  class QuietController extends fastifyLibrary().LogController {
    override incomingRequest(): void {}
    override requestCompleted(): void {}
    override routeNotFound(): void {}
  }
  return new QuietController()
}

/**
 * Makes a server that was created with no logger write to `log`. With a logger of its own, Fastify makes a child and
 * times the response for every request, which is a twentieth of a small one's cost.
 */
export function lendLogger(instance: FastifyInstance, log: FastifyBaseLogger): void {
  // Each such server has its own stand-in, which it hands to all of its requests.
  Object.setPrototypeOf(instance.log, log)
  instance.log.child = log.child.bind(log)
  // Routes added in setup() still get their request ids and their own log levels.
  instance.addHook('onRoute', (route) => {
    route.childLoggerFactory ??= (_shared, bindings, options) => log.child(bindings, options)
  })
}
