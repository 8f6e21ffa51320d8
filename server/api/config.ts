import type { FastifyRequest, FastifyServerOptions } from 'fastify'
import type { Environment, ILoaderAny } from 'nunjucks'
import type { WarningCode } from '../../conventions/problem-codes.js'
import type { HttpError } from '../response/http-error.js'
import type { App } from './app.js'
import type { Context, Settings } from './context.js'
import type { Listeners } from './events.js'
import type { Class, Untyped } from './helpers.js'
import type { Route } from './route.js'
import type { Scope } from './shared.js'

export interface Limits {
  /** The longest URL, in bytes. */
  url?: number
  /** The largest body, in bytes. */
  body?: number
  /** The deepest nesting of JSON and of form names. */
  depth?: number
  /** The most fields or parts in a form. Each object or list that its names make counts as one too. */
  fields?: number
  /** The most files in a form. */
  files?: number
  /** The time that a client has to send its request, in milliseconds. */
  requestTime?: number
}

/** The options of Fastify's that a config may pass to the server. */
export interface FastifyOptions extends Pick<
  FastifyServerOptions,
  | 'loggerInstance'
  | 'genReqId'
  | 'requestIdHeader'
  | 'connectionTimeout'
  | 'keepAliveTimeout'
  | 'handlerTimeout'
  | 'pluginTimeout'
  | 'ajv'
  | 'schemaErrorFormatter'
> {
  /** pino's options, such as `redact`. The level is the config's `logLevel`. */
  logger?: true | Omit<Extract<FastifyServerOptions['logger'], object>, 'level'>
  /** With `false`, `start` logs two lines for each request. By default it does so from `logLevel: 'debug'`. */
  disableRequestLogging?: boolean | ((request: FastifyRequest) => boolean)
  requestIdLogLabel?: string
}

type Nothing = undefined | null | false | '' | 0 | void
type Match = Route<unknown, string, Scope> | readonly [Class, string] | Nothing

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
  /** Warnings that are not shown, and that `--strict` lets pass. */
  ignoreWarnings?: WarningCode[]
  trailingSlash?: boolean
  templateExtensions?: string[]
  /** Looks a record up by its segment, for parameters of that type. */
  bindings?: Record<string, (id: string, ctx: Context) => unknown>
  /** Makes the value for parameters of that type, after the guards and once a request. */
  services?: Record<string, (ctx: Context) => unknown>
  /** More keys for `when`. */
  conditions?: Record<string, (value: Untyped, ctx: Context) => unknown>
  limits?: Limits
  watch?: {
    /** `true`, or an interval in milliseconds. */
    poll?: boolean | number
    /** More files and folders for `dev` to watch, from the app's root, such as SQL or Markdown. */
    include?: string[]
  }
  /** The app's own, as `ctx.settings`. */
  settings?: Partial<Settings>
  /** Laid over the rest by `NODE_ENV`. */
  environments?: Record<string, Omit<Config, 'settings'> & { settings?: object }>
  fastify?: FastifyOptions
  /** Gives the body of each JSON error, or nothing for the default. The message is safe to send, and `cause` is not. */
  formatError?(error: HttpError, ctx: Context): unknown
  setup?(app: App): unknown
  /** Builds controllers, middleware, views and commands. */
  create?(Class: Class, ctx: Context): unknown
  /** Template engines by file extension. `data` holds all that a template sees, such as `url` and `view`. */
  engines?: Record<string, (file: string, data: Record<string, Untyped>, folders: string[]) => string | Promise<string>>
  nunjucks?(env: Environment & { loaders: ILoaderAny[] }): void
  /** Tried in order when no route matches. Each gives a route, or nothing. */
  matchers?: ((ctx: Context) => Match | PromiseLike<Match>)[]
  /** Each turns a value that an action returned into a result, or gives nothing. */
  results?: ((value: Untyped, ctx: Context) => unknown)[]
  /** Merged into the OpenAPI document, for `info`, `servers`, security schemes and the like. */
  openapi?: Record<string, unknown>
  /** Listeners, by an event's name or a name pattern. */
  on?: Listeners
}

/**
 * Adds types to `wayfold.config.ts`, and returns the config unchanged.
 * @example
 * export default defineConfig({ setup: (app) => app.register(helmet) })
 */
export function defineConfig(config: Config): Config {
  return config
}
