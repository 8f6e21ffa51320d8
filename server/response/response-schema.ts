// `static schemas = { action: { response } }`: the JSON that such an action sends is the schema's output.
import type { FastifyReply } from 'fastify'
import { fieldName } from '../../conventions/schema/validate/fields.js'
import { actionOf, describeTarget, type Route } from '../../conventions/table/route.js'
import { andThen, attempt, type Awaitable } from '../../support/awaitable.js'
import { ownValue } from '../../support/values.js'
import { KINDS } from '../../views/kinds.js'
import type { StandardIssue, StandardResult, StandardSchema } from '../api/schema.js'
import type { LoadedController } from '../app/link/controllers.js'
import { wrapReplySend } from '../internals.js'
import { setResponse, toJson } from './response.js'
import { isBinary, isResponse, isResultOrResponse, JsonResult } from './results.js'
import type { Chain } from '../request/middleware.js'
import type { RequestState } from '../request/state.js'

const JSON_TYPE = /^application\/([\w.-]+\+)?json\s*(;|$)/i
const MAX_FIELDS = 10

export function responseSchemaOf(route: Route, loaded: LoadedController | undefined): StandardSchema | undefined {
  const action = actionOf(route)
  return action && ownValue(loaded?.schemas, action.method.name)?.response
}

/** `undefined` and `null` are both sent as no content, so a schema that allows one allows the other. */
export function validateNothing(schema: StandardSchema): Awaitable<StandardResult> {
  const standard = schema['~standard']
  return andThen(standard.validate(undefined), (result) => (result.issues ? standard.validate(null) : result))
}

/** Holds one route's responses to its schema. Redirects, errors, pages and files are not its concern. */
export class ResponseSchema {
  readonly #validated = new WeakSet<RequestState>()

  constructor(
    private readonly route: Route,
    private readonly schema: StandardSchema,
  ) {}

  /** Takes the place of `setResponse` for the action's value. */
  readonly respond = (state: RequestState, value: unknown): Awaitable<void> => {
    const { statusCode } = state.reply
    const isNothing = value === undefined || value === null
    const isMeantEmpty = statusCode === 204 || statusCode === 205 || statusCode >= 300
    const isData = value instanceof JsonResult || becomesJson(value) || typeof value === 'string'
    if (statusCode >= 400 || (isNothing ? isMeantEmpty : !isData)) return setResponse(state, value)
    this.#validated.add(state)
    const data = value instanceof JsonResult ? value.value : value
    const result = isNothing ? validateNothing(this.schema) : this.schema['~standard'].validate(data)
    return andThen(this.#outputOf(result), (output) => {
      if (output === undefined || output === null) return setResponse(state, isNothing ? output : new JsonResult(null))
      // An `after` must not find in `ctx.data` what the schema has dropped.
      if (typeof output === 'object') state.data = output as never
      return setResponse(state, new JsonResult(output))
    })
  }

  /** Also catches the JSON that does not pass `respond`. */
  around(core: Chain['core']): Chain['core'] {
    return (state) => {
      const { route } = state
      this.#watchReply(state)
      // What middleware sends in place of the action's response is its own affair.
      const release = (): void => void (state.hasReplied || this.#validated.add(state))
      // After a forward, the response is another action's.
      const validate = (): Awaitable<void> => (state.route === route ? this.#validateOutput(state) : undefined)
      return attempt(
        () => andThen(andThen(core(state), validate), release),
        (error) => {
          release()
          throw error
        },
      )
    }
  }

  /** For `ctx.reply.send()`, with data or with JSON in any other form. */
  #watchReply(state: RequestState): void {
    const { route } = state
    const { reply } = state.ctx
    wrapReplySend(reply, (send, payload) => {
      const isData = becomesJson(payload)
      const isConcerned = isData || (!this.#validated.has(state) && isJsonBody(reply, payload))
      if (state.route !== route || reply.statusCode >= 400 || !isConcerned) return send()
      state.isReplyManual = true
      this.#validated.add(state)
      const sendOutput = (output: unknown): void => {
        if (isResponse(payload))
          payload.headers.forEach((value, name) => reply.code(payload.status).header(name, value))
        if (!reply.hasHeader('content-type')) reply.type(KINDS.json.contentType)
        reply.removeHeader('content-length').send(toJson(output))
      }
      const read = (): unknown =>
        isData
          ? payload
          : andThen(textOf(isResponse(payload) ? payload.body : payload), (text) => this.#parse(state, text!))
      const validate = (data: unknown): unknown => this.#outputOf(this.schema['~standard'].validate(data))
      void attempt(
        () => andThen(andThen(read(), validate), sendOutput),
        (error) => void reply.send(error),
      )
    })
  }

  /** For JSON that is text already: a `Response`, a JSON template, or what a `between` responded with. */
  #validateOutput(state: RequestState): Awaitable<void> {
    const { reply, output } = state
    if (this.#validated.has(state) || state.failed || state.hasReplied || reply.statusCode >= 400) return
    if (!JSON_TYPE.test(String(reply.getHeader('content-type')))) return
    return andThen(textOf(output), (text) => {
      if (text === undefined) return
      this.#validated.add(state)
      const result = this.schema['~standard'].validate(this.#parse(state, text))
      return andThen(this.#outputOf(result), (valid) => {
        reply.removeHeader('content-length')
        state.output = toJson(valid)
      })
    })
  }

  #parse({ data }: RequestState, text: string): unknown {
    // Where a `between` responded with `ctx.json(ctx.data)`, the data still has its dates as dates.
    const original = attempt<unknown>(
      () => data && toJson(data),
      () => undefined,
    )
    try {
      return original === text ? data : JSON.parse(text)
    } catch {
      // The parser's own message quotes the text.
      throw this.#error('it is not JSON, although its Content-Type says so')
    }
  }

  #outputOf(result: Awaitable<StandardResult>): Awaitable<unknown> {
    return andThen(result, (ready) => {
      if (!ready.issues) return ready.value
      const fields = [...new Set(ready.issues.map(describeIssue))].slice(0, MAX_FIELDS)
      throw this.#error(fields.join(', ') || 'the value as a whole')
    })
  }

  #error(details: string): Error {
    const subject = `The response of ${describeTarget(this.route)}`
    return new Error(`${subject} does not match its schemas.response: ${details}. Correct the action or the schema.`)
  }
}

function becomesJson(value: unknown): boolean {
  if (typeof value !== 'object') return ['number', 'boolean', 'bigint'].includes(typeof value)
  return value !== null && !isResultOrResponse(value) && !isBinary(value) && !(value instanceof Error)
}

function isJsonBody(reply: FastifyReply, payload: unknown): boolean {
  if (isResponse(payload))
    return payload.status < 400 && payload.body !== null && JSON_TYPE.test(payload.headers.get('content-type') ?? '')
  const isBody = typeof payload === 'string' || (typeof payload === 'object' && payload !== null && isBinary(payload))
  return isBody && JSON_TYPE.test(String(reply.getHeader('content-type')))
}

function textOf(output: unknown): Awaitable<string | undefined> {
  if (typeof output === 'string') return output
  if (typeof output !== 'object' || output === null) return undefined
  if (ArrayBuffer.isView(output)) return new TextDecoder().decode(output as Uint8Array)
  if (!(Symbol.asyncIterator in output)) return undefined
  return import('node:stream/consumers').then(({ text }) => text(output as AsyncIterable<Uint8Array>))
}

/** Leaves out the issue's message, in which some libraries quote the value. */
function describeIssue(issue: StandardIssue): string {
  const keys = Array.from(issue.path ?? [], (step) => String(typeof step === 'object' ? step.key : step))
  const field = keys.reduce(fieldName, '')
  const { expected, keys: strays } = issue as { expected?: unknown; keys?: unknown }
  // Zod reports the fields that a strict object refuses on that object.
  if (Array.isArray(strays)) return `${strays.map((key) => fieldName(field, String(key))).join(', ')} (not allowed)`
  // Only a type's name is kept: for a union, ArkType quotes the value here too.
  const isTypeName = typeof expected === 'string' && /^[a-z ]+$/i.test(expected)
  return (field || 'the value as a whole') + (isTypeName ? ` (expected ${expected})` : '')
}
