import type { FastifyInstance } from 'fastify'
import type { Context, RouteInfo } from './context.js'
import type { Untyped } from './helpers.js'
import type { ViewName } from './names.js'

export interface AppOptions {
  /** The app's folder. By default, the current one. */
  root?: string
}

/** A row of the route table. */
export interface ListedRoute {
  verb: string
  /** Its subdomain. */
  host: string | undefined
  path: string
  /** Other paths of the same route, such as `/users/index`. */
  aliases: string[]
  name: string
  target: string
  controller: string | undefined
  action: string | undefined
  template: string | undefined
  file: string
  middleware: string[]
  when: string | undefined
  /** Set for a WebSocket action, an `async *` action and one that takes `body: Readable`. */
  stream?: 'websocket' | 'events' | 'upload'
  meta: RouteInfo['meta']
}

export interface ResolvedRoute extends ListedRoute {
  params: Record<string, string>
}

/** The promise claims the route's members, so that an app with no async condition needs no `await`. */
export type Resolution = ResolvedRoute | undefined | (ResolvedRoute & PromiseLike<ResolvedRoute | undefined>)

export interface AppMethods {
  url: Context['url']
  /** The route table, or the routes whose names match a pattern. */
  routes(pattern?: string): ListedRoute[]
  /** The route that would answer, without running it. It is a promise only where a rule's condition is async. */
  resolve(verb: string, url: string): Resolution
  render(name: ViewName, data?: object): Promise<string>
}

interface OpenApiMethod {
  /** The app's OpenAPI 3.1 document. It runs no compiler, so responses come from schemas and written types. */
  openapi(): Promise<Record<string, Untyped>>
}

/** An app that declares an `openapi` of its own on `FastifyInstance` keeps that type. */
export type App = FastifyInstance & AppMethods & ('openapi' extends keyof FastifyInstance ? unknown : OpenApiMethod)
