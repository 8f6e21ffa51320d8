import { STATUS_CODES } from 'node:http'
import type { FieldError } from '../../conventions/schema/validate/fields.js'

/**
 * Throw it to respond with an error status. Its message is shown to the client, also in production.
 * @example
 * if (!book) throw new HttpError(404, 'There is no such book.')
 */
export class HttpError extends Error {
  readonly statusCode: number

  constructor(statusCode: number, message?: string, options?: ErrorOptions) {
    if (!Number.isInteger(statusCode) || statusCode < 400 || statusCode > 599) {
      throw new RangeError(
        `An HttpError needs a status from 400 to 599, not ${String(statusCode)}. For a redirect, return ctx.redirect().`,
      )
    }
    super(message ?? statusText(statusCode), options)
    this.name = 'HttpError'
    this.statusCode = statusCode
  }
}

/**
 * The 400 of a query or a body that fails validation. Throw one for a rule that only your code can check.
 * @example
 * if (isTaken) throw new InputError([{ field: 'email', message: 'is already in use' }])
 */
export class InputError extends HttpError {
  constructor(readonly errors: FieldError[]) {
    super(400, summaryOf(errors))
  }
}

function summaryOf(errors: FieldError[]): string {
  const first = Array.isArray(errors) ? errors[0] : undefined
  if (typeof first?.field !== 'string' || typeof first.message !== 'string')
    throw new TypeError("An InputError needs a list of errors, such as [{ field: 'email', message: 'is taken' }].")
  return `${first.field}: ${first.message}${errors.length > 1 ? `, and ${errors.length - 1} more` : ''}`
}

/** What Fastify's errors and those of the http-errors package have. */
interface StatusFields {
  statusCode?: unknown
  status?: unknown
  code?: unknown
  expose?: unknown
  message?: unknown
  headers?: object
}

function statusOf({ statusCode, status }: StatusFields): number {
  const code = statusCode ?? status
  return Number.isInteger(code) ? (code as number) : 500
}

/** Whether a library wrote this error for the client. A status alone may be another server's, with our secrets in it. */
function isForClient(error: StatusFields): boolean {
  const status = statusOf(error)
  return status >= 400 && status < 500 && (error.expose === true || String(error.code).startsWith('FST_'))
}

/** What the client may know of anything that was thrown, which becomes its `cause`. */
export function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error
  const fields = Object(error) as StatusFields
  const status = statusOf(fields)
  if (!isForClient(fields)) return new HttpError(status === 429 ? 429 : 500, undefined, { cause: error })
  const { message, expose } = fields
  const isShown = expose !== false && typeof message === 'string' && message !== ''
  return new HttpError(status, isShown ? message : undefined, { cause: error })
}

/** The headers that a library's error for the client carries, such as `WWW-Authenticate`. */
export function clientHeadersOf(error: unknown): object | undefined {
  const fields = Object(error) as StatusFields
  return isForClient(fields) ? fields.headers : undefined
}

/** Whether it is the request that is at fault, and not the app. It never throws, though a getter of `error` may. */
export function isClientError(error: unknown): boolean {
  try {
    return toHttpError(error).statusCode < 500
  } catch {
    return false
  }
}

export function statusText(statusCode: number): string {
  return STATUS_CODES[statusCode] ?? 'Error'
}
