import path from 'node:path'
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import { matchesName } from '../../conventions/names.js'
import type { HostChoice } from '../../conventions/router/hosts.js'
import { paramsOf, type Match } from '../../conventions/router/tree.js'
import { buildUrl, type UrlOptions } from '../../conventions/router/urls/build.js'
import type { ParsedUrl } from '../../conventions/router/urls/parse.js'
import type { Block } from '../../conventions/routes-file/blocks.js'
import type { Awaitable } from '../../support/awaitable.js'
import { show, type Dictionary } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import { Nest } from '../../views/nesting.js'
import type { Context, CookieOptions, RouteInfo } from '../api/context.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { setHeader } from '../response/headers.js'
import type { HttpError } from '../response/http-error.js'
import { createRedirect } from '../response/redirects.js'
import { FileResult, ForwardResult, JsonResult, TextResult, ViewResult, type Result } from '../response/results.js'
import { readCookies, writeCookie } from './cookies.js'
import type { ActiveLayer } from './middleware.js'

export const NO_ROUTE: RouteInfo = Object.freeze({
  name: '',
  pattern: '',
  controller: undefined,
  action: undefined,
  meta: Object.freeze({}),
})

/** The parts that few requests use. They are made together on first use, which keeps the context small. */
interface Extras {
  query?: Context['query']
  body?: { value: unknown }
  rawBody?: Buffer
  multipart?: Dictionary
  bodyError?: HttpError
  cookies?: Context['cookies']
  log?: FastifyBaseLogger
  nest?: Nest
  takenReply?: FastifyReply
  /** Headers that belong to the current answer, and go with it if it is replaced. */
  answerHeaders?: string[]
  /** The routes and parameters that forwards have passed through. */
  forwards?: string[]
  /** The 404 or 405 of a request that no route answers. */
  miss?: HttpError
}

/** The `ctx` of one request. Members that `Context` does not list are the pipeline's own. */
export class RequestContext implements Context {
  output: unknown = undefined
  error: unknown = undefined
  route: RouteInfo = NO_ROUTE
  match: Match | undefined = undefined
  /** The block whose views and error pages apply. */
  block: Block
  entered: ActiveLayer[] | undefined = undefined
  /** Why the request is turned away before its route runs. */
  earlyError: Error | undefined = undefined
  failed = false
  /** The app has sent the reply itself, or has promised to. */
  sent = false
  resultsMade = 0
  statusWasGiven = false
  /** The status and type that the current answer brought, as against those that the app set. */
  answerStatus: number | undefined = undefined
  answerType: string | undefined = undefined
  knownParams: Dictionary<string> | undefined = undefined
  knownData: Dictionary | undefined = undefined
  knownExtras: Extras | undefined = undefined
  #state: Dictionary | undefined = undefined

  constructor(
    readonly snapshot: AppSnapshot,
    readonly request: FastifyRequest,
    readonly rawReply: FastifyReply,
    readonly target: ParsedUrl,
    readonly verb: string,
    public host: HostChoice,
  ) {
    this.block = snapshot.table.blocks[0]!
  }

  get extras(): Extras {
    return (this.knownExtras ??= {})
  }

  get params(): Dictionary<string> {
    return (this.knownParams ??= this.match ? paramsOf(this.match, this.host.label) : {})
  }

  get query(): Context['query'] {
    return this.knownExtras?.query ?? (this.request.query as Context['query'])
  }

  set query(value: Context['query']) {
    this.extras.query = value
  }

  /** A guard that reads a malformed body gets its 400, not a `TypeError` about `undefined`. */
  get body(): Context['body'] {
    if (this.bodyError && !this.failed) throw this.bodyError
    if (this.knownExtras?.body) return this.knownExtras.body.value
    return this.request.body === undefined ? this.multipart : this.request.body
  }

  set body(value: unknown) {
    this.extras.body = { value }
  }

  get rawBody(): Buffer | undefined {
    return this.knownExtras?.rawBody
  }

  get multipart(): Dictionary | undefined {
    return this.knownExtras?.multipart
  }

  get bodyError(): HttpError | undefined {
    return this.knownExtras?.bodyError
  }

  get cookies(): Context['cookies'] {
    return (this.extras.cookies ??= readCookies(this))
  }

  get state(): Dictionary {
    return (this.#state ??= {})
  }

  get data(): Dictionary {
    return (this.knownData ??= {})
  }

  set data(value: Dictionary) {
    this.knownData = value
  }

  get settings(): Dictionary {
    return this.snapshot.settings.settings
  }

  get log(): FastifyBaseLogger {
    return (this.extras.log ??= this.request.log.child({ reqId: this.request.id }))
  }

  get takenReply(): FastifyReply | undefined {
    return this.knownExtras?.takenReply
  }

  /** Fastify's `sent` stays false while an async `onSend` hook runs, and a guard's own answer must be noticed at once. */
  get reply(): FastifyReply {
    const reply = this.rawReply
    if (this.takenReply) return reply
    const { send } = reply
    reply.send = (payload?: unknown) => {
      this.leaveToReply()
      return send.call(reply, payload)
    }
    return (this.extras.takenReply = reply)
  }

  get hasReplied(): boolean {
    return this.sent || (this.takenReply !== undefined && (this.rawReply.sent || this.rawReply.raw.headersSent))
  }

  leaveToReply(): void {
    this.sent = true
  }

  status(code: number): void {
    if (!Number.isInteger(code) || code < 200 || code > 599)
      throw new RangeError(`A status is a number from 200 to 599, not ${show(code)}.`)
    this.rawReply.code(code)
    this.statusWasGiven = true
    this.answerStatus = undefined
  }

  header(name: string, value: string | number | readonly string[] | undefined): void {
    setHeader(this.rawReply, name, value)
  }

  cookie(name: string, value: string, options?: CookieOptions): void {
    writeCookie(this, name, value, options)
  }

  view(name: string, data: object = {}): Result {
    return this.#made(new ViewResult(name, data as Dictionary, () => this.nestView(name, data)))
  }

  html(text: string): Result {
    return this.#made(new TextResult(KINDS.html.contentType, String(text)))
  }

  text(text: string): Result {
    return this.#made(new TextResult(KINDS.txt.contentType, String(text)))
  }

  json(value: unknown): Result {
    return this.#made(new JsonResult(value))
  }

  file(folder: string, name: string, options: { download?: boolean | string } = {}): Result {
    return this.#made(new FileResult(path.resolve(this.snapshot.project.root, folder), name, options.download ?? false))
  }

  redirect(to: string, options: { status?: number; external?: boolean } = {}): Result {
    if (typeof options !== 'object')
      throw new TypeError(`redirect() takes options, as in { status: 301 }, not ${show(options)}.`)
    return this.#made(createRedirect(this, to, options.status, options.external === true))
  }

  forward(name: string, params: object = {}): Result {
    return this.#made(new ForwardResult(name, params as Dictionary))
  }

  url(name: string, params?: object, options?: UrlOptions): string {
    const here = { host: this.host.host, label: this.host.label, params: this.params }
    return buildUrl(this.snapshot.table, this.snapshot.address, here, name, (params ?? {}) as Dictionary, options ?? {})
  }

  isRoute(pattern: string): boolean {
    return matchesName(pattern, this.route.name) && this.route !== NO_ROUTE
  }

  nestView(name: string, data: object = {}): string {
    return (this.extras.nest ??= new Nest()).add({ name, data: data as Dictionary })
  }

  create<T extends object>(Class: new () => T): Awaitable<T> {
    const { create } = this.snapshot.settings
    return create ? (create(Class, this) as Awaitable<T>) : new Class()
  }

  #made(result: Result): Result {
    this.resultsMade++
    return result
  }
}
