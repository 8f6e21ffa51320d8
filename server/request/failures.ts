import { andThen, attempt, type Awaitable } from '../../support/awaitable.js'
import { escapeHtml } from '../../support/html.js'
import { KINDS } from '../../views/kinds.js'
import { HttpError, InputError, statusText } from '../http-error.js'
import type { FieldError } from '../../conventions/types/check.js'
import { clearAnswer, setOutput } from './answers.js'
import type { RequestContext } from './context.js'
import { renderView } from './render.js'

/** All that a client is told of a failure. */
export interface Failure {
  statusCode: number
  error: string
  message: string
  errors?: FieldError[]
}

export function failureOf(error: unknown): Failure {
  const { statusCode, message } = error instanceof HttpError ? error : { statusCode: 500, message: statusText(500) }
  return {
    statusCode,
    error: statusText(statusCode),
    message,
    ...(error instanceof InputError && { errors: error.errors }),
  }
}

export function wantsHtml({ headers }: { headers: { accept?: string } }): boolean {
  return /(^|,)\s*text\/html\s*(?!;\s*q=0(\.0*)?\s*(,|$))(;|,|$)/i.test(headers.accept ?? '')
}

function plainPage({ statusCode, error, message, errors = [] }: Failure): string {
  const title = `${statusCode} ${error}`
  const details =
    errors.length > 0 ? errors.map((one) => `${one.field}: ${one.message}`) : message === error ? [] : [message]
  const head = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${title}</title>`
  return `${head}<h1>${title}</h1>${details.map((text) => `<p>${escapeHtml(text)}</p>`).join('')}</html>`
}

/** Makes a failure the request's answer. It never throws. */
export function fail(ctx: RequestContext, error: unknown): Awaitable<void> {
  if (ctx.failed && ctx.error === error) return
  if (ctx.hasReplied) return void Object.assign(ctx, { failed: true, error })
  // One failure must not hide another from the log.
  if (ctx.failed && !(ctx.error instanceof HttpError))
    ctx.log.error({ err: ctx.error }, 'A request failed, and then its middleware did')
  clearAnswer(ctx)
  for (const name of ['content-type', 'content-disposition', 'content-encoding']) ctx.rawReply.removeHeader(name)
  const failure = failureOf(error)
  const finish = ([text, type]: [string, string]): void => {
    setOutput(ctx, text, type, failure.statusCode)
    Object.assign(ctx, { failed: true, error })
  }
  Object.assign(ctx, { failed: true, error })
  const page = attempt(
    () => describe(ctx, error, failure),
    (pageError): Awaitable<[string, string]> => {
      ctx.log.error({ err: pageError }, `The error page for ${failure.statusCode} failed`)
      return andThen(ctx.site.serving.dev?.explain(ctx, pageError, false), (help) => [
        help?.text ?? plainPage(failure),
        help?.type ?? KINDS.html.contentType,
      ])
    },
  )
  return andThen(page, finish)
}

function describe(ctx: RequestContext, error: unknown, failure: Failure): Awaitable<[text: string, type: string]> {
  const views = ctx.site.viewsOf(ctx.block)
  const html = wantsHtml(ctx.request)
  const { dev } = ctx.site.serving
  const exact = html || dev ? views.find(`errors/${failure.statusCode}`) : undefined
  return andThen(dev?.explain(ctx, error, exact !== undefined), (help): Awaitable<[string, string]> => {
    if (help) return [help.text, help.type]
    if (!html) return [JSON.stringify(failure), KINDS.json.contentType]
    const file = exact ?? views.find('errors/error')
    if (!file) return [plainPage(failure), KINDS.html.contentType]
    const view = views.at(file)
    return andThen(renderView(ctx, view, { ...failure }), (text) => [text, view.kind.contentType])
  })
}
