import path from 'node:path'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import { matchesName } from '../../conventions/names.js'
import { buildUrl, type UrlOptions } from '../../conventions/router/urls/build.js'
import { show, type Dictionary } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import type { App } from '../api/app.js'
import type { Context, CookieOptions, EventFields, RouteInfo } from '../api/context.js'
import { setHeader } from '../response/headers.js'
import { exposeReply } from '../response/manual-reply.js'
import { createRedirect } from '../response/redirects.js'
import { setStatus } from '../response/response.js'
import { FileResult, ForwardResult, JsonResult, TextResult, ViewResult, type Result } from '../response/results.js'
import { ownStream } from '../response/streams.js'
import { ServerEvent } from '../streaming/events.js'
import { abortControllerOf } from '../streaming/signal.js'
import { assetUrl } from './assets.js'
import { readCookies, writeCookie } from './cookies.js'
import type { RequestState } from './state.js'

export const NO_ROUTE: RouteInfo = Object.freeze({
  name: '',
  pattern: '',
  controller: undefined,
  action: undefined,
  meta: Object.freeze({}),
})

/** The `ctx` that the app gets. It has the members of `Context` and no others, so the app may add any of its own. */
export class RequestContext implements Context {
  readonly request: FastifyRequest
  readonly #state: RequestState
  #appState: Dictionary | undefined = undefined
  #query: Context['query'] | undefined = undefined
  #body: { value: unknown } | undefined = undefined
  #cookies: Context['cookies'] | undefined = undefined

  constructor(state: RequestState) {
    this.request = state.request
    this.#state = state
  }

  get params(): Dictionary<string> {
    return this.#state.params
  }

  get query(): Context['query'] {
    return this.#query ?? (this.#state.request.query as Context['query'])
  }

  set query(value: Context['query']) {
    this.#query = value
  }

  /** A guard that reads a malformed body gets its 400, not a `TypeError` about `undefined`. */
  get body(): Context['body'] {
    const { cachedExtras, failed, request } = this.#state
    if (cachedExtras?.bodyError && !failed) throw cachedExtras.bodyError
    if (this.#body) return this.#body.value
    return request.body === undefined ? cachedExtras?.multipart : request.body
  }

  set body(value: unknown) {
    this.#body = { value }
  }

  get rawBody(): Buffer | undefined {
    return this.#state.rawBody
  }

  get cookies(): Context['cookies'] {
    return (this.#cookies ??= readCookies(this.#state))
  }

  get state(): Dictionary {
    return (this.#appState ??= {})
  }

  get data(): Dictionary {
    return (this.#state.data ??= {})
  }

  set data(value: Dictionary) {
    this.#state.data = value
  }

  get output(): unknown {
    return this.#state.output
  }

  set output(value: unknown) {
    ownStream(this.#state, value)
    this.#state.output = value
  }

  get error(): unknown {
    return this.#state.error
  }

  set error(value: unknown) {
    this.#state.error = value
  }

  get route(): RouteInfo {
    return this.#state.routeForApp
  }

  get settings(): Dictionary {
    return this.#state.snapshot.settings.settings
  }

  get log(): FastifyBaseLogger {
    return this.#state.log
  }

  get reply(): FastifyReply {
    return (this.#state.extras.exposedReply ??= exposeReply(this.#state))
  }

  get signal(): AbortSignal {
    return abortControllerOf(this.#state).signal
  }

  /** An app's own `ctx.signal` wins. */
  set signal(value: AbortSignal) {
    this.#override('signal', value)
  }

  get app(): App {
    const { app } = this.#state.snapshot
    if (app) return app
    throw new Error('There is no ctx.app here, as no app was started. A command starts one if it takes "app: App".')
  }

  /** An app's own `ctx.app` wins. */
  set app(value: App) {
    this.#override('app', value)
  }

  event(fields: EventFields): ServerEvent {
    return new ServerEvent(fields)
  }

  status(code: number): void {
    if (!Number.isInteger(code) || code < 200 || code > 599)
      throw new RangeError(`A status is a number from 200 to 599, not ${show(code)}.`)
    setStatus(this.#state, code)
  }

  header(name: string, value: string | number | readonly string[] | undefined): void {
    setHeader(this.#state.reply, name, value)
  }

  cookie(name: string, value: string, options?: CookieOptions): void {
    writeCookie(this.#state, name, value, options)
  }

  view(name: string, data: object = {}): Result {
    return this.#count(new ViewResult(name, data as Dictionary, () => this.#state.nestView(name, data)))
  }

  html(text: string): Result {
    return this.#count(new TextResult(KINDS.html.contentType, String(text)))
  }

  text(text: string): Result {
    return this.#count(new TextResult(KINDS.txt.contentType, String(text)))
  }

  json(value: unknown): Result {
    return this.#count(new JsonResult(value))
  }

  file(folder: string, name: string, options: { download?: boolean | string } = {}): Result {
    const { root } = this.#state.snapshot.project
    return this.#count(new FileResult(path.resolve(root, folder), name, options.download ?? false))
  }

  redirect(to: string, options: { status?: number; external?: boolean } = {}): Result {
    if (typeof options !== 'object')
      throw new TypeError(`redirect() takes options, as in { status: 301 }, not ${show(options)}.`)
    return this.#count(createRedirect(this.#state, to, options.status, options.external === true))
  }

  forward(name: string, params: object = {}): Result {
    return this.#count(new ForwardResult(name, params as Dictionary))
  }

  url(name: string, params?: object, options?: UrlOptions): string {
    const { snapshot, host } = this.#state
    const current = { host: host.host, label: host.label, params: this.#state.params }
    return buildUrl(snapshot.table, snapshot.address, current, name, (params ?? {}) as Dictionary, options ?? {})
  }

  isRoute(pattern: string): boolean {
    const { route } = this.#state
    return matchesName(pattern, route.name) && route !== NO_ROUTE
  }

  asset(name: string): string {
    return assetUrl(this.#state, name)
  }

  #override(name: string, value: unknown): void {
    Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true })
  }

  #count(result: Result): Result {
    this.#state.resultsMade++
    return result
  }
}
