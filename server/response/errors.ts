import type { FastifyReply } from 'fastify'
import type { FieldError } from '../../conventions/schema/validate/fields.js'
import { andThen, attempt, type Awaitable } from '../../support/awaitable.js'
import { escapeHtml } from '../../support/html.js'
import { KINDS } from '../../views/kinds.js'
import type { RequestContext } from '../request/context.js'
import { HttpError, InputError, statusText } from './http-error.js'
import { renderView } from './render.js'
import { clearResponse, setOutput } from './response.js'

/** All that a client is told of a failure. */
export interface ErrorBody {
  statusCode: number
  error: string
  message: string
  errors?: FieldError[]
}

interface Page {
  text: string
  type: string
}

/** They describe the answer that was being made, and would be wrong for the error page. */
const CONTENT_HEADERS = ['content-type', 'content-disposition', 'content-encoding', 'etag', 'last-modified']

export function errorBodyOf(error: unknown): ErrorBody {
  const { statusCode, message } = error instanceof HttpError ? error : { statusCode: 500, message: statusText(500) }
  return {
    statusCode,
    error: statusText(statusCode),
    message,
    ...(error instanceof InputError && { errors: error.errors }),
  }
}

export function wantsHtml({ headers: { accept = '' } }: { headers: { accept?: string } }): boolean {
  return accept.split(',').some((range) => {
    const [type, ...parameters] = range.split(';').map((part) => part.trim().toLowerCase())
    return type === 'text/html' && !parameters.some((parameter) => /^q=0(\.0*)?$/.test(parameter))
  })
}

/** Makes a failure the request's answer. It never throws. */
export function fail(ctx: RequestContext, error: unknown): Awaitable<void> {
  if (ctx.failed && ctx.error === error) return
  if (ctx.hasReplied) return markFailed(ctx, error)
  // One failure must not hide another from the log.
  if (ctx.failed && !(ctx.error instanceof HttpError)) {
    ctx.log.error({ err: ctx.error }, 'A request failed, and then its middleware did')
  }
  const failure = errorBodyOf(error)
  clearResponse(ctx)
  dropStaleHeaders(ctx.rawReply, failure)
  markFailed(ctx, error)
  const page = attempt(
    () => pageFor(ctx, error, failure),
    (pageError) => lastResortPage(ctx, pageError, failure),
  )
  return andThen(page, ({ text, type }) => {
    setOutput(ctx, text, type, failure.statusCode)
    markFailed(ctx, error)
  })
}

function markFailed(ctx: RequestContext, error: unknown): void {
  ctx.failed = true
  ctx.error = error
}

function dropStaleHeaders(reply: FastifyReply, { statusCode }: ErrorBody): void {
  for (const name of CONTENT_HEADERS) reply.removeHeader(name)
  // A lifetime that was meant for the real answer would keep an outage in caches.
  const allowsCaching = !/no-store|no-cache/i.test(String(reply.getHeader('cache-control')))
  if (statusCode >= 500 && allowsCaching) reply.removeHeader('cache-control')
}

function pageFor(ctx: RequestContext, error: unknown, failure: ErrorBody): Awaitable<Page> {
  const views = ctx.snapshot.viewsOf(ctx.block)
  const html = wantsHtml(ctx.request)
  const { dev } = ctx.snapshot.serving
  const exact = html || dev ? views.find(`errors/${failure.statusCode}`) : undefined
  return andThen(dev?.explain(ctx, error, exact !== undefined), (help): Awaitable<Page> => {
    if (help) return help
    if (!html) return { text: JSON.stringify(failure), type: KINDS.json.contentType }
    const file = exact ?? views.find('errors/error')
    if (!file) return plainPage(failure)
    const view = views.at(file)
    return andThen(renderView(ctx, view, { ...failure }), (text) => ({ text, type: view.kind.contentType }))
  })
}

function lastResortPage(ctx: RequestContext, pageError: unknown, failure: ErrorBody): Awaitable<Page> {
  ctx.log.error({ err: pageError }, `The error page for ${failure.statusCode} failed`)
  return andThen(ctx.snapshot.serving.dev?.explain(ctx, pageError, false), (help) => help ?? plainPage(failure))
}

function plainPage({ statusCode, error, message, errors }: ErrorBody): Page {
  const title = `${statusCode} ${error}`
  const details = errors?.map((one) => `${one.field}: ${one.message}`) ?? [message]
  const paragraphs = details.filter((text) => text !== error).map((text) => `<p>${escapeHtml(text)}</p>`)
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>`
  const text = `<!doctype html><html lang="en">${head}<h1>${title}</h1>${paragraphs.join('')}</html>`
  return { text, type: KINDS.html.contentType }
}
