import type { FastifyReply } from 'fastify'
import type { FieldError } from '../../conventions/schema/validate/fields.js'
import { andThen, attempt, type Awaitable } from '../../support/awaitable.js'
import { escapeHtml } from '../../support/html.js'
import { KINDS } from '../../views/kinds.js'
import { logError } from '../loggers.js'
import type { RequestState } from '../request/state.js'
import { HttpError, InputError, statusText } from './http-error.js'
import { renderView } from './render.js'
import { clearResponse, setOutput } from './response.js'

/** All that a client is told of an error. */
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

/** They describe the response that was being made, and would be wrong for the error page. */
export const CONTENT_HEADERS = [
  'content-type',
  'content-length',
  'content-disposition',
  'content-encoding',
  'etag',
  'last-modified',
]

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
  if (state.failed && !(state.error instanceof HttpError))
    logError(state.log, state.error, 'A request failed, and then its middleware did')
  const body = errorBodyOf(error)
  clearResponse(state)
  dropStaleHeaders(state.reply, body.statusCode)
  markFailed(state, error)
  const page = attempt(
    () => pageFor(state, error, body),
    (pageError) => fallbackPage(state, pageError, body),
  )
  return andThen(page, ({ text, type }) => {
    setOutput(state, text, type, body.statusCode)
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
  // A lifetime that was meant for the real response would keep an outage in caches.
  const allowsCaching = !/no-store|no-cache/i.test(String(reply.getHeader('cache-control')))
  if (statusCode >= 500 && allowsCaching) reply.removeHeader('cache-control')
}

function pageFor(state: RequestState, error: unknown, body: ErrorBody): Awaitable<Page> {
  const views = state.snapshot.viewsOf(state.block)
  const html = wantsHtml(state.request)
  const { dev } = state.snapshot.serving
  const exact = html || dev ? views.find(`errors/${body.statusCode}`) : undefined
  return andThen(dev?.explain(state, error, exact !== undefined), (help): Awaitable<Page> => {
    if (help) return help
    if (!html) return { text: JSON.stringify(body), type: KINDS.json.contentType }
    const file = exact ?? views.find('errors/error')
    if (!file) return plainPage(body)
    const view = views.at(file)
    return andThen(renderView(state, view, { ...body }), (text) => ({ text, type: view.kind.contentType }))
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
