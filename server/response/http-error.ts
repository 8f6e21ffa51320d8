import { STATUS_CODES } from 'node:http'
import type { FieldError } from '../../conventions/schema/validate/fields.js'

/** Throw it to answer with an error status. Its message is shown to the client, also in production. */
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

export class InputError extends HttpError {
  constructor(readonly errors: FieldError[]) {
    const [{ field, message }] = errors as [FieldError]
    super(400, `${field}: ${message}${errors.length > 1 ? `, and ${errors.length - 1} more` : ''}`)
  }
}

export function statusText(statusCode: number): string {
  return STATUS_CODES[statusCode] ?? 'Error'
}
