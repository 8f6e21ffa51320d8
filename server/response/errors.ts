import type { FastifyReply } from 'fastify'
import { andThen, attempt, type Awaitable } from '../../support/awaitable.js'
import { escapeHtml } from '../../support/html.js'
import { KINDS } from '../../views/kinds.js'
import { logError } from '../loggers.js'
import type { RequestState } from '../request/state.js'
import { errorBodyOf, jsonErrorOf, type ErrorBody } from './error-body.js'
import { addVary, setHeader } from './headers.js'
import { clientHeadersOf, HttpError, isClientError, toHttpError } from './http-error.js'
import { renderView } from './render.js'
import { clearResponse, setOutput } from './response.js'

interface Page {
  text: string
  type: string
  status?: number
}

/** They describe the response that was being made, and would be wrong for the error page. */
export const CONTENT_HEADERS = [
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'etag',
  'last-modified',
]

/** HTML must be named, since API clients accept anything, and must not rank below JSON. */
export function wantsHtml({ headers: { accept = '' } }: { headers: { accept?: string } }): boolean {
  const html = qualityOf('text/html', accept)
  return html > 0 && html >= qualityOf('application/json', accept)
}

function qualityOf(wanted: string, accept: string): number {
  const qualities = accept.split(',').map((range) => {
    const [type, ...parameters] = range.split(';').map((part) => part.trim().toLowerCase())
    return type === wanted ? Number(parameters.find((one) => /^q=\d+\.?\d*$/.test(one))?.slice(2) ?? 1) : 0
  })
  return Math.max(...qualities)
}

/** Makes an error the response. It never throws, whatever was thrown and however showing it fails. */
export function setError(state: RequestState, error: unknown): Awaitable<void> {
  if (state.failed && state.error === error) return
  if (state.hasReplied) return markFailed(state, error)
  return attempt(
    () => setErrorPage(state, error),
    (failure) => setPlainError(state, error, failure),
  )
}

function setErrorPage(state: RequestState, error: unknown): Awaitable<void> {
  // One error must not hide another from the log.
  if (state.failed && !(state.error instanceof HttpError || isClientError(state.error)))
    logError(state.log, state.error, 'A request failed, and then its middleware did')
  const shown = toHttpError(error)
  const body = errorBodyOf(shown)
  clearResponse(state)
  for (const [name, value] of Object.entries(clientHeadersOf(error) ?? {})) setHeader(state.reply, name, value)
  dropStaleHeaders(state.reply, body.statusCode)
  addVary(state.reply, ['accept'])
  markFailed(state, error)
  const page = attempt(
    () => (wantsHtml(state.request) ? htmlPage(state, error, body) : jsonPage(state, error, shown)),
    (pageError) => fallbackPage(state, pageError, body),
  )
  return andThen(page, ({ text, type, status = body.statusCode }) => {
    setOutput(state, text, type, status)
    markFailed(state, error)
  })
}

/** Reads nothing of `error`, since it may be a getter of that which throws. */
function setPlainError(state: RequestState, error: unknown, failure: unknown): void {
  logError(state.log, failure, 'Showing an error failed')
  clearResponse(state)
  dropStaleHeaders(state.reply, 500)
  setOutput(state, JSON.stringify(errorBodyOf(undefined)), KINDS.json.contentType, 500)
  markFailed(state, error)
}

export function markFailed(state: RequestState, error: unknown): void {
  state.failed = true
  state.error = error
}

function dropStaleHeaders(reply: FastifyReply, statusCode: number): void {
  for (const name of CONTENT_HEADERS) reply.removeHeader(name)
  if (statusCode !== 416) reply.removeHeader('content-range')
  // A lifetime that was meant for the real response would keep an outage in caches.
  const lifetime = String(reply.getHeader('cache-control'))
  const isStale = statusCode >= 500 ? !/no-store|no-cache/i.test(lifetime) : /immutable/i.test(lifetime)
  if (isStale) reply.removeHeader('cache-control')
}

function htmlPage(state: RequestState, error: unknown, body: ErrorBody): Awaitable<Page> {
  const views = state.snapshot.viewsOf(state.block)
  const exact = views.find(`errors/${body.statusCode}`)
  return andThen(state.snapshot.serving.dev?.explain(state, error, exact !== undefined), (help): Awaitable<Page> => {
    if (help) return help
    const file = exact ?? views.find('errors/error')
    if (!file) return plainPage(body)
    const view = views.at(file)
    return andThen(renderView(state, view, { ...body }), (text) => ({ text, type: view.kind.contentType }))
  })
}

/** An app's own format holds in `dev` too, since its client reads that. The terminal then has the explanation. */
function jsonPage(state: RequestState, error: unknown, shown: HttpError): Awaitable<Page> {
  const { serving, settings } = state.snapshot
  const hasFormat = settings.formatError !== undefined
  const hasPage = (): boolean => state.snapshot.viewsOf(state.block).find(`errors/${shown.statusCode}`) !== undefined
  return andThen(serving.dev?.explain(state, error, hasFormat || hasPage()), (help): Awaitable<Page> => {
    if (help && !hasFormat) return help
    return andThen(jsonErrorOf(state, shown), (json) => {
      if (hasFormat) state.extras.formattedError = json
      return { ...json, type: KINDS.json.contentType }
    })
  })
}

function fallbackPage(state: RequestState, pageError: unknown, body: ErrorBody): Awaitable<Page> {
  logError(state.log, pageError, `The error page for ${body.statusCode} failed`)
  return andThen(state.snapshot.serving.dev?.explain(state, pageError, false), (help) => help ?? plainPage(body))
}

function plainPage({ statusCode, error, message, errors }: ErrorBody): Page {
  const title = `${statusCode} ${error}`
  const details = errors?.map((one) => `${one.field}: ${one.message}`) ?? [message]
  const paragraphs = details.filter((text) => text !== error).map((text) => `<p>${escapeHtml(text)}</p>`)
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>`
  const text = `<!doctype html><html lang="en">${head}<h1>${title}</h1>${paragraphs.join('')}</html>`
  return { text, type: KINDS.html.contentType }
}
