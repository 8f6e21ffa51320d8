import type { FastifyServerOptions } from 'fastify'
import type { Environment } from 'nunjucks'
import type { Engine } from '../../views/views.js'
import type { App } from './app.js'
import type { Context } from './context.js'

export interface Limits {
  /** The longest URL, in bytes. */
  url?: number
  /** The largest body, in bytes. */
  body?: number
  /** The deepest nesting of JSON and of form names. */
  depth?: number
  /** The time that a client has to send its request, in milliseconds. */
  requestTime?: number
}

export type AppEvent =
  | { name: 'app.ready' | 'app.close'; app: App }
  | { name: 'app.reload'; app: App; files: string[] }
  | { name: 'request.matched' | 'request.missed'; ctx: Context }
  | { name: 'request.failed'; ctx: Context; error: unknown }

export type Listener = (event: AppEvent) => unknown

export interface Config {
  port?: number
  host?: string
  /** The app's public origin. `APP_URL` overrides it. */
  url?: string
  logLevel?: 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'fatal' | 'silent'
  trustProxy?: FastifyServerOptions['trustProxy']
  /** Other origins whose forms may post here. */
  trustedOrigins?: string[]
  /** Other hosts that `dev` answers. */
  allowedHosts?: string[]
  trailingSlash?: boolean
  templateExtensions?: string[]
  /** Looks a record up by its segment, for parameters of that type. */
  bindings?: Record<string, (id: string, ctx: Context) => unknown>
  /** More keys for `when`. */
  conditions?: Record<string, (value: unknown, ctx: Context) => unknown>
  limits?: Limits
  /** `poll` is `true`, or an interval in milliseconds. */
  watch?: { poll?: boolean | number }
  /** The app's own, as `ctx.settings`. */
  settings?: Record<string, unknown>
  /** Laid over the rest by `NODE_ENV`. */
  environments?: Record<string, Config>
  setup?(app: App): unknown
  /** Builds controllers, middleware, views and commands. */
  create?(Class: new (...args: never[]) => object, ctx: Context): unknown
  engines?: Record<string, Engine>
  nunjucks?(env: Environment): void
  matchers?: ((ctx: Context) => unknown)[]
  results?: ((value: unknown, ctx: Context) => unknown)[]
  on?: Record<string, Listener>
}

export function defineConfig(config: Config): Config {
  return config
}
