import { types } from 'node:util'
import type { Template } from '../../conventions/catalog/templates.js'
import type { Problem } from '../../conventions/problems.js'
import { actionOf, hasInput, type Route } from '../../conventions/table/route.js'
import { andThen, firstOf, isPromise, type Awaitable } from '../../support/awaitable.js'
import { isObject, type Dictionary } from '../../support/values.js'
import type { View } from '../../views/views.js'
import type { LoadedController } from '../app/link/controllers.js'
import type { AppSnapshot } from '../app/snapshot.js'
import { claimsReply } from '../response/manual-reply.js'
import { viewData } from '../response/render.js'
import { setOutput, setResponse, setView } from '../response/response.js'
import {
  ForwardResult,
  isBinary,
  isPlainData,
  isResultOrResponse,
  JsonResult,
  ViewResult,
} from '../response/results.js'
import { applyRule, ruleResult } from '../response/rules.js'
import { ownStream } from '../response/streams.js'
import { GeneratorStream, isAsyncGenerator, setGeneratorStream, startGenerator } from '../streaming/generator.js'
import { checkHandshake, upgradeOutput } from '../streaming/websocket.js'
import { DecodeError } from './body/decode.js'
import { isForm } from './body/parse.js'
import { linkArguments } from './input/arguments.js'
import { respondWith, runBetweens, type ActiveLayer, type Chain } from './middleware.js'
import { ResponseSchema, responseSchemaOf } from '../response/response-schema.js'
import type { RequestState } from './state.js'

type Call = (state: RequestState, args: unknown[]) => unknown

/** What a route makes of its action's value. */
interface Responder {
  template: Template | undefined
  /** Makes a value that is not a template's data the response. */
  respond: typeof setResponse
}

/** Builds the centre of a route's chain: it reads the input, calls the target, and makes a response of the value. */
export function linkAction(
  snapshot: AppSnapshot,
  route: Route,
  loaded: LoadedController | undefined,
  problems: Problem[],
): Chain['core'] {
  const readArguments = linkArguments(snapshot, route, loaded, problems)
  const call = callOf(snapshot, route, loaded)
  if (hasInput(route, 'socket')) return linkSocketAction(route, readArguments, call)
  const { response, template, target } = route
  const schema = responseSchemaOf(route, loaded)
  const responseSchema = schema && new ResponseSchema(route, schema)
  const responder: Responder = { template, respond: responseSchema?.respond ?? setResponse }
  const takesUpload = hasInput(route, 'upload')
  const isAsync = types.isAsyncFunction(
    target.kind === 'action' ? loaded!.Class.prototype[target.action.method.name] : 'run' in target && target.run,
  )
  const run = (state: RequestState, args: unknown[]): Awaitable<void> => {
    if (response) applyRule(state, response)
    const value = takesUpload ? callWithUpload(state, call, args) : call(state, args)
    if (claimsReply(state, value)) return
    return isPromise(value) ? convertLater(state, value, responder) : convertValue(state, value, responder)
  }
  // Started from a promise job, an async action delivers its stream before that can emit an error on the next tick.
  const runLater = (state: RequestState, args: Awaitable<unknown[]>): Promise<void> =>
    Promise.resolve(args).then((ready) => run(state, ready))
  const core: Chain['core'] = (state) => {
    const bodyError = state.cachedExtras?.bodyError
    if (bodyError && !isOnlyUndecodable(state, bodyError)) throw bodyError
    const args = readArguments(state)
    return isAsync || !Array.isArray(args) ? runLater(state, args) : run(state, args)
  }
  return responseSchema?.around(core) ?? core
}

function linkSocketAction(
  route: Route,
  readArguments: (state: RequestState) => Awaitable<unknown[]>,
  call: Call,
): Chain['core'] {
  const index = actionOf(route)!.inputs.findIndex(({ kind }) => kind === 'socket')
  return (state) => {
    checkHandshake(state)
    return andThen(readArguments(state), (args) => {
      const output = upgradeOutput(state, (socket) => call(state, args.with(index, socket)))
      return runBetweens(state, () => setOutput(state, output, undefined, 101))
    })
  }
}

function callWithUpload(state: RequestState, call: Call, args: unknown[]): unknown {
  const value = call(state, args)
  const { uploadFailure, exposedReply } = state.extras
  return uploadFailure && value !== exposedReply && isPromise(value) ? Promise.race([value, uploadFailure]) : value
}

/** A form in an undeclared charset fails only once `ctx.body` is read. A webhook may need just `ctx.rawBody`. */
function isOnlyUndecodable({ request }: RequestState, error: unknown): boolean {
  return error instanceof DecodeError && isForm(request)
}

function callOf({ settings }: AppSnapshot, { target, response }: Route, loaded: LoadedController | undefined): Call {
  if (target.kind === 'function') return (state) => target.run(state.ctx as never)
  if (target.kind === 'forward') return (state) => new ForwardResult(target.name, state.params)
  if (target.kind === 'response') return (state) => ruleResult(state, response!)
  if (target.kind !== 'action') return () => undefined
  const { name } = target.action.method
  const { Class } = loaded!
  const invoke = (instance: Dictionary, args: unknown[]): unknown =>
    (instance[name] as (...args: unknown[]) => unknown)(...args)
  // Only `create` is awaited: an instance with an action named `then` would look like a promise.
  if (!settings.create) return (_state, args) => invoke(new Class(), args)
  return (state, args) => andThen(state.create(Class), (instance) => invoke(instance, args))
}

function convertLater(state: RequestState, value: PromiseLike<unknown>, responder: Responder): Awaitable<void> {
  return andThen(value, (ready) => convertValue(state, ready, responder))
}

/** Plain data is by far the commonest value, and needs none of the tests for streams and results. */
function convertValue(state: RequestState, value: unknown, responder: Responder): Awaitable<void> {
  const isJson = !responder.template && state.snapshot.settings.results.length === 0 && isPlainData(value)
  return isJson && !state.hasReplied ? useJson(state, value, value, responder) : offerValue(state, value, responder)
}

/** Offers a returned value to the config's `results`. */
function offerValue(state: RequestState, value: unknown, responder: Responder): Awaitable<void> {
  ownStream(state, value)
  if (state.hasReplied) return
  const { results } = state.snapshot.settings
  if (results.length === 0 || value === undefined || isResultOrResponse(value)) return useValue(state, value, responder)
  return andThen(
    firstOf(results, (convert) => convert(value, state.ctx) as unknown),
    (result) => {
      ownStream(state, result)
      return useValue(state, result ?? value, responder)
    },
  )
}

/** Makes the value a template's data or the response itself, after each `between` has seen it. */
function useValue(state: RequestState, value: unknown, responder: Responder): Awaitable<void> {
  const { snapshot, block } = state
  const { template, respond } = responder
  if (value instanceof GeneratorStream) return runBetweens(state, () => setGeneratorStream(state, value))
  if (isAsyncGenerator(value)) return startGenerator(state, value).then((first) => useValue(state, first, responder))
  if (template && (value === undefined || value === null || isData(value))) {
    return useView(state, snapshot.viewsOf(block).at(template.file), value)
  }
  if (value instanceof ViewResult) return useView(state, snapshot.viewsOf(block).named(value.name), value.data)
  // After a forward, the `between` steps run in the route that it leads to, which has the data.
  if (value instanceof ForwardResult) return respondWith(state, value)
  const json = value instanceof JsonResult ? value.value : value
  if (Array.isArray(json) || isData(json)) return useJson(state, value, json, responder)
  return runBetweens(state, () => respond(state, value))
}

function useJson(state: RequestState, value: unknown, json: object, { respond }: Responder): Awaitable<void> {
  const { activeLayers } = state
  if (activeLayers?.some(hasBetween)) return useJsonAfterBetweens(state, json, respond)
  if (activeLayers) state.data = json as Dictionary
  return respond(state, value)
}

function hasBetween({ steps }: ActiveLayer): boolean {
  return steps?.between !== undefined
}

function useJsonAfterBetweens(state: RequestState, json: object, respond: Responder['respond']): Awaitable<void> {
  state.data = copyOf(json) as Dictionary
  return runBetweens(state, () => respond(state, new JsonResult(state.data ?? {})))
}

function useView(state: RequestState, view: View, value: unknown): Awaitable<void> {
  state.data = viewData(state, value)
  return runBetweens(state, () => setView(state, view, state.data ?? {}))
}

function isData(value: unknown): value is Dictionary {
  return isObject(value) && !isResultOrResponse(value) && !isBinary(value) && !(value instanceof Error)
}

/** An action may return the same object to every request. A model is not copied, as its `toJSON` needs it whole. */
function copyOf(json: object): unknown {
  if (Array.isArray(json)) return [...json]
  return Object.getPrototypeOf(json) === Object.prototype ? { ...json } : json
}
