import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import type { UrlOptions } from '../../conventions/urls/build.js'
import type { Result } from '../request/results.js'

/** The route that answers a request. On a miss, its name and pattern are empty. */
export interface RouteInfo {
  readonly name: string
  readonly pattern: string
  readonly controller: string | undefined
  readonly action: string | undefined
  readonly meta: Readonly<Record<string, unknown>>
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

/** All that an action or a middleware knows of its request, and its ways to answer. */
export interface Context<Params = Record<string, string>> {
  readonly params: Params
  query: Record<string, string | string[] | undefined>
  /** JSON, a form, multipart or text, unchecked. */
  body: unknown
  readonly rawBody: Buffer | undefined
  readonly cookies: Record<string, string | undefined>
  /** This request's own. Templates see it as `state`. */
  readonly state: Record<string, unknown>
  /** What the action returned. `between` may change it. */
  data: Record<string, unknown>
  /** What is about to be sent. `after` may change it. */
  output: unknown
  readonly error: unknown
  readonly route: RouteInfo
  readonly settings: Record<string, unknown>
  readonly log: FastifyBaseLogger
  readonly request: FastifyRequest
  readonly reply: FastifyReply

  status(code: number): void
  header(name: string, value: string | number | readonly string[] | undefined): void
  cookie(name: string, value: string, options?: CookieOptions): void

  view(name: string, data?: object): Result
  html(text: string): Result
  text(text: string): Result
  json(value: unknown): Result
  /** Sends `name` from inside `folder`, which is relative to the app's root. */
  file(folder: string, name: string, options?: { download?: boolean | string }): Result
  redirect(to: string, options?: { status?: number; external?: boolean }): Result
  forward(name: string, params?: object): Result

  url(name: string, params?: object, options?: UrlOptions): string
  isRoute(pattern: string): boolean
}
