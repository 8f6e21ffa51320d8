import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import type { UrlOptions } from '../../conventions/router/urls/build.js'
import type { Result } from '../response/results.js'
import type { App } from './app.js'
import type { Untyped } from './helpers.js'
import type { RouteCall, ViewName } from './names.js'

/** `ctx.state`. Give its keys types with `declare module 'wayfold' { interface State { user?: User } }`. */
export interface State {
  [key: string]: Untyped
}

/** `ctx.settings`. Give its keys types with `declare module 'wayfold' { interface Settings { title: string } }`. */
export interface Settings {
  [key: string]: Untyped
}

type QueryValue = string | string[] | undefined

/** The route that answers a request. On a miss, its name and pattern are empty. */
export interface RouteInfo {
  readonly name: string
  readonly pattern: string
  readonly controller: string | undefined
  readonly action: string | undefined
  readonly meta: Readonly<Record<string, Untyped>>
}

export interface CookieOptions {
  path?: string
  domain?: string
  /** In seconds. */
  maxAge?: number
  expires?: Date
  httpOnly?: boolean
  secure?: boolean
  sameSite?: boolean | 'lax' | 'strict' | 'none'
  partitioned?: boolean
  priority?: 'low' | 'medium' | 'high'
  /** Needs @fastify/cookie with a secret. */
  signed?: boolean
}

/** One event of an event stream. */
export interface EventFields {
  /** What the browser listens for. By default, `message`. */
  name?: string
  /** The browser sends the last one back as `Last-Event-ID` when it reconnects. */
  id?: string | number
  /** How long the browser waits before it reconnects, in milliseconds. */
  retry?: number
  /** Text, JSON data or `ctx.view()`. */
  data?: unknown
}

/** This is `Type`, except while an interface that extends `Self` is checked: that may give the member any type. */
type Replaceable<Type, Self> = { ours: Type; any: Untyped }[[Self] extends [never] ? 'any' : 'ours']

/** Kept apart from `Context`, so that an app can declare members of these names with types of its own. */
interface ReplaceableMembers {
  /** Aborts when the client leaves. In an `async *` action, it also aborts when the stream ends for any other reason. */
  signal: AbortSignal
  /** An event for an `async *` action to yield. */
  event(fields: EventFields): unknown
  /**
   * The running app, as `setup` gets it.
   *
   * @example
   * const paths = ctx.app.routes('docs.*').map((route) => route.path)
   */
  app: Replaceable<App, this>
  /**
   * The URL of a file in `public/`, with a hash of its content, so that browsers can cache it for good.
   *
   * @example
   * ctx.asset('css/site.css') // '/css/site.css?v=5f1d3a9c20be'
   */
  asset: Replaceable<(name: string) => string, this>
}

// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** All that an action or a middleware knows of its request, and its ways to respond.
 * @ts-ignore An app may declare a replaceable member as optional, which TypeScript would report here. */
export interface Context<Params = Record<string, string>> extends ReplaceableMembers {
  readonly params: Params
  /** A name that is given twice holds a list. */
  query: Record<string, QueryValue>
  /** JSON, a form, multipart or text, unchecked. */
  body: Untyped
  readonly rawBody: Buffer | undefined
  readonly cookies: Record<string, string | undefined>
  /** This request's own. Templates see it as `state`. */
  readonly state: State
  /** What the action returned. `between` may change it. */
  data: Record<string, Untyped>
  /** What is about to be sent. `after` may change it. */
  output: Untyped
  /** What was thrown, for `after` to see. */
  readonly error: Untyped
  readonly route: RouteInfo
  readonly settings: Settings
  readonly log: FastifyBaseLogger
  readonly request: FastifyRequest
  readonly reply: FastifyReply

  status(code: number): void
  header(name: string, value: string | number | readonly string[] | undefined): void
  cookie(name: string, value: string, options?: CookieOptions): void

  view(name: ViewName, data?: object): Result
  html(text: string): Result
  text(text: string): Result
  json(value: unknown): Result
  /** Sends `name` from inside `folder`, which is relative to the app's root. */
  file(folder: string, name: QueryValue, options?: { download?: boolean | string }): Result
  /** `to` may come straight from the query: anything but one place on the app's hosts is a 400. */
  redirect(to: URL | QueryValue, options?: { status?: number; external?: boolean }): Result
  /** Runs a named route in this request. */
  forward: RouteCall<[], Result>

  /** The URL of a named route. Extra parameters go after the `?`. */
  url: RouteCall<[options?: UrlOptions], string>
  isRoute(pattern: string): boolean
}
