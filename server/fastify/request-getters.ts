// What a request has on a Fastify route, and would lack on a wildcard. Each costs nothing until it is read.
import type { FastifyBaseLogger, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Dictionary } from '../../support/values.js'
import { deriveProperty } from '../internals.js'
import type { AnnouncedRoutes } from './announced-routes.js'
import type { RouteFinder } from './route-finder.js'

export function addRouteGetters(scope: FastifyInstance, finder: RouteFinder, announced: AnnouncedRoutes): void {
  deriveProperty(scope, 'Request', 'is404', (request: FastifyRequest) => finder.targetOf(request) === 'miss')
  deriveProperty<FastifyRequest, 'params'>(scope, 'Request', 'params', (request, stock) =>
    finder.paramsOf(request, stock as Dictionary),
  )
  deriveProperty(scope, 'Request', 'routeOptions', (request: FastifyRequest, stock) => {
    const target = finder.targetOf(request)
    if (target === 'wildcard') return stock
    const route = target === 'miss' ? undefined : target.entry.route
    const url = (route && finder.patternOf(route)) as string
    const own = route && announced.hasListeners ? announced.get(request.method, route).config : undefined
    return { ...stock, url, config: { ...stock.config, ...own, url } }
  })
}

/** For a server that gives all of its requests one logger. */
export function addLogGetters(scope: FastifyInstance, label = 'reqId'): void {
  const shared = scope.log
  const ofRequest = (request: FastifyRequest, stock: FastifyBaseLogger): FastifyBaseLogger =>
    stock === shared ? (request.log = shared.child({ [label]: request.id })) : stock
  const ofReply = (reply: FastifyReply, stock: FastifyBaseLogger): FastifyBaseLogger =>
    stock === shared ? reply.request.log : stock
  deriveProperty(scope, 'Request', 'log', ofRequest, shared)
  deriveProperty(scope, 'Reply', 'log', ofReply, shared)
}
