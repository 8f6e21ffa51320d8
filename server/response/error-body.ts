import type { FieldError } from '../../conventions/schema/validate/fields.js'
import { andThen, attempt, type Awaitable } from '../../support/awaitable.js'
import { show } from '../../support/values.js'
import { logError } from '../loggers.js'
import type { RequestState } from '../request/state.js'
import { InputError, statusText, toHttpError, type HttpError } from './http-error.js'
import { toJson } from './response.js'
import { isResultOrResponse, JsonResult } from './results.js'

/** All that a client is told of an error. */
export interface ErrorBody {
  statusCode: number
  error: string
  message: string
  errors?: FieldError[]
}

export interface JsonError {
  text: string
  status: number
}

export function errorBodyOf(thrown: unknown): ErrorBody {
  const error = toHttpError(thrown)
  const { statusCode, message } = error
  return {
    statusCode,
    error: statusText(statusCode),
    message,
    ...(error instanceof InputError && { errors: error.errors }),
  }
}

/** An error's JSON, from the config's `formatError`. The default stands in if that gives nothing, or fails. */
export function jsonErrorOf(state: RequestState, error: HttpError): Awaitable<JsonError> {
  const { reply, hasExplicitStatus } = state
  const { formatError } = state.snapshot.settings
  const standard = (): JsonError => ({ text: JSON.stringify(errorBodyOf(error)), status: error.statusCode })
  if (!formatError) return standard()
  reply.code(error.statusCode)
  const format = (): Awaitable<JsonError> =>
    andThen(formatError(error, state.ctx), (body) => {
      const status = reply.statusCode
      // It is this error's status, and must go if a middleware replaces the response.
      state.hasExplicitStatus = hasExplicitStatus
      const text = toJson(body === undefined ? { ...errorBodyOf(error), ...statusFields(status) } : dataOf(body))
      return { text, status }
    })
  return attempt(format, (failure) => {
    logError(state.log, failure, "The config's formatError() failed")
    reply.removeHeader('content-type')
    return standard()
  })
}

function statusFields(statusCode: number): Pick<ErrorBody, 'statusCode' | 'error'> {
  return { statusCode, error: statusText(statusCode) }
}

function dataOf(body: unknown): unknown {
  if (body instanceof JsonResult) return body.value
  if (!isResultOrResponse(body)) return body
  throw new TypeError(`formatError() returned ${show(body)}. Return the data to send as JSON, or nothing.`)
}
